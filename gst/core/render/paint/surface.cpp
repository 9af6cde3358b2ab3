// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/paint/surface.hpp"

#include <cmath>

namespace thermal {

std::array<uint8_t, 3> SurfaceFormat::components(Rgb colour) const {
  if (order == PixelOrder::Bgrx || order == PixelOrder::Bgr) return {colour.b, colour.g, colour.r};
  if (!is_yuv()) return {colour.r, colour.g, colour.b};
  const auto byte = [](double value) {
    return static_cast<uint8_t>(std::clamp(std::lround(value), 0L, 255L));
  };
  const double luma =
      red_weight * colour.r + (1 - red_weight - blue_weight) * colour.g + blue_weight * colour.b;
  const double chroma_gain = (full_range ? 1 : 224.0 / 255) / 2;
  return {byte(full_range ? luma : 16 + luma * 219 / 255),
          byte(128 + chroma_gain * (colour.b - luma) / (1 - blue_weight)),
          byte(128 + chroma_gain * (colour.r - luma) / (1 - red_weight))};
}

}  // namespace thermal
