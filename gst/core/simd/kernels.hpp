// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "base/plane.hpp"

// The loops that touch every pixel, mostly one row at a time. No pointer needs more alignment than its
// type's.
namespace thermal::simd {

/// A checksum for detecting a repeated frame. Only digests made by the same kernels can be compared.
struct Digest {
  alignas(64) std::array<uint32_t, 16> sums{};
  alignas(64) std::array<uint32_t, 16> sums_of_sums{};
  bool operator==(const Digest&) const = default;
};

/// Input lines to split, each with image bytes to copy and then words to unpack. Either part may be empty.
struct LineSplit {
  const uint8_t* from = nullptr;
  ptrdiff_t stride = 0;
  int lines = 0;
  size_t bytes = 0;  ///< From the start of each line.
  Plane bytes_to;
  size_t words_at = 0;
  size_t words = 0;
  Plane words_to;  ///< If its data is null, the words only go into the digest.
  int shift = 0;
  uint16_t mask = UINT16_MAX;
  std::optional<int> narrowing;  ///< If set, each of the bytes comes from a word, as by narrow_words.
};

/// One share of a word with its bits in another order: (word << left >> right) & mask. One shift is 0.
struct BitMove {
  int left;
  int right;
  uint16_t mask;
};

struct Stats {
  uint16_t min = UINT16_MAX;
  uint16_t max = 0;
  uint64_t sum = 0;
  bool operator==(const Stats&) const = default;
};

/// A straight curve in 16-bit fixed point. Its input is the word minus LevelMap::first.
struct Ramp {
  int shift;
  uint16_t gain_high;  ///< With gain_low: levels per shifted word, as a 32-bit binary fraction.
  uint16_t gain_low;
  uint16_t half_bias;  ///< The fraction of the first word's level, in 15 bits.
  int16_t offset;      ///< Its whole part.

  /// One level, in the unit of `half_bias`.
  static constexpr int kOne = 1 << 15;
  /// A word's level is offset + (half_bias + this) / kOne, clamped to 0..255.
  [[nodiscard]] int rise(int above_first) const {
    const uint32_t x = above_first << shift;
    return static_cast<int>((x * gain_high + (x * gain_low >> 16) + 1) / 2) + 1;
  }
};

/// A rising curve from words to the levels 0..255, in each form that some kernel is fastest with.
struct LevelMap {
  /// Level = table[clamp(word, first, last) - first]. The table has at least kMinTable entries.
  uint16_t first = 0;
  uint16_t last = 0;
  std::vector<uint8_t> table;
  static constexpr size_t kMinTable = 1024;
  /// Set only if a Ramp gives exactly the same levels as the table.
  std::optional<Ramp> ramp;

  [[nodiscard]] bool is_short() const { return last - first < static_cast<int>(kMinTable); }
  [[nodiscard]] bool is_simple() const { return ramp || is_short(); }
};

/// The colour of each level, as three components in the order of the output: B G R, R G B or Y U V.
struct ColourTable {
  alignas(64) std::array<std::array<uint8_t, 256>, 3> components{};
  alignas(64) std::array<uint32_t, 256> packed{};   ///< The components and 0xFF, in memory order.
  alignas(64) std::array<uint32_t, 256> doubled{};  ///< The first component twice, then the others.
  /// Use non-temporal stores, because the output is too large for the cache.
  bool bypass_cache = false;

  void set(size_t level, const std::array<uint8_t, 3>& colour) {
    for (size_t i = 0; i < colour.size(); ++i) components[i][level] = colour[i];
    const uint32_t three = colour[0] | colour[1] << 8 | colour[2] << 16;
    packed[level] = three | 0xFF000000;
    doubled[level] = three << 8 | colour[0];
  }
};

/// Two rows of a 4:2:0 picture and their row of chroma. For NV12, `v` is null and `u` takes both.
struct Rows420 {
  std::array<uint8_t*, 2> y;
  uint8_t* u;
  uint8_t* v;

  /// The part from this even column on.
  [[nodiscard]] Rows420 from(size_t x) const {
    return {{y[0] + x, y[1] + x}, u + (v != nullptr ? x / 2 : x), v != nullptr ? v + x / 2 : nullptr};
  }
};

struct BlendRows {
  const uint8_t* keep;
  const uint8_t* add;
  size_t stride;
};

/// The largest number of words whose sum always fits in 32 bits.
constexpr int kStatsPixels = 65536;

using Neighbours = std::array<const uint16_t*, 8>;

using Weights = std::array<int16_t, 4>;
constexpr int kWholeWeight = 64;
using FourRows = std::array<const uint8_t*, 4>;

struct Kernels {
  const char* name;
  /// Small tables fit in registers. `levels` and `colour…` then beat `paint…` for a map that is_simple().
  bool has_register_tables;

  /// Each word becomes (word >> shift) & mask, which is also added to the digest.
  void (*split_lines)(const LineSplit& split, Digest& digest);
  /// to = the low byte of (word >> shift).
  void (*narrow_words)(const uint8_t* from, uint8_t* to, size_t count, int shift);
  /// Makes UYVY of `count` pixels of NV16, or with `is_nv61` of that.
  void (*join_planes)(const uint8_t* luma, const uint8_t* chroma, uint8_t* to, size_t count, bool is_nv61);
  /// Each of `count` words becomes the sum of its moves.
  void (*move_bits)(const uint8_t* from, uint8_t* to, size_t count, std::span<const BitMove> moves);
  /// Converts the first row of `grey` to 16-bit words.
  void (*widen)(const GreyPlane& grey, uint16_t* to);

  /// Fastest for up to kStatsPixels at a time.
  Stats (*stats)(const AnyPlane& picture);
  /// Adds gain / 8192 times the sum of a pixel's differences from its neighbours. A difference counts in
  /// full up to `limit` (at most 1023), then less, and from twice that not at all.
  void (*add_detail)(const uint16_t* words, const Neighbours& neighbours, uint16_t* to, size_t count,
                     uint16_t limit, uint16_t gain);
  /// Adds gain / 4096 times a pixel's difference from its blurred neighbours (opposite pairs, nearest first).
  /// The change is at most the 3x3 area's range minus `floor`, and the result stays within that range.
  void (*sharpen)(const uint16_t* words, const Neighbours& neighbours, uint16_t* to, size_t count,
                  uint16_t floor, uint16_t gain);
  /// Adds gain / 32768 times the sum of the neighbours' differences from a pixel, rounded. A difference of
  /// more than `limit` (at most 1023) is an edge, and does not count. Differences wrap round as words do.
  void (*smooth)(const uint16_t* words, const Neighbours& neighbours, uint16_t* to, size_t count,
                 uint16_t limit, uint16_t gain);
  /// Mixes a row into `past`, which keeps a share of keep / 32768. A change counts as noise in full up to
  /// `limit` (at most 1023), then less, and from twice that the row replaces the past.
  void (*mix_with_past)(const uint16_t* words, uint16_t* past, size_t count, uint16_t limit, uint16_t keep);
  /// The weighted sum of four rows, clamped between the values of the two middle rows.
  void (*interpolate)(const FourRows& rows, uint8_t* to, size_t count, const Weights& weights);
  /// Interleaves `rows` consecutive rows of `count` bytes each: to[i * rows + r] = from[r * count + i].
  void (*interleave)(const uint8_t* from, size_t rows, uint8_t* to, size_t count);
  void (*levels)(const uint16_t* words, uint8_t* to, size_t count, const LevelMap& map);

  void (*colour32)(const uint8_t* levels, uint8_t* to, size_t count, const ColourTable& table);
  void (*colour24)(const uint8_t* levels, uint8_t* to, size_t count, const ColourTable& table);
  /// Chroma is the mean of each pair of rows, then of each pair of columns, both rounded up.
  void (*colour420)(const uint8_t* upper, const uint8_t* lower, const Rows420& to, size_t count,
                    const ColourTable& table);
  /// to = entries[level], of which there are 256. This fills the tables for the next three.
  void (*expand)(const uint8_t* levels, uint32_t* to, size_t count, const uint32_t* entries);
  /// Like `colour…`, but from words. `pixels` has 65536 entries, in the `packed` form (`doubled` for 4:2:0).
  void (*paint32)(const uint16_t* words, uint8_t* to, size_t count, const uint32_t* pixels);
  void (*paint24)(const uint16_t* words, uint8_t* to, size_t count, const uint32_t* pixels);
  void (*paint420)(const uint16_t* upper, const uint16_t* lower, const Rows420& to, size_t count,
                   const uint32_t* pixels);
  /// to = add + to * (keep + 1) / 256, where add + keep <= 255.
  void (*blend)(const BlendRows& from, const Plane& to, size_t count, int rows);
};

/// Plain C++, the reference for all others.
const Kernels& plain();
/// The SIMD kernel sets that this CPU supports, the fastest first.
std::vector<const Kernels*> vectorised();
/// The fastest, or the one that the environment variable GST_THERMAL_SIMD names. Any other name gives
/// plain().
const Kernels& best();

}  // namespace thermal::simd
