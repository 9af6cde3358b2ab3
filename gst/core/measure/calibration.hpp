// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace thermal {

constexpr double kZeroCelsius = 273.15;

/// kelvin = word * scale + offset, with a positive scale.
struct Calibration {
  double scale = 1;
  double offset = 0;

  [[nodiscard]] double kelvin(double word) const { return word * scale + offset; }
  [[nodiscard]] double word(double kelvin) const { return (kelvin - offset) / scale; }
  [[nodiscard]] bool valid() const;
  /// Words below this are no measurement: they lie at or below absolute zero, or are the 0 of a dead pixel.
  [[nodiscard]] int first_valid_word() const;
  bool operator==(const Calibration&) const = default;
};

/// What the user set in place of a stream's own calibration.
struct CalibrationOverride {
  double scale = 0;  ///< 0 is unset.
  std::optional<double> offset;

  [[nodiscard]] std::optional<Calibration> applied_to(std::optional<Calibration> calibration) const;
};

/// The comment tag of recordings, "temperature-scale:0.1/temperature-offset:0". Stored files depend on it.
std::string to_comment(const Calibration& calibration);
std::optional<Calibration> from_comment(std::string_view comment);

}  // namespace thermal
