// SPDX-License-Identifier: LGPL-2.1-or-later
#include <algorithm>

#include "base/bytes.hpp"
#include "simd/kernels.hpp"

namespace thermal::simd {
namespace {

void narrow_words(const uint8_t* from, uint8_t* to, size_t count, int shift) {
  for (size_t i = 0; i < count; ++i) to[i] = static_cast<uint8_t>(load<uint16_t>(from + 2 * i) >> shift);
}

void split_lines(const LineSplit& split, Digest& digest) {
  const LineSplit own = split;  // A local copy, which the compiler knows that stores cannot alias.
  uint32_t sum = digest.sums[0];
  uint32_t sum_of_sums = digest.sums_of_sums[0];
  for (int y = 0; y < own.lines; ++y) {
    const uint8_t* line = own.from + y * own.stride;
    if (own.narrowing) {
      narrow_words(line, own.bytes_to.row(y), own.bytes, *own.narrowing);
    } else if (own.bytes != 0) {
      std::memcpy(own.bytes_to.row(y), line, own.bytes);
    }
    uint8_t* to = own.words_to.row(y);
    for (size_t i = 0; i < own.words; ++i) {
      const auto word =
          static_cast<uint16_t>((load<uint16_t>(line + own.words_at + 2 * i) >> own.shift) & own.mask);
      if (to != nullptr) store(to + 2 * i, word);
      sum += word;
      sum_of_sums += sum;
    }
  }
  digest.sums[0] = sum;
  digest.sums_of_sums[0] = sum_of_sums;
}

void widen(const GreyPlane& grey, uint16_t* to) {
  for (int x = 0; x < grey.width; ++x) to[x] = grey.at(x, 0);
}

Stats stats(const AnyPlane& picture) {
  return picture.visit([](const auto& plane) {
    Stats all;
    for (int y = 0; y < plane.height; ++y) {
      for (int x = 0; x < plane.width; ++x) {
        const uint16_t word = plane.at(x, y);
        all = {std::min(all.min, word), std::max(all.max, word), all.sum + word};
      }
    }
    return all;
  });
}

void add_detail(const uint16_t* words, const Neighbours& neighbours, uint16_t* to, size_t count,
                uint16_t limit, uint16_t gain) {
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

void sharpen(const uint16_t* words, const Neighbours& neighbours, uint16_t* to, size_t count, uint16_t floor,
             uint16_t gain) {
  for (size_t i = 0; i < count; ++i) {
    const int centre = words[i];
    int low = centre;
    int high = centre;
    for (const uint16_t* neighbour : neighbours) {
      low = std::min<int>(low, neighbour[i]);
      high = std::max<int>(high, neighbour[i]);
    }
    // Rounding up, down and up again leaves next to no bias.
    const auto pair = [&](size_t first) { return (neighbours[first][i] + neighbours[first + 1][i] + 1) / 2; };
    const int blurred = ((pair(0) + pair(2)) / 2 + (pair(4) + pair(6)) / 2 + 1) / 2;
    const int step =
        std::min(std::min(std::abs(centre - blurred), 4095) * gain / 4096, std::max(0, high - low - floor));
    to[i] = static_cast<uint16_t>(std::clamp(centre > blurred ? centre + step : centre - step, low, high));
  }
}

/// value * gain / 32768, with halves rounded away from 0.
int scaled(int value, int gain) {
  const int size = ((4 * std::abs(value) * gain >> 16) + 1) / 2;
  return value < 0 ? -size : size;
}

void smooth(const uint16_t* words, const Neighbours& neighbours, uint16_t* to, size_t count, uint16_t limit,
            uint16_t gain) {
  for (size_t i = 0; i < count; ++i) {
    int sum = 0;
    for (const uint16_t* neighbour : neighbours) {
      const auto difference = static_cast<int16_t>(neighbour[i] - words[i]);
      if (std::abs(difference) <= limit) sum += difference;
    }
    to[i] = static_cast<uint16_t>(std::clamp(words[i] + scaled(sum, gain), 0, int{UINT16_MAX}));
  }
}

void mix_with_past(const uint16_t* words, uint16_t* past, size_t count, uint16_t limit, uint16_t keep) {
  for (size_t i = 0; i < count; ++i) {
    const int change = past[i] - words[i];
    const int noise = std::min(std::abs(change), std::max(2 * limit - std::abs(change), 0));
    past[i] = static_cast<uint16_t>(words[i] + scaled(change < 0 ? -noise : noise, keep));
  }
}

void interpolate(const FourRows& rows, uint8_t* to, size_t count, const Weights& weights) {
  for (size_t i = 0; i < count; ++i) {
    int sum = kWholeWeight / 2;
    for (size_t row = 0; row < rows.size(); ++row) sum += weights[row] * rows[row][i];
    to[i] = static_cast<uint8_t>(std::clamp<int>(sum / kWholeWeight, std::min(rows[1][i], rows[2][i]),
                                                 std::max(rows[1][i], rows[2][i])));
  }
}

void join_planes(const uint8_t* luma, const uint8_t* chroma, uint8_t* to, size_t count, bool is_nv61) {
  for (size_t i = 0; i < count; ++i) {
    to[2 * i] = chroma[is_nv61 ? std::min(i ^ 1, count - 1) : i];
    to[2 * i + 1] = luma[i];
  }
}

void move_bits(const uint8_t* from, uint8_t* to, size_t count, std::span<const BitMove> moves) {
  for (size_t i = 0; i < count; ++i) {
    const auto word = load<uint16_t>(from + 2 * i);
    uint16_t moved = 0;
    for (const BitMove& move : moves) moved |= word << move.left >> move.right & move.mask;
    store(to + 2 * i, moved);
  }
}

void interleave(const uint8_t* from, size_t rows, uint8_t* to, size_t count) {
  for (size_t row = 0; row < rows; ++row) {
    for (size_t i = 0; i < count; ++i) to[i * rows + row] = from[row * count + i];
  }
}

void levels(const uint16_t* words, uint8_t* to, size_t count, const LevelMap& map) {
  const uint8_t* table = map.table.data();
  const uint16_t first = map.first;
  const uint16_t last = map.last;
  for (size_t i = 0; i < count; ++i) to[i] = table[std::clamp(words[i], first, last) - first];
}

/// With kSize 3, each pixel's fourth byte is overwritten by the next.
template <size_t kSize, class Index>
void paint(const Index* indices, uint8_t* to, size_t count, const uint32_t* pixels) {
  // Load a whole block, then store it. The compiler cannot reorder these, and an in-order CPU would stall.
  constexpr size_t kBlock = 8;
  for (; count >= kBlock + 4 - kSize; count -= kBlock, indices += kBlock, to += kSize * kBlock) {
    std::array<uint32_t, kBlock> block;
#pragma GCC unroll 8
    for (size_t i = 0; i < kBlock; ++i) block[i] = pixels[indices[i]];
#pragma GCC unroll 8
    for (size_t i = 0; i < kBlock; ++i) store(to + kSize * i, block[i]);
  }
  for (size_t i = 0; i < count; ++i) std::memcpy(to + kSize * i, &pixels[indices[i]], kSize);
}

template <class Index>
void paint420(const Index* upper, const Index* lower, const Rows420& to, size_t count,
              const uint32_t* pixels) {
  const auto mean = [](uint32_t a, uint32_t b) { return ((a & 0xFF) + (b & 0xFF) + 1) / 2; };
  for (size_t left = 0; left < count; left += 2) {
    const size_t right = std::min(left + 1, count - 1);
    const std::array four{pixels[upper[left]], pixels[lower[left]], pixels[upper[right]],
                          pixels[lower[right]]};
    const auto chroma = [&](int shift) {
      return static_cast<uint8_t>(
          mean(mean(four[0] >> shift, four[1] >> shift), mean(four[2] >> shift, four[3] >> shift)));
    };
    for (size_t row = 0; row < 2; ++row) {
      to.y[row][left] = static_cast<uint8_t>(four[row]);
      to.y[row][right] = static_cast<uint8_t>(four[2 + row]);
    }
    to.u[to.v != nullptr ? left / 2 : left] = chroma(16);
    (to.v != nullptr ? to.v[left / 2] : to.u[left + 1]) = chroma(24);
  }
}

void colour32(const uint8_t* levels, uint8_t* to, size_t count, const ColourTable& table) {
  paint<4>(levels, to, count, table.packed.data());
}

void colour24(const uint8_t* levels, uint8_t* to, size_t count, const ColourTable& table) {
  paint<3>(levels, to, count, table.packed.data());
}

void colour420(const uint8_t* upper, const uint8_t* lower, const Rows420& to, size_t count,
               const ColourTable& table) {
  paint420(upper, lower, to, count, table.doubled.data());
}

void expand(const uint8_t* levels, uint32_t* to, size_t count, const uint32_t* entries) {
  paint<4>(levels, reinterpret_cast<uint8_t*>(to), count, entries);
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
  static constexpr Kernels kernels = {"plain",
                                      false,
                                      split_lines,
                                      narrow_words,
                                      join_planes,
                                      move_bits,
                                      widen,
                                      stats,
                                      add_detail,
                                      sharpen,
                                      smooth,
                                      mix_with_past,
                                      interpolate,
                                      interleave,
                                      levels,
                                      colour32,
                                      colour24,
                                      colour420,
                                      expand,
                                      paint<4, uint16_t>,
                                      paint<3, uint16_t>,
                                      paint420<uint16_t>,
                                      blend};
  return kernels;
}

}  // namespace thermal::simd
