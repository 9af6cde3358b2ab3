// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <string>

#include "base/plane.hpp"

// Changes to the text of the property `regions`. All other entries stay as the user wrote them.
// Both functions throw if the text does not parse.
namespace thermal {

/// Adds spot1 or box1, or the next free name.
std::string with_region(const std::string& regions, const Rect& area);
/// Removes the smallest region that comes within `reach` pixels of the point, if there is one.
std::string without_region_at(const std::string& regions, Point at, int reach);

}  // namespace thermal
