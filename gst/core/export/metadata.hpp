// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "export/still.hpp"
#include "export/tiff_directory.hpp"

// What a TIFF and a JPEG both say of a frame.
namespace thermal {

/// Readers that choose constants by a camera's name must not take the file for one of those.
constexpr std::string_view kCameraName = "gst-thermal";

TiffDirectory main_directory();
TiffDirectory exif_directory(const Still& still);
/// It names the band, by which OpenDroneMap knows a thermal picture.
std::string_view xmp_packet();

}  // namespace thermal
