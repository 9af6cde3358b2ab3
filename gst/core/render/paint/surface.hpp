// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <algorithm>
#include <array>

#include "base/plane.hpp"
#include "render/palette/palettes.hpp"

namespace thermal {

/// The byte layouts that are drawn to. The fourth byte of the 32-bit ones is 0xFF, so they serve with alpha
/// too.
enum class PixelOrder { Bgrx, Rgbx, Bgr, Rgb, I420, Nv12 };

struct SurfaceFormat {
  PixelOrder order = PixelOrder::Bgrx;
  /// For YUV: the matrix, BT.601 by default, and the range.
  double red_weight = 0.299;
  double blue_weight = 0.114;
  bool full_range = false;

  [[nodiscard]] bool is_yuv() const { return order == PixelOrder::I420 || order == PixelOrder::Nv12; }
  /// Bytes per pixel in the first plane.
  [[nodiscard]] int pixel_bytes() const {
    return is_yuv() ? 1 : order == PixelOrder::Bgr || order == PixelOrder::Rgb ? 3 : 4;
  }
  /// B G R, R G B or Y U V.
  [[nodiscard]] std::array<uint8_t, 3> components(Rgb colour) const;
  bool operator==(const SurfaceFormat&) const = default;
};

/// A colour picture to draw on, owned by someone else.
struct Surface {
  SurfaceFormat format;
  int width = 0;
  int height = 0;
  std::array<Plane, 3> planes;
  bool interlaced = false;

  /// The number of chroma rows in 4:2:0. In an interlaced picture, each field has its own.
  [[nodiscard]] int chroma_rows() const {
    return interlaced ? height / 4 * 2 + std::min(height % 4, 2) : (height + 1) / 2;
  }
  /// The two luma rows that share a chroma row. At the bottom they may be the same row.
  [[nodiscard]] std::array<int, 2> rows_sharing(int chroma_row) const {
    const int upper = interlaced ? chroma_row / 2 * 4 + chroma_row % 2 : 2 * chroma_row;
    const int lower = upper + (interlaced ? 2 : 1);
    return {upper, lower < height ? lower : upper};
  }
};

}  // namespace thermal
