// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/paint/sharpener.hpp"

#include <cmath>

namespace thermal {

AnyPlane Sharpener::sharpened(const AnyPlane& picture, double sharpness, double noise) {
  // Nine pixels of noise span more than 5 standard deviations once in a hundred times.
  constexpr double kNoiseSpan = 5;
  constexpr double kMaxGain = 3;
  if (picture.width() < 3) return picture;
  const auto floor = static_cast<uint16_t>(std::ceil(kNoiseSpan * noise));
  const auto gain = static_cast<uint16_t>(std::lround(sharpness * kMaxGain * 4096));
  const int width = picture.width();
  const int height = picture.height();
  const auto count = static_cast<size_t>(width);
  const bool is_grey = picture.as_grey() != nullptr;
  const simd::Kernels& kernels = simd::best();
  rows_.begin(picture);
  words_.resize(is_grey ? count : count * height);
  grey_.resize(is_grey ? count * height : 0);
  for (int y = 0; y < height; ++y) {
    const uint16_t* above = rows_.row(y - 1) + 1;
    const uint16_t* here = rows_.row(y) + 1;
    const uint16_t* below = rows_.row(y + 1) + 1;
    uint16_t* row = &words_[is_grey ? 0 : y * count];
    row[0] = here[-1];
    row[count - 1] = here[count - 2];
    kernels.sharpen(here, {here - 1, here + 1, above, below, above - 1, below + 1, above + 1, below - 1},
                    row + 1, count - 2, floor, gain);
    if (is_grey) kernels.narrow_words(reinterpret_cast<const uint8_t*>(row), &grey_[y * count], count, 0);
  }
  if (is_grey) return GreyPlane{grey_.data(), width, width, height};
  return WordPlane{words_.data(), width, width, height};
}

}  // namespace thermal
