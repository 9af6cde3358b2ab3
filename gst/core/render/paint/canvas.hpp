// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <vector>

#include "base/bytes.hpp"
#include "render/paint/surface.hpp"

// Drawing on a Surface, in its own format. Whatever lies outside it is left out.
namespace thermal {

struct Argb {
  Rgb colour;
  uint8_t alpha = 255;
};

/// A small picture, prepared for one format so that drawing it is a plain blend of bytes.
class Sprite {
 public:
  /// Both sizes must be even.
  Sprite(const SurfaceFormat& format, int width, int height, const std::vector<Argb>& pixels);

  [[nodiscard]] int width() const { return width_; }
  [[nodiscard]] int height() const { return height_; }
  /// `at` must be even and not negative.
  void draw(const Surface& surface, Point at) const;

 private:
  struct Layer {
    Bytes keep;
    Bytes add;
  };

  int width_;
  int height_;
  std::array<Layer, 3> layers_;
};

void fill(const Surface& surface, const Rect& area, Rgb colour);
/// Tints the pixels whose word is from `first` to `last`. On a magnified surface, each sensor pixel is tinted
/// as a square without interpolation, to show exactly which pixels are in the range.
void tint(const Surface& surface, const AnyPlane& words, uint16_t first, uint16_t last, Argb colour);

}  // namespace thermal
