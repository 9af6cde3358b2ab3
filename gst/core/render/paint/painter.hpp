// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <optional>
#include <vector>

#include "render/agc/curve.hpp"
#include "render/paint/magnifier.hpp"
#include "render/paint/surface.hpp"
#include "render/paint/word_rows.hpp"

namespace thermal {

/// Maps words to colours. It works row by row, so that intermediate results stay in the L1 cache. The surface
/// has the size of the picture, or a whole multiple of that.
///
/// Each pixel is one look-up in a table of finished pixels. A gather takes half as long again. A table of
/// pairs of pixels is faster only while it stays in the near caches. With AVX-512 VBMI the palette is in
/// registers instead, unless a bent curve spans over 1024 words.
class Painter {
 public:
  explicit Painter(const simd::Kernels& kernels = simd::best())
      : kernels_(kernels), rows_(kernels), magnifier_(kernels) {}

  /// `detail` is from 0, which is off, to 1.
  void paint(const AnyPlane& picture, const Curve& curve, const Palette& palette, double detail,
             const Surface& surface);

 private:
  /// Returns row `y`. `slot` (0 or 1) selects a scratch buffer, so that two rows can be in use at once.
  template <class Pixel>
  using Rows = std::function<const Pixel*(int y, size_t slot)>;

  void prepare(const Curve& curve, const Palette& palette, const SurfaceFormat& format);
  void prepare_detail(const Curve& curve, double detail);
  void prepare_pixels(bool yuv);
  void paint_grey(const GreyPlane& grey, const Surface& surface);
  void paint_levels(const Rows<uint8_t>& rows, int width, int height, simd::ColourTable& colours,
                    const Surface& surface);
  void paint_words(const Rows<uint16_t>& rows, const Surface& surface);
  const uint16_t* detailed_row(int width, int y, size_t slot);

  const simd::Kernels& kernels_;
  WordRows rows_;
  std::optional<Curve> curve_;
  simd::LevelMap map_;
  bool ramp_is_stale_ = true;
  std::optional<std::pair<Palette, SurfaceFormat>> colours_of_;
  simd::ColourTable colours_;
  simd::ColourTable grey_colours_;
  /// The output pixel for every word. Outside the range `slope_`, it holds the two colours in `ends_`.
  std::vector<uint32_t> pixels_;
  std::pair<int, int> slope_;
  std::pair<uint32_t, uint32_t> ends_;
  bool pixels_are_stale_ = true;
  uint16_t detail_limit_ = 0;
  uint16_t detail_gain_ = 0;
  std::array<std::vector<uint16_t>, 2> detailed_;
  Bytes levels_;
  Bytes magnified_;
  Magnifier magnifier_;
};

}  // namespace thermal
