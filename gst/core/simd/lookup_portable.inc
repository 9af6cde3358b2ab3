// SPDX-License-Identifier: LGPL-2.1-or-later
// Table look-ups for highway.cpp where tables do not fit in registers. Plain loads do those faster than a
// gather does, or NEON's tbl and tbx, so only the work around them is in vectors.
namespace by_loads {

HWY_INLINE void look_up_levels(const uint16_t* words, uint8_t* to, size_t count, const LevelMap& map) {
  const V16 first = hn::Set(kD16, map.first);
  const V16 range = hn::Set(kD16, map.last - map.first);
  const uint8_t* table = map.table.data();
  // Indices are read, and levels written, four at a time, since loads and stores are what limits this.
  constexpr size_t kChunk = 64;
  HWY_ALIGN uint16_t index[kChunk];
  const size_t step = count >= kChunk ? kChunk : kBytes;
  THERMAL_COVER (at, count, step) {
    for (size_t i = 0; i < step; i += kWords)
      hn::Store(hn::Min(hn::SaturatedSub(hn::LoadU(kD16, words + at + i), first), range), kD16, index + i);
    for (size_t i = 0; i < step; i += 16) {
      std::array<uint32_t, 4> found;
#pragma GCC unroll 4
      for (size_t k = 0; k < 4; ++k) {
        const auto four = load<uint64_t>(reinterpret_cast<const uint8_t*>(index + i + 4 * k));
        found[k] = table[four & 0xFFFF] | table[four >> 16 & 0xFFFF] << 8 | table[four >> 32 & 0xFFFF] << 16 |
                   uint32_t{table[four >> 48]} << 24;
      }
#pragma GCC unroll 4
      for (size_t k = 0; k < 4; ++k) store(to + at + i + 4 * k, found[k]);
    }
  }
}

/// Use 128-bit vectors, because wider ones have no instruction that loads a single lane.
constexpr hn::CappedTag<uint32_t, 4> kPixels;
constexpr hn::Repartition<uint16_t, decltype(kPixels)> kPixelWords;
constexpr hn::Repartition<uint8_t, decltype(kPixels)> kPixelBytes;
constexpr size_t kPixelCount = hn::MaxLanes(kPixels);
using Pixels = hn::Vec<decltype(kPixels)>;

/// Returns indices[kAt]. Loads limit these loops, so one load fetches four indices.
template <size_t kAt, class Index>
HWY_INLINE size_t index_at(const Index* indices) {
  using Four = std::conditional_t<sizeof(Index) == 1, uint32_t, uint64_t>;
  const auto four = load<Four>(reinterpret_cast<const uint8_t*>(indices + kAt / 4 * 4));
  constexpr int kBits = 8 * sizeof(Index);
  if constexpr (kAt % 4 == 1)
    return static_cast<Index>(static_cast<uint32_t>(four) >> kBits);  // Needs no mask.
  return static_cast<Index>(four >> kAt % 4 * kBits);
}

/// The table's entries for every kStep-th index.
template <size_t kFirst, size_t kStep, class Index>
HWY_INLINE Pixels pixels_of(const Index* indices, const uint32_t* table) {
  const uint32_t first = table[index_at<kFirst>(indices)];
#if HWY_ARCH_X86
  Pixels pixels{_mm_cvtsi32_si128(static_cast<int>(first))};
#else
  Pixels pixels = hn::Set(kPixels, first);
#endif
  pixels = hn::InsertLane(pixels, 1, table[index_at<kFirst + kStep>(indices)]);
  pixels = hn::InsertLane(pixels, 2, table[index_at<kFirst + 2 * kStep>(indices)]);
  return hn::InsertLane(pixels, 3, table[index_at<kFirst + 3 * kStep>(indices)]);
}

/// Does kBytes pixels. With kSize 3, four bytes after the last pixel are written too.
template <size_t kSize, class Index>
HWY_INLINE void look_up_block(const Index* indices, uint8_t* to, const uint32_t* table) {
  HWY_ALIGN constexpr uint8_t kThreeOfFour[16] = {0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14};
  const auto three_of_four = hn::Load(kPixelBytes, kThreeOfFour);
#pragma GCC unroll 4
  for (size_t i = 0; i < kBytes; i += 16) {
    // Do all loads before the stores. The compiler cannot reorder them, and an in-order CPU would stall.
    const Pixels four[] = {pixels_of<0, 1>(indices + i, table), pixels_of<4, 1>(indices + i, table),
                           pixels_of<8, 1>(indices + i, table), pixels_of<12, 1>(indices + i, table)};
#pragma GCC unroll 4
    for (size_t k = 0; k < 4; ++k) {
      const auto bytes = hn::BitCast(kPixelBytes, four[k]);
      hn::StoreU(kSize == 4 ? bytes : hn::TableLookupBytes(bytes, three_of_four), kPixelBytes,
                 to + kSize * (i + 4 * k));
    }
  }
}

template <size_t kSize, class Index>
HWY_INLINE void look_up_packed(const Index* indices, uint8_t* to, size_t count, const uint32_t* table) {
  // The last, overlapping block is handled after the loop, to keep the loop as short as possible.
  const Index* const end = indices + count;
  for (const Index* last = end - count % kBytes; indices != last; indices += kBytes, to += kSize * kBytes)
    look_up_block<kSize>(indices, to, table);
  if (indices != end) look_up_block<kSize>(end - kBytes, to - kSize * (kBytes - count % kBytes), table);
}

/// Returns how many pixels it did. The plain kernel must do the rest.
template <class Index>
HWY_INLINE size_t look_up_24(const Index* indices, uint8_t* to, size_t count, const uint32_t* table) {
  const size_t most = count >= kBytes + 2 ? count - 2 : 0;
  look_up_packed<3>(indices, to, most, table);
  return most;
}

/// Every other pair of columns: luma in the low half of each lane, and chroma in the high half.
struct Pairs {
  hn::Vec<decltype(kPixelBytes)> upper_luma, lower_luma, chroma;
};

template <size_t kFirst, class Index>
HWY_INLINE Pairs pairs_of(const Index* upper, const Index* lower, const uint32_t* table) {
  const auto upper_left = hn::BitCast(kPixelBytes, pixels_of<kFirst, 4>(upper, table));
  const auto upper_right = hn::BitCast(kPixelBytes, pixels_of<kFirst + 1, 4>(upper, table));
  const auto lower_left = hn::BitCast(kPixelBytes, pixels_of<kFirst, 4>(lower, table));
  const auto lower_right = hn::BitCast(kPixelBytes, pixels_of<kFirst + 1, 4>(lower, table));
  return {
      hn::OddEven(upper_right, upper_left), hn::OddEven(lower_right, lower_left),
      hn::AverageRound(hn::AverageRound(upper_left, lower_left), hn::AverageRound(upper_right, lower_right))};
}

/// 16 columns. Each vector takes every fourth pixel, so that Y Y U V entries fall into place by blends.
template <class Index>
HWY_INLINE void look_up_420_block(const Index* upper, const Index* lower, const Rows420& to, size_t at,
                                  const uint32_t* table) {
  const auto words = [](auto vector) HWY_ATTR { return hn::BitCast(kPixelWords, vector); };
  const auto quads = [](auto vector) HWY_ATTR { return hn::BitCast(kPixels, vector); };
  const auto bytes = [](auto vector) HWY_ATTR { return hn::BitCast(kPixelBytes, vector); };
  const hn::Half<decltype(kPixelBytes)> half;
  const Pairs first = pairs_of<0>(upper + at, lower + at, table);
  const Pairs second = pairs_of<2>(upper + at, lower + at, table);
  const auto store_luma = [&](auto left, auto right, uint8_t* row) HWY_ATTR {
    hn::StoreU(bytes(hn::OddEven(words(hn::ShiftLeft<16>(quads(right))), words(left))), kPixelBytes,
               row + at);
  };
  store_luma(first.upper_luma, second.upper_luma, to.y[0]);
  store_luma(first.lower_luma, second.lower_luma, to.y[1]);
  const auto chroma =
      bytes(hn::OddEven(words(second.chroma), words(hn::ShiftRight<16>(quads(first.chroma)))));
  if (to.v == nullptr) {
    hn::StoreU(chroma, kPixelBytes, to.u + at);
  } else {
    hn::StoreU(hn::LowerHalf(half, hn::ConcatEven(kPixelBytes, chroma, chroma)), half, to.u + at / 2);
    hn::StoreU(hn::LowerHalf(half, hn::ConcatOdd(kPixelBytes, chroma, chroma)), half, to.v + at / 2);
  }
}

/// `count` is even.
template <class Index>
HWY_INLINE void look_up_420(const Index* upper, const Index* lower, Rows420 to, size_t count,
                            const uint32_t* table) {
  constexpr size_t kStep = 4 * kPixelCount;
  for (size_t at = 0, whole = count - count % kStep; at != whole; at += kStep)
    look_up_420_block(upper, lower, to, at, table);
  if (count % kStep != 0) look_up_420_block(upper, lower, to, count - kStep, table);
}

HWY_INLINE void look_up_quads(const uint8_t* levels, uint8_t* to, size_t count, const ColourTable& table) {
  look_up_packed<4>(levels, to, count, table.packed.data());
}

HWY_INLINE void look_up_triples(const uint8_t* levels, uint8_t* to, size_t count, const ColourTable& table) {
  const size_t done = look_up_24(levels, to, count, table.packed.data());
  plain().colour24(levels + done, to + 3 * done, count - done, table);
}

HWY_INLINE void look_up_planes(const uint8_t* upper, const uint8_t* lower, Rows420 to, size_t count,
                               const ColourTable& table) {
  look_up_420(upper, lower, to, count, table.doubled.data());
}

void expand(const uint8_t* levels, uint32_t* to, size_t count, const uint32_t* entries) {
  if (count < kBytes) return plain().expand(levels, to, count, entries);
  look_up_packed<4>(levels, reinterpret_cast<uint8_t*>(to), count, entries);
}

void paint32(const uint16_t* words, uint8_t* to, size_t count, const uint32_t* pixels) {
  if (count < kBytes) return plain().paint32(words, to, count, pixels);
  look_up_packed<4>(words, to, count, pixels);
}

void paint24(const uint16_t* words, uint8_t* to, size_t count, const uint32_t* pixels) {
  const size_t done = look_up_24(words, to, count, pixels);
  plain().paint24(words + done, to + 3 * done, count - done, pixels);
}

void paint420(const uint16_t* upper, const uint16_t* lower, const Rows420& to, size_t count,
              const uint32_t* pixels) {
  const size_t even = count < kBytes ? 0 : count & ~size_t{1};
  look_up_420(upper, lower, to, even, pixels);
  if (even < count) plain().paint420(upper + even, lower + even, to.from(even), count - even, pixels);
}

}  // namespace by_loads
