// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <algorithm>
#include <utility>

#include "simd/kernels.hpp"

namespace thermal {

/// Gives a picture's rows as 16-bit words, which the filters and the level kernels need. 8-bit grey is
/// widened on demand, a few rows at a time, so that those rows stay in the L1 cache.
class WordRows {
 public:
  /// This many consecutive rows can be in use at once.
  static constexpr size_t kKept = 8;

  explicit WordRows(const simd::Kernels& kernels) : kernels_(kernels) {}

  void begin(const AnyPlane& picture) {
    picture_ = picture;
    last_ = picture.height() - 1;
    if (picture.as_grey() != nullptr) kept_.resize(kKept * picture.width());
    kept_rows_.fill(-1);
  }

  /// The first and last row repeat beyond the picture.
  const uint16_t* row(int y) {
    y = std::clamp(y, 0, last_);
    if (const WordPlane* words = picture_.as_words()) return words->row(y);
    const GreyPlane& grey = *picture_.as_grey();
    uint16_t* kept = &kept_[y % kKept * grey.width];
    if (std::exchange(kept_rows_[y % kKept], y) != y) kernels_.widen(grey.crop({0, y, grey.width, 1}), kept);
    return kept;
  }

 private:
  const simd::Kernels& kernels_;
  AnyPlane picture_;
  int last_ = 0;
  std::vector<uint16_t> kept_;
  std::array<int, kKept> kept_rows_{};
};

}  // namespace thermal
