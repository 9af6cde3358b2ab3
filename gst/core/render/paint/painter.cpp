// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/paint/painter.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace thermal {
namespace {

/// Differences up to this many levels are enhanced in full. From twice that, not at all, to avoid halos.
constexpr double kDetailLevels = 10;
constexpr double kMaxDetailGain = 2.5;
constexpr int kDetailRadius = 3;
constexpr size_t kCachedPixels = 2'000'000;

double typical_words_per_level(const Curve& curve) {
  constexpr int kLevels = 16;
  std::array<double, 15> widths{};
  for (size_t i = 0; i < widths.size(); ++i) {
    widths[i] = curve.steps[(i + 1) * kLevels] - curve.steps[i * kLevels];
  }
  std::ranges::nth_element(widths, widths.begin() + 7);
  return widths[7] / kLevels;
}

/// Calls `rgb` for each row of the surface, or `yuv` for each pair of them.
template <class Rows, class Rgb, class Yuv, class Table>
void fill_rows(const Surface& surface, const Rows& rows, Rgb rgb, Yuv yuv, const Table& table) {
  const auto& [first, second, third] = surface.planes;
  if (!surface.format.is_yuv()) {
    for (int y = 0; y < surface.height; ++y) rgb(rows(y, 0), first.row(y), surface.width, table);
    return;
  }
  for (int row = 0; row < surface.chroma_rows(); ++row) {
    const auto [upper, lower] = surface.rows_sharing(row);
    uint8_t* v = surface.format.order == PixelOrder::I420 ? third.row(row) : nullptr;
    yuv(rows(upper, 0), rows(lower, 1), {{first.row(upper), first.row(lower)}, second.row(row), v},
        surface.width, table);
  }
}

/// Treats an RGB surface without row padding as one long row. Each row's overhead equals dozens of pixels.
Surface as_one_row(Surface surface) {
  if (!surface.format.is_yuv() &&
      surface.planes[0].stride == ptrdiff_t{surface.width} * surface.format.pixel_bytes()) {
    surface.width *= std::exchange(surface.height, 1);
  }
  return surface;
}

}  // namespace

void Painter::paint(const AnyPlane& picture, const Curve& curve, const Palette& palette, double detail,
                    const Surface& surface) {
  prepare(curve, palette, surface.format);
  prepare_detail(curve, detail);
  const int width = picture.width();
  const bool magnifies = surface.width != width;
  const bool filters = detail_gain_ != 0;
  if (const GreyPlane* grey = picture.as_grey(); grey != nullptr && !filters && !magnifies)
    return paint_grey(*grey, surface);

  rows_.begin(picture);
  const auto row_of = [&](int y, size_t slot) {
    return filters ? detailed_row(width, y, slot) : rows_.row(y);
  };
  const bool uses_ramp = magnifies || kernels_.has_register_tables;
  if (uses_ramp && std::exchange(ramp_is_stale_, false)) curve.add_ramp(map_);
  // Map words straight to pixels, unless their levels are needed or are the faster way.
  if (!magnifies && !(kernels_.has_register_tables && map_.is_simple())) {
    return paint_words(row_of,
                       !filters && picture.as_words()->stride == width ? as_one_row(surface) : surface);
  }
  const auto count = static_cast<size_t>(width);
  levels_.resize(2 * count);
  const auto levels_of = [&](int y, size_t slot) {
    uint8_t* levels = &levels_[slot * count];
    kernels_.levels(row_of(y, slot), levels, count, map_);
    return levels;
  };
  paint_levels(levels_of, width, picture.height(), colours_, surface);
}

/// For 8-bit input, the curve is folded into the colour table, so each pixel needs only one look-up.
void Painter::paint_grey(const GreyPlane& grey, const Surface& surface) {
  for (int byte = 0; byte <= UINT8_MAX; ++byte) {
    const uint8_t level = map_.table[std::clamp<int>(byte, map_.first, map_.last) - map_.first];
    const auto& [first, second, third] = colours_.components;
    grey_colours_.set(byte, {first[level], second[level], third[level]});
  }
  const auto width = static_cast<size_t>(grey.width);
  levels_.resize(2 * width);
  const auto bytes_of = [&](int y, size_t slot) -> const uint8_t* {
    const uint8_t* row = grey.row(y);
    if (grey.step == 1) return row;
    kernels_.narrow_words(row, &levels_[slot * width], width, 8 * grey.offset);
    return &levels_[slot * width];
  };
  const Surface rows = grey.step == 1 && grey.stride == grey.width ? as_one_row(surface) : surface;
  paint_levels(bytes_of, rows.width, rows.height, grey_colours_, rows);
}

void Painter::paint_levels(const Rows<uint8_t>& rows, int width, int height, simd::ColourTable& colours,
                           const Surface& surface) {
  const auto wide = static_cast<size_t>(surface.width);
  colours.bypass_cache = wide * surface.height > kCachedPixels;
  const auto rgb = surface.format.pixel_bytes() == 4 ? kernels_.colour32 : kernels_.colour24;
  const auto fill = [&](const auto& levels) { fill_rows(surface, levels, rgb, kernels_.colour420, colours); };
  if (surface.width == width) return fill(rows);

  magnifier_.begin(width, height, surface.width / width, [&](int y) { return rows(y, 0); });
  magnified_.resize(2 * wide);
  const auto magnified = [&](int y, size_t slot) {
    magnifier_.enlarge(y, &magnified_[slot * wide]);
    return &magnified_[slot * wide];
  };
  fill(magnified);
}

void Painter::paint_words(const Rows<uint16_t>& rows, const Surface& surface) {
  if (std::exchange(pixels_are_stale_, false)) prepare_pixels(surface.format.is_yuv());
  fill_rows(surface, rows, surface.format.pixel_bytes() == 4 ? kernels_.paint32 : kernels_.paint24,
            kernels_.paint420, pixels_.data());
}

void Painter::prepare(const Curve& curve, const Palette& palette, const SurfaceFormat& format) {
  if (curve_ != curve) {
    curve_ = curve;
    curve.tabulate(map_);
    pixels_are_stale_ = ramp_is_stale_ = true;
  }
  if (!colours_of_ || colours_of_->first != palette || colours_of_->second != format) {
    colours_of_ = {palette, format};
    for (size_t level = 0; level < palette.size(); ++level)
      colours_.set(level, format.components(palette[level]));
    pixels_are_stale_ = true;
  }
}

/// Updates pixels_. Covering all 65536 words avoids clamping, and only the entries in use get cached.
void Painter::prepare_pixels(bool yuv) {
  constexpr int kWords = UINT16_MAX + 1;
  const auto& colours = yuv ? colours_.doubled : colours_.packed;
  const int size = map_.last - map_.first + 1;
  const std::pair ends(colours[map_.table[0]], colours[map_.table[size - 1]]);
  if (pixels_.empty() || ends != ends_) slope_ = {0, kWords};
  pixels_.resize(kWords);
  std::fill(pixels_.begin() + std::min<int>(slope_.first, map_.first), pixels_.begin() + map_.first,
            ends.first);
  std::fill(pixels_.begin() + map_.first + size, pixels_.begin() + std::max(slope_.second, map_.first + size),
            ends.second);
  kernels_.expand(map_.table.data(), &pixels_[map_.first], size, colours.data());
  slope_ = {map_.first, map_.first + size};
  ends_ = ends;
}

void Painter::prepare_detail(const Curve& curve, double detail) {
  detail_gain_ = static_cast<uint16_t>(std::lround(detail * kMaxDetailGain * 1024));
  if (detail_gain_ != 0) {
    detail_limit_ = static_cast<uint16_t>(
        std::lround(std::clamp(kDetailLevels * typical_words_per_level(curve), 2.0, 1023.0)));
  }
}

const uint16_t* Painter::detailed_row(int width, int y, size_t slot) {
  static_assert(2 * kDetailRadius + 1 <= WordRows::kKept);
  std::vector<uint16_t>& detailed = detailed_.at(slot);
  const uint16_t* row = rows_.row(y);
  detailed.assign(row, row + width);
  const int inner = width - 2 * kDetailRadius;
  if (inner <= 0) return detailed.data();
  const auto at = [&](int dx, int dy) { return rows_.row(y + dy) + kDetailRadius + dx; };
  const simd::Neighbours neighbours = {at(-1, -1),
                                       at(1, -1),
                                       at(-1, 1),
                                       at(1, 1),
                                       at(-kDetailRadius, 0),
                                       at(kDetailRadius, 0),
                                       at(0, -kDetailRadius),
                                       at(0, kDetailRadius)};
  kernels_.add_detail(at(0, 0), neighbours, &detailed[kDetailRadius], inner, detail_limit_, detail_gain_);
  return detailed.data();
}

}  // namespace thermal
