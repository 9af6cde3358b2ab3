// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <functional>

#include "base/bytes.hpp"
#include "simd/kernels.hpp"

namespace thermal {

constexpr int kMaxMagnification = 8;

/// Enlarges a picture of levels by a whole factor, row by row. Interpolation is cubic (Catmull-Rom), clamped
/// to the two nearest pixels so that a hot edge has no ringing.
class Magnifier {
 public:
  /// Returns a row of the input. The pointer must stay valid until the next call.
  using Rows = std::function<const uint8_t*(int y)>;

  explicit Magnifier(const simd::Kernels& kernels) : kernels_(kernels) {}

  void begin(int width, int height, int factor, Rows rows);
  /// Writes row `y` of the enlarged picture.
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
