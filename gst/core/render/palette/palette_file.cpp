// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/palette/palette_file.hpp"

#include <algorithm>

#include "base/input_file.hpp"
#include "render/palette/colour_list.hpp"

namespace thermal {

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
