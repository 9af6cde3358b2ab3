// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <cmath>
#include <vector>

#include "measure/conversion.hpp"
#include "measure/dead_pixels.hpp"

namespace thermal {

/// A frame to measure.
struct Thermogram {
  AnyPlane words;
  Conversion conversion;
  const DeadPixels* dead = nullptr;

  /// Whether the pixel is a measurement. A saturated one is, since fires saturate.
  [[nodiscard]] bool is_valid(Point at) const {
    return words.at(at) >= conversion.first_valid_word() && (dead == nullptr || !dead->contains(at));
  }
};

/// Values are in a Conversion's unit. Of equal pixels, the first in reading order gives the place.
struct Reading {
  double min = NAN;
  double max = NAN;
  double mean = NAN;
  double center = NAN;
  Point min_at;
  Point max_at;
  int valid = 0;    ///< Pixels that were measured. Without any, the values are NaN.
  int invalid = 0;  ///< Pixels that were left out.
};

/// Measures every valid pixel of a rectangle.
class Thermometer {
 public:
  Reading measure(const Thermogram& frame, const Rect& rect);

 private:
  double corrected_sum(const Thermogram& frame, const Rect& rect);

  ValueTable values_;
};

/// The valid pixels of a rectangle whose word is from `first` to `last`. They are appended to `runs`.
int count_pixels(const Thermogram& frame, const Rect& rect, int first, int last,
                 std::vector<Rect>* runs = nullptr);
/// Appends a pixel to runs of pixels, each of which lies in one row.
void add_to_runs(std::vector<Rect>& runs, Point at);

}  // namespace thermal
