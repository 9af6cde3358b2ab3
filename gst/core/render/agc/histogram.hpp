// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <span>
#include <vector>

#include "render/agc/sample.hpp"

namespace thermal {

/// How often each word occurs in a sample.
class Histogram {
 public:
  struct Entry {
    int word;
    int upto;  ///< Samples with this word or a lower one.
  };

  /// Samples the picture into `sample`, and rebuilds the histogram from it.
  void take(Sample& sample, const AnyPlane& picture, int first_valid);

  /// The words that occur, rising.
  [[nodiscard]] std::span<const Entry> entries() const { return {entries_.data(), used_}; }
  [[nodiscard]] int total() const { return entries().back().upto; }
  /// The word at index `rank` of the sorted sample.
  [[nodiscard]] int ranked(int rank) const;

 private:
  std::vector<uint32_t> counts_ = std::vector<uint32_t>(UINT16_MAX + 1);  ///< All 0 between two frames.
  std::vector<Entry> entries_;
  size_t used_ = 0;
};

}  // namespace thermal
