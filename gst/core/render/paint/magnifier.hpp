// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <functional>

#include "base/bytes.hpp"
#include "simd/kernels.hpp"

namespace thermal {

constexpr int kMaxMagnification = 8;

/// Enlarges a picture of levels by a whole factor, row by row. It is cubic (Catmull-Rom), but never goes
/// beyond the two pixels that it lies between, so a hot edge has no ring of other colours.
class Magnifier {
 public:
  /// Gives a row of the small picture, which need last only until the next call.
  using Rows = std::function<const uint8_t*(int y)>;

  explicit Magnifier(const simd::Kernels& kernels) : kernels_(kernels) {}

  void begin(int width, int height, int factor, Rows rows);
  /// A row of the large picture.
  void enlarge(int y, uint8_t* to);

 private:
  /// Where one of the `factor` new pixels lies within an old one.
  struct Phase {
    int first;  ///< The offset of the first of its four sources.
    simd::Weights weights;
  };
  static constexpr size_t kKeptRows = 4;

  const uint8_t* widened(int y);

  const simd::Kernels& kernels_;
  size_t width_ = 0;
  int height_ = 0;
  Rows rows_;
  std::vector<Phase> phases_;
  Bytes padded_;
  Bytes by_phase_;
  Bytes kept_;
  std::array<int, kKeptRows> kept_rows_{};
};

}  // namespace thermal
