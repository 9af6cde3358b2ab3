// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/agc/sample.hpp"

#include <algorithm>
#include <cstdlib>
#include <functional>

namespace thermal {
namespace {

constexpr size_t kMaxWords = UINT16_MAX;
constexpr size_t kGroupWords = 256;
constexpr size_t kRunWords = 32;

/// With this many samples, the AGC curve's error stays near one level.
constexpr int64_t kSamples = 8192;

/// Calls `visit(y, first, step)` so that about `wanted` pixels are met. Each row starts elsewhere, so
/// that no line in the picture, at any angle, falls between the samples.
template <class Visit>
void sample_rows(const Rect& picture, int64_t wanted, Visit visit) {
  const auto step = static_cast<int>(static_cast<int64_t>(picture.width) * picture.height / wanted + 1);
  for (int y = 0; y < picture.height; ++y) {
    constexpr uint32_t kGoldenRatio = 0x9E3779B9;
    const uint32_t fraction = static_cast<uint32_t>(y) * kGoldenRatio;
    visit(y, static_cast<int>(uint64_t{fraction} * step >> 32), step);
  }
}

/// Counts the words that sort before `bound`. The length is fixed so that compilers vectorise the loop.
template <class Before>
uint16_t count_before(std::span<const uint16_t, kRunWords> words, uint16_t bound, Before before) {
  uint16_t count = 0;
  for (size_t i = 0; i < kRunWords; ++i) count += before(words[i], bound) ? 1 : 0;
  return count;
}

std::span<const uint16_t> group_of(std::span<const uint16_t> words, size_t group) {
  return words.subspan(group * kGroupWords, std::min(kGroupWords, words.size() - group * kGroupWords));
}

}  // namespace

template <class Pixels>
void Sample::gather(const Pixels& picture, uint32_t* counts) {
  if (const Shape shape{picture.width, picture.height, picture.stride, picture.place(0, 0),
                        picture.place(1, 0)};
      shape != shape_) {
    shape_ = shape;
    offsets_.clear();
    sample_rows({0, 0, picture.width, picture.height}, kSamples, [&](int y, int first, int step) {
      for (int x = first; x < picture.width && offsets_.size() < kMaxWords; x += step) {
        offsets_.push_back(static_cast<int32_t>(picture.place(x, y)));
      }
    });
  }
  const size_t count = offsets_.size();
  words_.resize(count);
  // Nearly every load misses the cache. A short loop lets more misses overlap, and updating the histogram
  // here is almost free, because the CPU is waiting for memory anyway.
  if (counts != nullptr) {
#pragma GCC unroll 8
    for (size_t i = 0; i < count; ++i) ++counts[words_[i] = picture.data[offsets_[i]]];
  } else {
#pragma GCC unroll 8
    for (size_t i = 0; i < count; ++i) words_[i] = picture.data[offsets_[i]];
  }
}

void Sample::take(const AnyPlane& picture, int first_valid, uint32_t* counts) {
  picture.visit([&](const auto& plane) { gather(plane, counts); });
  update_stats();
  if (range_.min < first_valid && range_.max >= first_valid) {
    if (counts != nullptr) std::fill(counts + range_.min, counts + first_valid, 0);
    std::erase_if(words_, [&](uint16_t word) { return word < first_valid; });
    update_stats();
  }
}

void Sample::update_stats() {
  const simd::Kernels& kernels = simd::best();
  groups_.resize((words_.size() + kGroupWords - 1) / kGroupWords);
  range_ = {};
  for (size_t group = 0; group < groups_.size(); ++group) {
    const auto words = group_of(words_, group);
    const simd::Stats stats = groups_[group] =
        kernels.stats(WordPlane{words.data(), 0, static_cast<int>(words.size()), 1});
    range_ = {std::min(range_.min, stats.min), std::max(range_.max, stats.max), range_.sum + stats.sum};
  }
}

/// Returns the word of this rank from one end. The group extreme of the same rank is a bound for it, so only
/// the groups whose extreme is beyond that bound need to be searched.
template <class Before>
int Sample::ranked(size_t rank, uint16_t simd::Stats::*end, Before before) {
  const auto select = [&] {
    std::nth_element(candidates_.begin(), candidates_.begin() + static_cast<ptrdiff_t>(rank),
                     candidates_.end(), before);
    return candidates_[rank];
  };
  candidates_.clear();
  for (const simd::Stats& group : groups_) candidates_.push_back(group.*end);
  const uint16_t bound = select();
  candidates_.resize((rank + 1) * kGroupWords);
  size_t count = 0;
  for (size_t group = 0; group < groups_.size(); ++group) {
    if (!before(groups_[group].*end, bound)) continue;
    for (auto rest = group_of(words_, group); !rest.empty();) {
      const auto run = rest.first(std::min(kRunWords, rest.size()));
      rest = rest.subspan(run.size());
      if (run.size() == kRunWords && count_before(run.first<kRunWords>(), bound, before) == 0) continue;
      for (const uint16_t word : run) {
        candidates_[count] = word;
        count += before(word, bound) ? 1 : 0;
      }
    }
  }
  candidates_.resize(count);
  return count > rank ? select() : bound;
}

std::optional<std::pair<int, int>> Sample::ends_without(size_t ignored) {
  if (2 * ignored >= groups_.size()) return std::nullopt;
  return std::pair(ranked(ignored, &simd::Stats::min, std::less()),
                   ranked(ignored, &simd::Stats::max, std::greater()));
}

double estimate_noise(const AnyPlane& picture) {
  // The median step between neighbours ignores edges. For Gaussian noise it is 0.954 standard deviations.
  constexpr int kPairs = 1000;
  constexpr int kLargest = 255;
  std::array<int, kLargest + 1> steps{};
  int total = 0;
  picture.visit([&](const auto& plane) {
    sample_rows(picture.whole(), kPairs, [&](int y, int first, int step) {
      for (int x = first; x + 1 < plane.width; x += step, ++total) {
        ++steps[std::min(std::abs(plane.at(x, y) - plane.at(x + 1, y)), kLargest)];
      }
    });
  });
  double wanted = total / 2.0;
  for (int size = 0; size <= kLargest && total > 0; wanted -= steps[size++]) {
    if (steps[size] >= wanted) return std::max(0.0, size - 0.5 + wanted / steps[size]) / 0.954;
  }
  return 0;
}

}  // namespace thermal
