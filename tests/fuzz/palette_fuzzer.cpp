// SPDX-License-Identifier: LGPL-2.1-or-later
// Input: one byte that chooses the extension; then a palette file.
#include <cstdlib>

#include "base/error.hpp"
#include "render/palette/palette_file.hpp"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  constexpr std::array kNames = {"p.csv", "p.pal", "p.lut", "p.raw", "p.act"};
  if (size < 1) return 0;
  try {
    thermal::parse_palette({data + 1, size - 1}, kNames.at(data[0] % kNames.size()),
                           [](const std::string&) {});
  } catch (const thermal::Error& error) {
    if (!std::string_view(error.what()).starts_with("Palette file p.")) std::abort();
  }
  return 0;
}
