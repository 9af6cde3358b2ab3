// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "base/plane.hpp"
#include "measure/calibration.hpp"

namespace thermal {

enum class Encoding { Linear, TwoRange };
inline constexpr std::array kEncodingNames = {"linear", "two-range"};

/// The user's settings for words that are not linear in kelvin.
struct CurveSettings {
  std::string points;
  Encoding encoding = Encoding::Linear;
};

/// Gives a stream's words the calibration that the user has set. Words that are not linear in kelvin are
/// converted to 1/64 K, so that all later code can take them as linear.
class Calibrator {
 public:
  /// Throws if the settings cannot be right.
  Calibrator(const CalibrationOverride& linear, const CurveSettings& curve);

  /// Whether it changes what a stream says of itself.
  [[nodiscard]] bool is_set() const { return converts() || linear_.scale > 0 || linear_.offset; }
  [[nodiscard]] bool converts() const { return !table_.empty(); }
  /// Of the words once they are converted. Throws if the points are not for such a stream.
  [[nodiscard]] std::optional<Calibration> calibration(const std::optional<Calibration>& own,
                                                       uint16_t highest_word) const;
  /// In place. A plane without data is left out.
  void convert(const Plane& words, int width, int height) const;

 private:
  CalibrationOverride linear_;
  double highest_point_ = 0;
  std::vector<uint16_t> table_;
};

/// Rewrites words, in place, from one calibration into another. A word that is no measurement becomes 0.
void rescale(const Plane& words, int width, int height, const Calibration& from, const Calibration& to);

}  // namespace thermal
