// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/agc/histogram.hpp"

#include <algorithm>
#include <array>

namespace thermal {

void Histogram::take(Sample& sample, const AnyPlane& picture, int first_valid) {
  uint32_t* counts = counts_.data();
  sample.take(picture, first_valid, counts);
  entries_.resize(std::max(entries_.size(), sample.words().size() + 1));
  Entry* next = entries_.data();
  int upto = 0;
  for (int group = sample.range().min & ~3, last = sample.range().max; group <= last; group += 4) {
    const std::array four{counts[group], counts[group + 1], counts[group + 2], counts[group + 3]};
    if ((four[0] | four[1] | four[2] | four[3]) == 0) continue;
    std::fill_n(counts + group, 4, 0);
#pragma GCC unroll 4
    for (int i = 0; i < 4; ++i) {
      upto += static_cast<int>(four[i]);
      *next = {group + i, upto};
      next += four[i] != 0 ? 1 : 0;
    }
  }
  used_ = next - entries_.data();
}

int Histogram::ranked(int rank) const {
  return std::ranges::upper_bound(entries(), std::clamp(rank, 0, total() - 1), {}, &Entry::upto)->word;
}

}  // namespace thermal
