// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/histogram.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>

#include "base/bytes.hpp"
#include "simd/kernels.hpp"

namespace thermal {
namespace {

/// Enough that the curve's error stays near one level.
constexpr int64_t kSamples = 12000;

/// Calls `visit(row, first, step)` so that about `wanted` pixels are met. Each row starts elsewhere, so
/// that no line in the picture, at any angle, falls between the samples.
template <class Visit>
void sample_rows(const WordPlane& picture, int64_t wanted, Visit visit) {
  const auto step = static_cast<int>(static_cast<int64_t>(picture.width) * picture.height / wanted + 1);
  for (int y = 0; y < picture.height; ++y) {
    constexpr uint32_t kGoldenRatio = 0x9E3779B9;
    const uint32_t fraction = static_cast<uint32_t>(y) * kGoldenRatio;
    visit(picture.row(y), static_cast<int>(uint64_t{fraction} * step >> 32), step);
  }
}

}  // namespace

void Histogram::take(const WordPlane& picture) {
  samples_.clear();
  sample_rows(picture, kSamples, [&](const uint16_t* row, int first, int step) {
    // The counts are 16 bits wide, so that those in use stay in the nearest cache.
    for (int x = first; x < picture.width && samples_.size() < UINT16_MAX; x += step)
      samples_.push_back(row[x]);
  });
  for (const uint16_t word : samples_) ++counts_[word];

  const simd::RowStats range = simd::best().row_stats(samples_.data(), samples_.size());
  if (entries_.size() <= samples_.size()) entries_.resize(samples_.size() + 1);
  used_ = 0;
  int upto = 0;
  for (int group = range.min & ~3; group <= range.max; group += 4) {
    if (load<uint64_t>(reinterpret_cast<const uint8_t*>(&counts_[group])) == 0) continue;
    for (int word = group; word < group + 4; ++word) {
      upto += counts_[word];
      entries_[used_] = {word, upto};
      used_ += counts_[word] != 0 ? 1 : 0;
      counts_[word] = 0;
    }
  }
}

int Histogram::ranked(int rank) const {
  return std::ranges::upper_bound(entries(), std::clamp(rank, 0, total() - 1), {}, &Entry::upto)->word;
}

double estimate_noise(const WordPlane& picture) {
  // The median step between neighbours ignores edges. For Gaussian noise it is 0.954 standard deviations.
  constexpr int kPairs = 1000;
  constexpr int kLargest = 255;
  std::array<int, kLargest + 1> steps{};
  int total = 0;
  sample_rows(picture, kPairs, [&](const uint16_t* row, int first, int step) {
    for (int x = first; x + 1 < picture.width; x += step, ++total)
      ++steps[std::min(std::abs(row[x] - row[x + 1]), kLargest)];
  });
  double wanted = total / 2.0;
  for (int size = 0; size <= kLargest && total > 0; wanted -= steps[size++]) {
    if (steps[size] >= wanted) return std::max(0.0, size - 0.5 + wanted / steps[size]) / 0.954;
  }
  return 0;
}

}  // namespace thermal
