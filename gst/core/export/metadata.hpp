// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "export/still.hpp"
#include "export/tiff_directory.hpp"

// The Exif and XMP metadata that TIFF and JPEG files share.
namespace thermal {

/// Not the name of a real camera, because some readers pick calibration constants by that name.
constexpr std::string_view kCameraName = "gst-thermal";

TiffDirectory main_directory();
TiffDirectory exif_directory(const Still& still);
/// XMP that names the band as LWIR, which is how OpenDroneMap recognises a thermal image.
std::string_view xmp_packet();

}  // namespace thermal
