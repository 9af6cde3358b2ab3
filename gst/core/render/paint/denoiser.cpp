// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/paint/denoiser.hpp"

#include <cmath>

#include "render/agc/sample.hpp"

namespace thermal {

void Denoiser::smooth_row(int y, uint16_t* to, uint16_t limit, uint16_t gain) {
  const uint16_t* above = rows_.row(y - 1);
  const uint16_t* here = rows_.row(y);
  const uint16_t* below = rows_.row(y + 1);
  const auto smooth = [&](int first, int count, int left, int right) {
    simd::best().smooth(here + first,
                        {here + left, here + right, above + first, below + first, above + left, above + right,
                         below + left, below + right},
                        to + first, count, limit, gain);
  };
  // The first and last column repeat beyond the picture.
  smooth(0, 1, 0, 1);
  smooth(1, width_ - 2, 0, 2);
  smooth(width_ - 1, 1, width_ - 2, width_ - 1);
}

AnyPlane Denoiser::denoised(const AnyPlane& picture, double strength,
                            const std::optional<Calibration>& calibration) {
  // Hardly any sensor is noisier than this, in kelvin. A scene that seems to be has fine structure.
  constexpr double kMostNoise = 0.15;
  constexpr double kOne = 32768;
  constexpr double kMostKept = 0.7;
  if (picture.width() < 3) return picture;
  double noise = estimate_noise(picture);
  if (calibration) noise = std::min(noise, std::max(kMostNoise / calibration->scale, 1.0));
  // At 0.5, a step of 4 standard deviations is an edge. Two noisy pixels differ by more once in 200 times.
  const double limit = std::min(noise * (2 + 4 * strength), 1023.0);
  const auto gain = static_cast<uint16_t>(std::min(2 * strength, 1.0) * kOne / 9);
  const auto keep = static_cast<uint16_t>(std::min(1.2 * strength, kMostKept) * kOne);

  const auto count = static_cast<size_t>(picture.width());
  const int height = picture.height();
  const bool has_past =
      std::exchange(width_, picture.width()) == picture.width() && past_.size() == count * height;
  const bool is_grey = picture.as_grey() != nullptr;
  past_.resize(count * height);
  row_.resize(count);
  grey_.resize(is_grey ? past_.size() : 0);
  rows_.begin(picture);
  for (int y = 0; y < height; ++y) {
    uint16_t* past = &past_[y * count];
    smooth_row(y, has_past ? row_.data() : past, static_cast<uint16_t>(std::lround(limit)), gain);
    // Smoothing has left a third of the noise, so a smaller change now shows movement.
    if (has_past)
      simd::best().mix_with_past(row_.data(), past, count, static_cast<uint16_t>(std::lround(limit / 4)),
                                 keep);
    if (is_grey)
      simd::best().narrow_words(reinterpret_cast<const uint8_t*>(past), &grey_[y * count], count, 0);
  }
  if (is_grey) return GreyPlane{grey_.data(), width_, width_, height};
  return WordPlane{past_.data(), width_, width_, height};
}

}  // namespace thermal
