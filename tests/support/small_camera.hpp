// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <random>

#include "support/pipeline.hpp"

// A camera of 32x24 words in hundredths of a kelvin, as a Lepton counts.
namespace thermal::test {

constexpr const char* kSmallCamera = " format=y16 width=32 height=24 temperature-scale=0.01 ";

/// A room at 20 C with sensor noise, and a spot of 3x3 pixels from 20,10 on. The same seed gives the same
/// frame.
inline std::vector<uint16_t> room_with_spot(double celsius, unsigned seed, double kelvin_per_count = 0.01) {
  std::minstd_rand random(seed + 1);
  std::vector<uint16_t> words;
  for (int i = 0; i < 32 * 24; ++i) {
    const bool in_spot = i % 32 >= 20 && i % 32 < 23 && i / 32 >= 10 && i / 32 < 13;
    const double kelvin = 273.15 + (in_spot ? celsius : 20) + static_cast<double>(random() % 30) / 100;
    words.push_back(static_cast<uint16_t>(std::min(kelvin / kelvin_per_count, 65535.0)));
  }
  return words;
}

/// Whether the output of a thermalpalette has the amber sign NOT LIVE in its corner. It must be RGBx.
inline bool shows_not_live(const Pipeline::Arrival& picture, size_t width) {
  const size_t corner = 4 * (2 * width + 2);
  return picture.bytes.at(corner) > picture.bytes.at(corner + 2) + 200;
}

}  // namespace thermal::test
