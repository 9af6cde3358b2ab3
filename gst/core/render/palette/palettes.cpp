// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/palette/palettes.hpp"

#include <algorithm>
#include <cmath>

namespace thermal {
namespace {

Palette placed(std::initializer_list<std::pair<double, uint32_t>> colours) {
  std::vector<ColourStop> stops;
  for (const auto& [position, rgb] : colours) stops.push_back({position, Rgb::from_hex(rgb)});
  return interpolate(stops);
}

Palette even(std::initializer_list<uint32_t> colours) {
  std::vector<ColourStop> stops;
  for (const uint32_t rgb : colours) stops.push_back({static_cast<double>(stops.size()), Rgb::from_hex(rgb)});
  return interpolate(stops);
}

}  // namespace

Palette interpolate(std::span<const ColourStop> stops) {
  Palette palette;
  size_t upper = 1;
  for (size_t level = 0; level < palette.size(); ++level) {
    const double position =
        std::lerp(stops.front().position, stops.back().position, static_cast<double>(level) / 255);
    while (upper + 1 < stops.size() && stops[upper].position <= position) ++upper;
    const ColourStop& from = stops[upper - 1];
    const ColourStop& to = stops[upper];
    const double part =
        to.position > from.position ? (position - from.position) / (to.position - from.position) : 1;
    const auto mix = [&](uint8_t Rgb::*component) {
      return static_cast<uint8_t>(std::lround(std::lerp(from.colour.*component, to.colour.*component, part)));
    };
    palette[level] = {mix(&Rgb::r), mix(&Rgb::g), mix(&Rgb::b)};
  }
  return palette;
}

const std::vector<NamedPalette>& palettes() {
  // The first 15 follow the look of the modules' own palettes, whose tables are not public. The last three
  // are sampled from Matplotlib's inferno and viridis (CC0) and Google's Turbo (Apache-2.0).
  static const std::vector<NamedPalette> table = {
      {"white-hot", "Black to white", even({0x000000, 0xffffff})},
      {"black-hot", "White to black", even({0xffffff, 0x000000})},
      {"fusion1", "Navy, violet, magenta, orange, yellow",
       even({0x000000, 0x0c0c78, 0x6a10a8, 0xc81890, 0xf8501c, 0xfcd814, 0xffffff})},
      {"rainbow", "Blue, green, yellow, red",
       even({0x000551, 0x063a84, 0x0763cd, 0x0683d4, 0x6cbe22, 0xd0d608, 0xf7c40b, 0xfc692a, 0xff2350,
             0xfc6757, 0xebdee3})},
      {"fusion2", "Dark red, red, orange, yellow",
       even({0x000000, 0x700000, 0xe01000, 0xff8400, 0xffe420, 0xffffff})},
      {"ironbow1", "Purple, magenta, orange, yellow",
       placed({{0, 0x00000c},
               {10, 0x1c0070},
               {24, 0x70009c},
               {40, 0xbc0c90},
               {54, 0xe44428},
               {68, 0xf88400},
               {86, 0xfed418},
               {100, 0xffffff}})},
      {"ironbow2", "As ironbow1, but warmer",
       placed({{0, 0x04000c},
               {14, 0x480868},
               {28, 0xa81468},
               {44, 0xe85018},
               {62, 0xfc9800},
               {82, 0xffe040},
               {100, 0xffffff}})},
      {"sepia", "Brown, ochre", even({0x000000, 0x643814, 0xcc9844, 0xffffff})},
      {"color1", "Magenta, blue, cyan, green, yellow, red",
       even({0x000000, 0xc800c8, 0x0000e0, 0x00e0e8, 0x00b400, 0xf8f000, 0xf00000, 0xffffff})},
      {"color2", "Blue to red", even({0x0000c8, 0x00c8f0, 0x20d020, 0xf8f000, 0xf00000})},
      {"ice-fire", "Grey, with the coldest blue and the hottest red",
       placed(
           {{0, 0x0050ff}, {10, 0x0010a0}, {13, 0x202020}, {85, 0xd8d8d8}, {88, 0xe83018}, {100, 0xff0000}})},
      {"rain", "Many hues, for small differences",
       even({0x000000, 0xc000c0, 0x0000d8, 0x00dce4, 0x006414, 0xf0e800, 0x980000, 0xff80a8, 0xffffff})},
      {"green-hot", "Black through green", even({0x000000, 0x086c14, 0x38d044, 0xf0fff0})},
      {"red-hot", "Grey, with the hottest red",
       placed({{0, 0x000000}, {85, 0xd8d8d8}, {88, 0xe83018}, {100, 0xff0000}})},
      {"dark-blue", "Black through blue", even({0x000000, 0x082488, 0x3c88ec, 0xf0f8ff})},
      {"inferno", "Perceptually even, black to yellow",
       even({0x000004, 0x0a0722, 0x1e0c45, 0x380962, 0x510e6c, 0x69166e, 0x801f6c, 0x982766, 0xb0315b,
             0xc63d4d, 0xd94d3d, 0xe9612b, 0xf47918, 0xfa9407, 0xfcb014, 0xf8cd37, 0xf2ea69, 0xfcffa4})},
      {"viridis", "Perceptually even, violet to yellow",
       even({0x440154, 0x481769, 0x472a7a, 0x433d84, 0x3d4e8a, 0x355e8d, 0x2e6d8e, 0x297b8e, 0x23898e,
             0x1f978b, 0x21a585, 0x2eb37c, 0x46c06f, 0x65cb5e, 0x89d548, 0xb0dd2f, 0xd8e219, 0xfde725})},
      {"turbo", "A smooth rainbow",
       even({0x30123b, 0x3f3e9c, 0x4666dd, 0x458cfd, 0x2fb2f4, 0x1ad4d0, 0x22ebaa, 0x52fa7a, 0x8bff4b,
             0xb7f735, 0xdbe236, 0xf5c53a, 0xfea130, 0xf9751d, 0xe84b0c, 0xce2d04, 0xa91601, 0x7a0403})},
  };
  return table;
}

int palette_index(std::string_view name) {
  const auto found = std::ranges::find(palettes(), name, &NamedPalette::name);
  return found == palettes().end() ? -1 : static_cast<int>(found - palettes().begin());
}

}  // namespace thermal
