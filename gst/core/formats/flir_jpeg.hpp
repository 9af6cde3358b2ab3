// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "formats/still.hpp"

namespace thermal {

/// Encodes `picture` (RGB, of the still's size) as a JPEG with the FFF block embedded. Throws if the block is
/// too large, or the build has no libjpeg.
Bytes flir_jpeg_of(const Still& still, ByteView picture, ByteView block);

}  // namespace thermal
