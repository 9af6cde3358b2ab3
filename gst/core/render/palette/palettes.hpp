// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

namespace thermal {

struct Rgb {
  uint8_t r = 0;
  uint8_t g = 0;
  uint8_t b = 0;

  static constexpr Rgb from_hex(uint32_t rgb) {
    return {static_cast<uint8_t>(rgb >> 16), static_cast<uint8_t>(rgb >> 8), static_cast<uint8_t>(rgb)};
  }
  bool operator==(const Rgb&) const = default;
};

/// The colour of each level, coldest first.
using Palette = std::array<Rgb, 256>;

struct ColourStop {
  double position;
  Rgb colour;
};

/// Spreads two or more stops, in rising order, over a palette.
Palette interpolate(std::span<const ColourStop> stops);

struct NamedPalette {
  const char* name;
  const char* description;
  Palette colours;
};

constexpr const char* kDefaultPalette = "ironbow1";

/// The built-in palettes. The order gives the public enum values, so new ones go last.
const std::vector<NamedPalette>& palettes();
/// The index in palettes(), or -1.
int palette_index(std::string_view name);

}  // namespace thermal
