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

/// What the user said of words that no scale turns into kelvin.
struct CurveSettings {
  std::string points;
  Encoding encoding = Encoding::Linear;
};

/// Gives a stream's words the calibration that the user has set. Those on a curve it turns into 1/64 K, so
/// that all that follows can take them as linear.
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

}  // namespace thermal
