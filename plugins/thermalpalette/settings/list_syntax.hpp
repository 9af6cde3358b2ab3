// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "base/error.hpp"
#include "measure/region_monitor.hpp"
#include "render/paint/isotherm.hpp"

// The text of the properties `regions` and `isotherms`: entries such as "name,key=value" between
// semicolons. Both functions throw an Error that quotes the entry and says what it takes.
namespace thermal {

std::vector<Region> parse_regions(const std::string& text, const Warn& warn);
/// The entries of a list, each as it was written.
std::vector<std::string> split_entries(std::string_view text);
std::vector<Isotherm> parse_isotherms(const std::string& text, const Warn& warn);
/// Reads "x,y;x,y".
DeadPixels parse_dead_pixels(const std::string& text);
/// Reads "x,y,width,height", or those four as keys.
std::optional<Rect> parse_agc_region(const std::string& text, const Warn& warn);

}  // namespace thermal
