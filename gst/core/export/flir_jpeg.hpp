// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "export/still.hpp"

namespace thermal {

/// An ordinary JPEG of the picture, which is RGB of the still's size, with the FFF block in it. Throws if
/// that is too large, or the build has no libjpeg.
Bytes flir_jpeg_of(const Still& still, ByteView picture, ByteView block);

}  // namespace thermal
