// SPDX-License-Identifier: LGPL-2.1-or-later
#include "formats/metadata.hpp"

#include <array>
#include <cmath>
#include <ctime>

#include "base/text.hpp"

namespace thermal {
namespace {

constexpr uint16_t kExifOffset = 34665;

/// XResolution, YResolution and their unit, which are required.
void set_resolution(TiffDirectory& directory) {
  directory.set_rational(282, 72);
  directory.set_rational(283, 72);
  directory.set_short(296, 2);
}

}  // namespace

void TiffDirectory::set(uint16_t tag, uint16_t type, size_t count, const void* value, size_t size) {
  const auto* bytes = static_cast<const uint8_t*>(value);
  fields_[tag] = {type, static_cast<uint32_t>(count), Bytes(bytes, bytes + size)};
}

void TiffDirectory::set_text(uint16_t tag, std::string_view text) {
  set(tag, 2, text.size() + 1, std::string(text).c_str(), text.size() + 1);
}

void TiffDirectory::set_rational(uint16_t tag, double value) {
  const std::array<uint32_t, 2> fraction{static_cast<uint32_t>(std::llround(value * 1000)), 1000};
  set(tag, 5, 1, fraction.data(), sizeof fraction);
}

Bytes TiffDirectory::bytes_at(size_t offset, size_t next) const {
  constexpr size_t kEntry = 12;
  Bytes bytes(2 + kEntry * fields_.size() + 4);
  store(bytes.data(), static_cast<uint16_t>(fields_.size()));
  store(&bytes[bytes.size() - 4], static_cast<uint32_t>(next));
  size_t entry = 2;
  for (const auto& [tag, field] : fields_) {
    store(&bytes[entry], tag);
    store(&bytes[entry + 2], field.type);
    store(&bytes[entry + 4], field.count);
    if (field.value.size() <= 4) {
      std::memcpy(&bytes[entry + 8], field.value.data(), field.value.size());
    } else {
      store(&bytes[entry + 8], static_cast<uint32_t>(offset + bytes.size()));
      append(bytes, field.value);
      bytes.resize(bytes.size() + bytes.size() % 2);
    }
    entry += kEntry;
  }
  return bytes;
}

Bytes tiff_file(TiffDirectory main, const TiffDirectory& exif, ByteView strip) {
  constexpr uint16_t kStripOffsets = 273;
  constexpr uint16_t kStripByteCounts = 279;
  Bytes file{'I', 'I', 42, 0, 8, 0, 0, 0};
  // Add the offset tags with dummy values first, because they change the size of the directory.
  main.set_long(kExifOffset, 0);
  main.set_long(kStripOffsets, 0);
  main.set_long(kStripByteCounts, strip.size());
  const size_t exif_at = file.size() + main.bytes_at(0).size();
  const Bytes exif_bytes = exif.bytes_at(exif_at);
  const size_t strip_at = (exif_at + exif_bytes.size() + 3) / 4 * 4;
  main.set_long(kExifOffset, exif_at);
  main.set_long(kStripOffsets, strip_at);
  append(file, main.bytes_at(file.size()));
  append(file, exif_bytes);
  file.resize(strip_at);
  append(file, strip);
  return file;
}

Bytes exif_block(TiffDirectory main, const TiffDirectory& exif, ByteView thumbnail) {
  constexpr uint16_t kThumbnailOffset = 513;
  constexpr uint16_t kThumbnailLength = 514;
  Bytes block{'I', 'I', 42, 0, 8, 0, 0, 0};
  TiffDirectory third;
  third.set_short(259, 6);  // Compression: JPEG
  set_resolution(third);
  third.set_long(kThumbnailLength, thumbnail.size());
  // Add the offset tags with dummy values first, because they change the size of the directories.
  third.set_long(kThumbnailOffset, 0);
  main.set_long(kExifOffset, 0);
  const size_t exif_at = block.size() + main.bytes_at(0).size();
  const size_t third_at = exif_at + exif.bytes_at(0).size();
  main.set_long(kExifOffset, exif_at);
  third.set_long(kThumbnailOffset, third_at + third.bytes_at(0).size());
  append(block, main.bytes_at(block.size(), third_at));
  append(block, exif.bytes_at(exif_at));
  append(block, third.bytes_at(third_at));
  append(block, thumbnail);
  return block;
}

TiffDirectory main_directory() {
  TiffDirectory main;
  main.set_text(271, kCameraName);  // Make
  main.set_text(272, kCameraName);  // Model
  set_resolution(main);
  main.set_text(305, cat(kCameraName, " " THERMAL_VERSION));  // Software
  return main;
}

TiffDirectory exif_directory(const Still& still) {
  TiffDirectory exif;
  exif.set_undefined(36864, "0232");  // ExifVersion
  exif.set_undefined(40960, "0100");  // FlashpixVersion
  exif.set_short(40961, 0xFFFF);      // ColorSpace: none
  if (still.date) {
    const auto second = std::chrono::floor<std::chrono::seconds>(*still.date);
    const std::time_t since_1970 = second.time_since_epoch().count();
    std::tm utc{};
    std::array<char, 32> text{};
    std::strftime(text.data(), text.size(), "%Y:%m:%d %H:%M:%S", gmtime_r(&since_1970, &utc));
    exif.set_text(36867, text.data());  // DateTimeOriginal, its zone, and its milliseconds
    exif.set_text(36881, "+00:00");
    const std::string fraction = cat(1000 + (*still.date - second).count()).substr(1);
    exif.set_text(37521, fraction);
    exif.set_text(37520, fraction);  // Where OpenDroneMap looks
  }
  if (still.optics.focal_length > 0) exif.set_rational(37386, still.optics.focal_length);
  if (still.optics.pixel_pitch > 0) {
    exif.set_rational(41486, 1e4 / still.optics.pixel_pitch);  // FocalPlaneXResolution and Y, in a centimetre
    exif.set_rational(41487, 1e4 / still.optics.pixel_pitch);
    exif.set_short(41488, 3);
  }
  return exif;
}

std::string_view xmp_packet() {
  return "<?xpacket begin=\"\xEF\xBB\xBF\" id=\"W5M0MpCehiHzreSzNTczkc9d\"?>"
         R"(<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">)"
         R"(<rdf:Description rdf:about="" xmlns:Camera="http://pix4d.com/camera/1.0">)"
         "<Camera:BandName><rdf:Seq><rdf:li>LWIR</rdf:li></rdf:Seq></Camera:BandName>"
         R"(</rdf:Description></rdf:RDF></x:xmpmeta><?xpacket end="w"?>)";
}

}  // namespace thermal
