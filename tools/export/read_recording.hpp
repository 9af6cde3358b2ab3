// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "common/input_frame.hpp"
#include "measure/calibrator.hpp"

namespace thermal::tool {

/// Reads Matroska with FFV1 until it ends, the handler has enough, or a signal comes. Without `track`, it
/// takes the first video track of 16-bit grey. Throws on a failure.
void read_recording(const std::string& path, std::optional<int> track, const Calibrator& calibrator,
                    const FrameHandler& handler);

}  // namespace thermal::tool
