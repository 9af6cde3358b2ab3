// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/paint/canvas.hpp"

#include <algorithm>

#include "simd/kernels.hpp"

namespace thermal {
namespace {

/// One plane's layout: each cell holds `bytes` components from `first` on, and is 1 << `shift` pixels a side.
struct PlaneShape {
  int first;
  int bytes;
  int shift;
};

std::span<const PlaneShape> shapes_of(const SurfaceFormat& format) {
  static constexpr std::array<PlaneShape, 7> kShapes = {
      {{0, 4, 0}, {0, 3, 0}, {0, 1, 0}, {1, 2, 1}, {0, 1, 0}, {1, 1, 1}, {2, 1, 1}}};
  const std::span all(kShapes);
  if (format.order == PixelOrder::Nv12) return all.subspan(2, 2);
  if (format.order == PixelOrder::I420) return all.subspan(4, 3);
  return all.subspan(format.pixel_bytes() == 4 ? 0 : 1, 1);
}

std::array<uint8_t, 4> bytes_of(const SurfaceFormat& format, Rgb colour) {
  const auto [first, second, third] = format.components(colour);
  return {first, second, third, 255};
}

int rounded_up(int pixels, const PlaneShape& shape) {
  return (pixels + shape.shift) >> shape.shift;
}

template <int kBytes>
void fill_cells(const Plane& plane, const Rect& cells, const uint8_t* colour) {
  std::array<uint8_t, kBytes> cell{};
  std::copy_n(colour, kBytes, cell.begin());
  uint8_t* row = plane.row(cells.y) + ptrdiff_t{cells.x} * kBytes;
  const ptrdiff_t stride = plane.stride;
  for (int y = 0, width = cells.width, height = cells.height; y < height; ++y, row += stride) {
    for (int x = 0; x < width; ++x) store(row + ptrdiff_t{x} * kBytes, cell);
  }
}

/// Sets each byte of `covered` to 1 if its pixel in row `y` is within `band`, else to 0. `covered` has the
/// width of the surface, which is a multiple of the picture's.
void mark_band(const AnyPlane& words, int y, std::pair<uint16_t, uint16_t> band, Bytes& covered) {
  words.visit([&](auto plane) {
    const size_t factor = covered.size() / plane.width;
    uint8_t* to = covered.data();
    for (int x = 0; x < plane.width; ++x) {
      const bool inside = plane.at(x, y) >= band.first && plane.at(x, y) <= band.second;
      *to++ = inside ? 1 : 0;
      if (factor > 1) to = std::fill_n(to, factor - 1, to[-1]);
    }
  });
}

/// `covered` holds 0 or 1 for each pixel of the two picture rows that this row of the plane covers.
void tint_row(uint8_t* row, const PlaneShape& shape, const std::array<Bytes, 2>& covered,
              const uint8_t* colour, int alpha) {
  const int width = static_cast<int>(covered[0].size());
  for (int x = 0; x < rounded_up(width, shape); ++x) {
    const int left = x << shape.shift;
    const int right = std::min(left + shape.shift, width - 1);
    const int share =
        alpha * (covered[0][left] + covered[0][right] + covered[1][left] + covered[1][right]) / 4;
    if (share == 0) continue;
    for (int i = 0; i < shape.bytes; ++i) {
      uint8_t& byte = row[x * shape.bytes + i];
      byte = static_cast<uint8_t>((colour[i] * share + byte * (255 - share) + 127) / 255);
    }
  }
}

}  // namespace

Sprite::Sprite(const SurfaceFormat& format, int width, int height, const std::vector<Argb>& pixels)
    : width_(width), height_(height) {
  Layer* layer = layers_.data();
  for (const PlaneShape& shape : shapes_of(format)) {
    const int side = 1 << shape.shift;
    for (int cell = 0; cell < width * height / side / side; ++cell) {
      const int corner = cell / (width / side) * side * width + cell % (width / side) * side;
      for (int component = shape.first; component < shape.first + shape.bytes; ++component) {
        int alpha = 0;
        int weighted = 0;
        for (int i = 0; i < side * side; ++i) {
          const Argb& pixel = pixels[corner + i / side * width + i % side];
          alpha += pixel.alpha;
          weighted += pixel.alpha * bytes_of(format, pixel.colour).at(component);
        }
        layer->keep.push_back(255 - alpha / side / side);
        layer->add.push_back(weighted / side / side / 255);
      }
    }
    ++layer;
  }
}

void Sprite::draw(const Surface& surface, Point at) const {
  const int width = std::min(width_, surface.width - at.x);
  const int height = std::min(height_, surface.height - at.y);
  if (width <= 0 || height <= 0) return;
  const auto blend = simd::best().blend;
  size_t index = 0;
  for (const PlaneShape& shape : shapes_of(surface.format)) {
    const Layer& layer = layers_[index];
    const Plane& plane = surface.planes[index++];
    const size_t step = static_cast<size_t>(width_ >> shape.shift) * shape.bytes;
    const Plane to{plane.row(at.y >> shape.shift) + ptrdiff_t{at.x >> shape.shift} * shape.bytes,
                   plane.stride};
    blend({layer.keep.data(), layer.add.data(), step}, to,
          static_cast<size_t>(rounded_up(width, shape)) * shape.bytes, rounded_up(height, shape));
  }
}

void fill(const Surface& surface, const Rect& area, Rgb colour) {
  const int left = std::max(area.x, 0);
  const int top = std::max(area.y, 0);
  const int right = std::min(area.x + area.width, surface.width);
  const int bottom = std::min(area.y + area.height, surface.height);
  if (right <= left || bottom <= top) return;
  constexpr std::array kFills = {fill_cells<1>, fill_cells<2>, fill_cells<3>, fill_cells<4>};
  const auto bytes = bytes_of(surface.format, colour);
  const Plane* plane = surface.planes.data();
  for (const PlaneShape& shape : shapes_of(surface.format)) {
    const Point first{left >> shape.shift, top >> shape.shift};
    kFills.at(shape.bytes - 1)(
        *plane++, {first.x, first.y, rounded_up(right, shape) - first.x, rounded_up(bottom, shape) - first.y},
        &bytes.at(shape.first));
  }
}

void tint(const Surface& surface, const AnyPlane& words, uint16_t first, uint16_t last, Argb colour) {
  const auto bytes = bytes_of(surface.format, colour.colour);
  const int factor = surface.width / words.width();
  const auto is_clear = [&](int y) {
    const simd::Stats stats = simd::best().stats(words.crop({0, y, words.width(), 1}));
    return stats.max < first || stats.min > last;
  };
  std::array<Bytes, 2> covered{Bytes(surface.width), Bytes(surface.width)};
  const Plane* plane = surface.planes.data();
  for (const PlaneShape& shape : shapes_of(surface.format)) {
    for (int y = 0; y < (shape.shift == 0 ? surface.height : surface.chroma_rows()); ++y) {
      const auto [upper, lower] = shape.shift == 0 ? std::array{y, y} : surface.rows_sharing(y);
      const std::array rows{upper / factor, lower / factor};
      if (is_clear(rows[0]) && (rows[1] == rows[0] || is_clear(rows[1]))) continue;
      mark_band(words, rows[0], {first, last}, covered[0]);
      if (rows[1] == rows[0])
        covered[1] = covered[0];
      else
        mark_band(words, rows[1], {first, last}, covered[1]);
      tint_row(plane->row(y), shape, covered, &bytes.at(shape.first), colour.alpha);
    }
    ++plane;
  }
}

}  // namespace thermal
