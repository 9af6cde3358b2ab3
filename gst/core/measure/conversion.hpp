// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <array>
#include <optional>

#include <cmath>
#include <limits>
#include <vector>

#include "base/plane.hpp"
#include "measure/calibration.hpp"

namespace thermal {

enum class Unit { Celsius, Fahrenheit, Kelvin };
inline constexpr std::array kUnitNames = {"celsius", "fahrenheit", "kelvin"};

/// Between a stream's words and the numbers that users read and write: degrees of the object, or the
/// words themselves where there is no calibration.
struct Conversion {
  std::optional<Calibration> calibration;
  Unit unit = Unit::Celsius;
  double emissivity = 1;
  std::optional<double> reflected;  ///< In `unit`; 20 C if unset.

  /// NaN where the word holds less radiance than the reflection alone: no temperature explains it.
  [[nodiscard]] double value(double word) const;
  [[nodiscard]] double word(double value) const;
  /// The words in a difference of `value`, before any correction.
  [[nodiscard]] double span(double value) const;
  [[nodiscard]] int first_valid_word() const { return calibration ? calibration->first_valid_word() : 0; }
  [[nodiscard]] bool is_linear() const { return !calibration || emissivity == 1; }
  [[nodiscard]] const char* unit_name() const {
    return calibration ? kUnitNames.at(static_cast<size_t>(unit)) : "counts";
  }
  bool operator==(const Conversion&) const = default;
};

/// Keeps the value of each word that it has met, since correcting one takes about a microsecond.
class ValueTable {
 public:
  /// The values so far stay if the conversion is the same.
  void use(const Conversion& conversion);

  /// NaN for a word that is no measurement.
  double value(uint16_t word) {
    if (values_[word] == kUnknown)
      values_[word] = word >= conversion_.first_valid_word() ? conversion_.value(word) : NAN;
    return values_[word];
  }

  /// Writes the value of each pixel, row after row.
  void convert(const WordPlane& words, float* to);

 private:
  static constexpr double kUnknown = std::numeric_limits<double>::infinity();

  Conversion conversion_;
  std::vector<double> values_;
};

}  // namespace thermal
