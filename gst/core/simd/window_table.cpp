// SPDX-License-Identifier: LGPL-2.1-or-later
#include <algorithm>

#include "simd/kernels.hpp"

namespace thermal::simd {
namespace {

/// No word's level is then negative or overflows, so the ramp needs neither shift, offset nor upper bound.
bool is_gentle(const LevelMap& map) {
  constexpr int kSteepest = 0x7F00;
  return map.ramp && map.ramp->shift == 0 && map.ramp->offset == 0 && map.ramp->gain_high <= kSteepest &&
         map.table[map.last - map.first] == UINT8_MAX;
}

}  // namespace

bool WindowTable::fill(const LevelMap& map, const ColourTable& colours, const uint32_t* all_pixels,
                       bool with_ramp) {
  pixels = all_pixels;
  ramp = with_ramp && is_gentle(map) ? map.ramp : std::nullopt;
  if (ramp) {
    first = map.first;
    for (size_t i = 0; i < components.size(); ++i) {
      const auto& levels = colours.components[i];
      std::copy_n(levels.begin(), kMargin, std::ranges::copy(levels, components[i].begin()).out);
    }
    return true;
  }
  if (!map.is_short()) return false;
  const int before = std::min<int>(map.first, kMargin);
  const int range = map.last - map.first;
  const int count = before + range + 1 + std::min(UINT16_MAX - map.last, kMargin);
  first = map.first - before;
  size = count;
  const uint8_t* levels = map.table.data();
  for (int i = 0; i < count; ++i) {
    const uint32_t pixel = colours.packed[levels[std::clamp(i - before, 0, range)]];
    components[0][i] = static_cast<uint8_t>(pixel);
    components[1][i] = static_cast<uint8_t>(pixel >> 8);
    components[2][i] = static_cast<uint8_t>(pixel >> 16);
  }
  return true;
}

}  // namespace thermal::simd
