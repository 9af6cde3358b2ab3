// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <vector>

#include "render/agc/curve.hpp"
#include "render/agc/histogram.hpp"

namespace thermal {

/// Plateau equalisation: gives more display levels to the ranges of words that have more pixels.
class Equaliser {
 public:
  struct Settings {
    double low;        ///< The word of level 0.
    double high;       ///< The word of level 255.
    double plateau;    ///< The largest share of the pixels that one bin counts for.
    double linearity;  ///< The share of the levels that is spread evenly.
    double min_span;   ///< Limits the gain to 255 levels over this many words.
  };

  Curve curve(const Histogram& histogram, const Settings& settings);

 private:
  struct Segment {
    double width;
    double weight;
  };

  void gather_bins(const Histogram& histogram, const Settings& settings);
  [[nodiscard]] double levels_per_weight(double steepest) const;

  std::vector<Segment> segments_;  ///< The bins and the gaps between them, from low to high.
};

}  // namespace thermal
