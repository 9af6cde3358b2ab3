// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <chrono>
#include <optional>

#include "base/bytes.hpp"
#include "base/plane.hpp"
#include "measure/conversion.hpp"

namespace thermal {

using Date = std::chrono::sys_time<std::chrono::milliseconds>;

inline std::optional<Date> date_of(std::optional<std::chrono::nanoseconds> utc) {
  return utc ? std::optional(Date(std::chrono::floor<Date::duration>(*utc))) : std::nullopt;
}

/// What mapping programs need to know of a camera. 0 is unknown.
struct Optics {
  static constexpr double kLeast = 0.1;
  static constexpr double kMost = 1000;

  double focal_length = 0;  ///< Millimetres.
  double pixel_pitch = 0;   ///< Micrometres.
};

/// One frame of temperatures, with all that a file says of it.
struct Still {
  WordPlane words;
  Conversion conversion;  ///< It has a calibration, and gives degrees Celsius.
  std::optional<Date> date;
  double rate = 0;  ///< Frames a second in a sequence.
  Optics optics;
};

// In degrees Celsius, and NaN where a pixel is no measurement. The table has the still's conversion.
Bytes float_tiff_of(const Still& still, ValueTable& celsius);
Bytes csv_of(const Still& still, ValueTable& celsius);

}  // namespace thermal
