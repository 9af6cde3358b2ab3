// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "media/handles.hpp"

namespace thermal::tool {

/// Saves a frame as a radiometric JPEG in the current folder, in the colours of a thermalpalette. Returns the
/// file's name, which no other file had. Throws on a failure.
std::string save_snapshot(GstSample* frame, GstElement* palette);

}  // namespace thermal::tool
