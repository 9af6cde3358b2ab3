// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/palette/palette_file.hpp"

#include <algorithm>

#include "base/input_file.hpp"
#include "base/text.hpp"
#include "render/palette/colour_list.hpp"

namespace thermal {
namespace {

/// ImageJ's .lut, .raw and Adobe's .act.
void read_binary_table(ByteView content, ColourList& colours) {
  const std::string& extension = colours.extension();
  size_t count = 256;
  // NIH Image's header, which ImageJ also writes.
  if (extension == ".lut" && content.size() > 32 && load<uint32_t>(content.data()) == 0x4C4F4349) {
    count = content[6] << 8 | content[7];
    content = content.subspan(32);
  }
  // Photoshop adds how many entries are in use, and which is transparent.
  if (extension == ".act" && content.size() == 3 * count + 4) {
    if (const size_t used = content[768] << 8 | content[769]; used > 0 && used < count) count = used;
    content = content.first(3 * count);
  }
  const bool planar = extension == ".lut";
  if ((!planar && extension != ".raw" && extension != ".act") || content.size() != 3 * count) {
    colours.fail(
        "it is neither text, nor a PNG, nor a .lut, .raw or .act table of 768 bytes. Export the palette as "
        "CSV");
  }
  const auto at = [&](size_t i, size_t component) {
    return content[planar ? component * count + i : 3 * i + component];
  };
  for (size_t i = 0; i < count; ++i) colours.add({at(i, 0), at(i, 1), at(i, 2)});
}

}  // namespace

Palette read_palette_file(const std::string& path, const Warn& warn) {
  constexpr size_t kMaxFileBytes = 1'000'000;
  return parse_palette(read_whole_file(path, kMaxFileBytes), path, warn);
}

Palette parse_palette(ByteView content, const std::string& name, const Warn& warn) {
  ColourList colours(name);
  const auto text = as_text(content);
  // A binary table of light colours may look like text, but it has no line endings.
  const bool has_table_size =
      content.size() == 768 || (content.size() == 772 && colours.extension() == ".act");
  if (content.size() >= 8 && std::memcmp(content.data(), "\x89PNG\r\n\x1A\n", 8) == 0) {
    read_png_strip(content, colours);
  } else if (!text || (has_table_size && text->find_first_of("\r\n") == std::string::npos)) {
    read_binary_table(content, colours);
  } else {
    read_text(*text, colours);
  }
  const Palette palette = colours.palette();
  std::ranges::for_each(colours.warnings(), warn);
  return palette;
}

}  // namespace thermal
