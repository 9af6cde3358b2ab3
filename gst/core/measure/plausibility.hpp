// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <optional>
#include <string>

#include "measure/thermometer.hpp"

namespace thermal {

/// Far outside what any camera measures, in degrees Celsius. A saturated pixel may read anything.
constexpr double kColdestScene = -100;
constexpr double kHottestScene = 2500;

/// Why a frame's temperatures are such as no scene can have.
struct Implausibility {
  enum class Cause { EightBits, PictureRows, WrongUnit, TooHot, TelemetryRows, DeadPixels };

  Cause cause;
  std::string text;  ///< What the frame reads, the likely cause and the cure.

  /// Telemetry rows and dead pixels only add cold pixels, and leave the others right.
  [[nodiscard]] bool spoils_frame() const { return cause < Cause::TelemetryRows; }
};

/// A part of what implausibility() finds. It looks at a few pixels only, unless there are such rows.
bool has_picture_rows(const WordPlane& words);
/// Nothing for a frame that is plausible or has no calibration.
std::optional<Implausibility> implausibility(const Thermogram& frame);

}  // namespace thermal
