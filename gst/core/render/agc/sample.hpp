// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "simd/kernels.hpp"

namespace thermal {

/// A few thousand words from all over a picture.
class Sample {
 public:
  /// Words below `first_valid` are left out, unless there are no others. If given, `counts` is a histogram of
  /// 65536 entries, to which the sampled words are added.
  void take(const AnyPlane& picture, int first_valid = 0, uint32_t* counts = nullptr);

  [[nodiscard]] std::span<const uint16_t> words() const { return words_; }
  [[nodiscard]] simd::Stats range() const { return range_; }
  /// The minimum and maximum after dropping `ignored` words at each end. This is faster than a histogram, but
  /// works only for a small `ignored`; otherwise the result is unset.
  std::optional<std::pair<int, int>> ends_without(size_t ignored);

 private:
  /// Width, height and stride, and the places of the first two pixels.
  using Shape = std::array<ptrdiff_t, 5>;

  template <class Pixels>
  void gather(const Pixels& picture, uint32_t* counts);
  void update_stats();
  template <class Before>
  int ranked(size_t rank, uint16_t simd::Stats::*end, Before before);

  Shape shape_{};
  std::vector<int32_t> offsets_;  ///< Offsets of the sampled pixels, valid for shape_.
  std::vector<uint16_t> words_;
  simd::Stats range_;
  std::vector<simd::Stats> groups_;  ///< Statistics of each group of kGroupWords words.
  std::vector<uint16_t> candidates_;
};

/// The standard deviation of a picture's pixel noise, in words.
double estimate_noise(const AnyPlane& picture);

}  // namespace thermal
