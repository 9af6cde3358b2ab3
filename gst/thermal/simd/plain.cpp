// SPDX-License-Identifier: LGPL-2.1-or-later
#include <algorithm>

#include "base/bytes.hpp"
#include "simd/kernels.hpp"

namespace thermal::simd {
namespace {

void copy_bytes(const uint8_t* from, uint8_t* to, size_t count) {
  std::memcpy(to, from, count);
}

void unpack_words(const uint8_t* from, uint8_t* to, size_t count, int shift, uint16_t mask, Digest& digest) {
  uint32_t sum = digest.sums[0];
  uint32_t sum_of_sums = digest.sums_of_sums[0];
  for (size_t i = 0; i < count; ++i) {
    const auto word = static_cast<uint16_t>((load<uint16_t>(from + 2 * i) >> shift) & mask);
    if (to != nullptr) store(to + 2 * i, word);
    sum += word;
    sum_of_sums += sum;
  }
  digest.sums[0] = sum;
  digest.sums_of_sums[0] = sum_of_sums;
}

void narrow_words(const uint8_t* from, uint8_t* to, size_t count, int shift) {
  for (size_t i = 0; i < count; ++i) to[i] = static_cast<uint8_t>(load<uint16_t>(from + 2 * i) >> shift);
}

Stats stats(const WordPlane& words) {
  Stats all;
  for (int y = 0; y < words.height; ++y) {
    for (const uint16_t word : std::span(words.row(y), words.width)) {
      all = {std::min(all.min, word), std::max(all.max, word), all.sum + word};
    }
  }
  return all;
}

void sharpen(const uint16_t* words, const Neighbours& neighbours, uint16_t* to, size_t count, uint16_t limit,
             uint16_t gain) {
  for (size_t i = 0; i < count; ++i) {
    int sum = 0;
    for (const uint16_t* neighbour : neighbours) {
      const int difference = words[i] - neighbour[i];
      const int weight = std::max(0, std::min(std::abs(difference), 2 * limit - std::abs(difference)));
      sum += difference < 0 ? -weight : weight;
    }
    to[i] = static_cast<uint16_t>(std::clamp(words[i] + sum * gain / 8192, 0, UINT16_MAX));
  }
}

void levels(const uint16_t* words, uint8_t* to, size_t count, const LevelMap& map) {
  const uint8_t* table = map.table.data();
  const uint16_t first = map.first;
  const uint16_t last = map.last;
  for (size_t i = 0; i < count; ++i) to[i] = table[std::clamp(words[i], first, last) - first];
}

void colour32(const uint8_t* levels, uint8_t* to, size_t count, const ColourTable& table) {
  for (size_t i = 0; i < count; ++i) store(to + 4 * i, table.packed[levels[i]]);
}

void colour24(const uint8_t* levels, uint8_t* to, size_t count, const ColourTable& table) {
  for (size_t i = 0; i < count; ++i) std::memcpy(to + 3 * i, &table.packed[levels[i]], 3);
}

void colour420(const uint8_t* upper, const uint8_t* lower, const Rows420& to, size_t count,
               const ColourTable& table) {
  const auto mean = [](int a, int b) { return static_cast<uint8_t>((a + b + 1) / 2); };
  for (size_t left = 0; left < count; left += 2) {
    const size_t right = std::min(left + 1, count - 1);
    const auto chroma = [&](const std::array<uint8_t, 256>& of) {
      return mean(mean(of[upper[left]], of[lower[left]]), mean(of[upper[right]], of[lower[right]]));
    };
    for (const size_t x : {left, right}) {
      to.y[0][x] = table.components[0][upper[x]];
      to.y[1][x] = table.components[0][lower[x]];
    }
    to.u[to.v != nullptr ? left / 2 : left] = chroma(table.components[1]);
    (to.v != nullptr ? to.v[left / 2] : to.u[left + 1]) = chroma(table.components[2]);
  }
}

void blend(const BlendRows& from, const Plane& to, size_t count, int rows) {
  for (int y = 0; y < rows; ++y) {
    const uint8_t* keep = from.keep + y * from.stride;
    const uint8_t* add = from.add + y * from.stride;
    uint8_t* row = to.row(y);
    for (size_t i = 0; i < count; ++i) row[i] = static_cast<uint8_t>(add[i] + row[i] * (keep[i] + 1) / 256);
  }
}

}  // namespace

const Kernels& plain() {
  static constexpr Kernels kernels = {"plain", copy_bytes, unpack_words, narrow_words, stats, sharpen,
                                      levels,  colour32,   colour24,     colour420,    blend};
  return kernels;
}

}  // namespace thermal::simd
