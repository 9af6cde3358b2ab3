// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/palette/colour_list.hpp"

namespace thermal {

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

}  // namespace thermal
