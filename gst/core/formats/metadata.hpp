// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <map>
#include <string_view>

#include "base/bytes.hpp"
#include "formats/still.hpp"

// The Exif and XMP metadata that TIFF and JPEG files share.
namespace thermal {

/// The tags of one little-endian directory, as TIFF files and a JPEG's Exif have them.
class TiffDirectory {
 public:
  void set_bytes(uint16_t tag, std::string_view bytes) {
    set(tag, 1, bytes.size(), bytes.data(), bytes.size());
  }
  void set_text(uint16_t tag, std::string_view text);
  void set_short(uint16_t tag, uint16_t value) { set(tag, 3, 1, &value, sizeof value); }
  void set_long(uint16_t tag, uint32_t value) { set(tag, 4, 1, &value, sizeof value); }
  /// Stores a value of up to four million, with a resolution of 0.001.
  void set_rational(uint16_t tag, double value);
  void set_undefined(uint16_t tag, std::string_view bytes) {
    set(tag, 7, bytes.size(), bytes.data(), bytes.size());
  }

  /// Serialises the directory, followed by the values too long for an entry, to be placed at `offset`.
  /// `next` is the offset of the directory that follows it, if any.
  [[nodiscard]] Bytes bytes_at(size_t offset, size_t next = 0) const;

 private:
  struct Field {
    uint16_t type;
    uint32_t count;
    Bytes value;
  };

  void set(uint16_t tag, uint16_t type, size_t count, const void* value, size_t size);

  std::map<uint16_t, Field> fields_;
};

/// The header, both directories, and the one strip of pixels.
Bytes tiff_file(TiffDirectory main, const TiffDirectory& exif, ByteView strip);

/// A JPEG's Exif: the header, both directories, and a third for the thumbnail, which is a JPEG too.
Bytes exif_block(TiffDirectory main, const TiffDirectory& exif, ByteView thumbnail);

/// Not the name of a real camera, because some readers pick calibration constants by that name.
constexpr std::string_view kCameraName = "gst-thermal";

TiffDirectory main_directory();
TiffDirectory exif_directory(const Still& still);
/// XMP that names the band as LWIR, which is how OpenDroneMap recognises a thermal image.
std::string_view xmp_packet();

}  // namespace thermal
