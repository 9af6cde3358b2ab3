// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <optional>
#include <string>

#include "measure/thermometer.hpp"

namespace thermal {

/// Far outside what any camera measures, in degrees Celsius. A saturated pixel may read anything.
constexpr double kColdestScene = -100;
constexpr double kHottestScene = 2500;

/// If a calibrated frame reads as no scene can: what it reads, the likely cause and the cure.
std::optional<std::string> implausibility(const Thermogram& frame);

}  // namespace thermal
