// SPDX-License-Identifier: LGPL-2.1-or-later
#include "export/tiff_directory.hpp"

#include <array>
#include <cmath>
#include <string>

namespace thermal {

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

Bytes TiffDirectory::bytes_at(size_t offset) const {
  constexpr size_t kEntry = 12;
  Bytes bytes(2 + kEntry * fields_.size() + 4);
  store(bytes.data(), static_cast<uint16_t>(fields_.size()));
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
  constexpr uint16_t kExifOffset = 34665;
  Bytes file{'I', 'I', 42, 0, 8, 0, 0, 0};
  // Add the offset tags with dummy values first, because they change the size of the directory.
  main.set_long(kExifOffset, 0);
  if (!strip.empty()) {
    main.set_long(kStripOffsets, 0);
    main.set_long(kStripByteCounts, strip.size());
  }
  const size_t exif_at = file.size() + main.bytes_at(0).size();
  const Bytes exif_bytes = exif.bytes_at(exif_at);
  const size_t strip_at = (exif_at + exif_bytes.size() + 3) / 4 * 4;
  main.set_long(kExifOffset, exif_at);
  if (!strip.empty()) main.set_long(kStripOffsets, strip_at);
  append(file, main.bytes_at(file.size()));
  append(file, exif_bytes);
  file.resize(strip_at);
  append(file, strip);
  return file;
}

}  // namespace thermal
