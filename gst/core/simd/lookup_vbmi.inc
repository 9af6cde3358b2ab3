// SPDX-License-Identifier: LGPL-2.1-or-later
// Table look-ups for highway.cpp with AVX-512 VBMI, which finds 64 bytes in a table of 128 with one
// instruction. Highway 1.0 has no operation for that, so these use intrinsics.
namespace in_registers {

// NOLINTBEGIN(portability-simd-intrinsics)

/// 256 bytes in four registers.
class ByteTable {
 public:
  HWY_INLINE explicit ByteTable(const uint8_t* bytes)
      : a_(_mm512_loadu_si512(bytes)),
        b_(_mm512_loadu_si512(bytes + 64)),
        c_(_mm512_loadu_si512(bytes + 128)),
        d_(_mm512_loadu_si512(bytes + 192)) {}

  [[nodiscard]] HWY_INLINE V8 of(V8 index) const {
    return V8{_mm512_mask_blend_epi8(_mm512_movepi8_mask(index.raw),
                                     _mm512_permutex2var_epi8(a_, index.raw, b_),
                                     _mm512_permutex2var_epi8(c_, index.raw, d_))};
  }

 private:
  __m512i a_, b_, c_, d_;
};

struct Components {
  V8 first, second, third;
};

class Colours {
 public:
  HWY_INLINE explicit Colours(const ColourTable& table)
      : first_(table.components[0].data()),
        second_(table.components[1].data()),
        third_(table.components[2].data()) {}

  [[nodiscard]] HWY_INLINE Components of(V8 levels) const {
    return {first_.of(levels), second_.of(levels), third_.of(levels)};
  }
  [[nodiscard]] HWY_INLINE Components of(const uint8_t* levels) const { return of(hn::LoadU(kD8, levels)); }

 private:
  ByteTable first_, second_, third_;
};

HWY_INLINE void look_up_quads(const uint8_t* levels, uint8_t* to, size_t count, const ColourTable& table) {
  const Colours colours(table);
  const bool bypass_cache = table.bypass_cache;
  const __m512i opaque = _mm512_set1_epi8(-1);
  // Unpacking works within 128-bit blocks. Shuffling the levels beforehand makes up for that.
  const auto across_blocks =
      hn::IndicesFromVec(kD32, V32{_mm512_setr_epi32(0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15)});
  THERMAL_COVER (at, count, kBytes) {
    const Components some = colours.of(hn::BitCast(
        kD8, hn::TableLookupLanes(hn::BitCast(kD32, hn::LoadU(kD8, levels + at)), across_blocks)));
    const __m512i front_low = _mm512_unpacklo_epi8(some.first.raw, some.second.raw);
    const __m512i front_high = _mm512_unpackhi_epi8(some.first.raw, some.second.raw);
    const __m512i back_low = _mm512_unpacklo_epi8(some.third.raw, opaque);
    const __m512i back_high = _mm512_unpackhi_epi8(some.third.raw, opaque);
    const __m512i pixels[] = {
        _mm512_unpacklo_epi16(front_low, back_low), _mm512_unpackhi_epi16(front_low, back_low),
        _mm512_unpacklo_epi16(front_high, back_high), _mm512_unpackhi_epi16(front_high, back_high)};
    uint8_t* out = to + 4 * at;
    if (bypass_cache && reinterpret_cast<uintptr_t>(out) % kBytes == 0) {
#pragma GCC unroll 4
      for (int i = 0; i < 4; ++i) _mm512_stream_si512(reinterpret_cast<__m512i*>(out) + i, pixels[i]);
    } else {
#pragma GCC unroll 4
      for (int i = 0; i < 4; ++i) _mm512_storeu_si512(out + i * kBytes, pixels[i]);
    }
  }
  if (bypass_cache) _mm_sfence();
}

/// For a range of up to kPages * 256 words: looks in each page, and keeps the right one.
template <int kPages>
HWY_INLINE void levels_by_pages(const uint16_t* words, uint8_t* to, size_t count, const LevelMap& map) {
  const V16 first = hn::Set(kD16, map.first);
  const V16 range = hn::Set(kD16, map.last - map.first);
  const uint8_t* table = map.table.data();
  const ByteTable pages[] = {ByteTable(table), ByteTable(table + 256), ByteTable(table + 512),
                             ByteTable(table + 768)};
  const V8 evens = hn::Add(hn::Iota(kD8, 0), hn::Iota(kD8, 0));
  const V8 odds = hn::Add(evens, hn::Set(kD8, 1));
  THERMAL_COVER (at, count, kBytes) {
    const V16 front = hn::Min(hn::SaturatedSub(hn::LoadU(kD16, words + at), first), range);
    const V16 back = hn::Min(hn::SaturatedSub(hn::LoadU(kD16, words + at + kWords), first), range);
    const V8 index{_mm512_permutex2var_epi8(front.raw, evens.raw, back.raw)};
    const V8 page{_mm512_permutex2var_epi8(front.raw, odds.raw, back.raw)};
    V8 found = pages[0].of(index);
#pragma GCC unroll 4
    for (int i = 1; i < kPages; ++i)
      found = hn::IfThenElse(hn::Eq(page, hn::Set(kD8, i)), pages[i].of(index), found);
    hn::StoreU(found, kD8, to + at);
  }
}

/// Only for a map that is_short(). For longer tables, this method is no faster than plain loads.
HWY_INLINE void look_up_levels(const uint16_t* words, uint8_t* to, size_t count, const LevelMap& map) {
  switch ((map.last - map.first) / 256) {
    case 0:
      return levels_by_pages<1>(words, to, count, map);
    case 1:
      return levels_by_pages<2>(words, to, count, map);
    case 2:
      return levels_by_pages<3>(words, to, count, map);
    default:
      return levels_by_pages<4>(words, to, count, map);
  }
}

// NOLINTEND(portability-simd-intrinsics)

HWY_INLINE void look_up_triples(const uint8_t* levels, uint8_t* to, size_t count, const ColourTable& table) {
  const Colours colours(table);
  THERMAL_COVER (at, count, kBytes) {
    const Components some = colours.of(levels + at);
    hn::StoreInterleaved3(some.first, some.second, some.third, kD8, to + 3 * at);
  }
}

/// The mean of each two columns of the two rows, in the low bytes of words.
HWY_INLINE V16 subsample(V8 upper, V8 lower) {
  const V16 pairs = hn::BitCast(kD16, hn::AverageRound(upper, lower));
  return hn::AverageRound(hn::And(pairs, hn::Set(kD16, 0xFF)), hn::ShiftRight<8>(pairs));
}

/// `count` is even.
HWY_INLINE void look_up_planes(const uint8_t* upper, const uint8_t* lower, Rows420 to, size_t count,
                               const ColourTable& table) {
  const Colours colours(table);
  const hn::Half<decltype(kD8)> half;
  THERMAL_COVER (at, count, kBytes) {
    const Components above = colours.of(upper + at);
    const Components below = colours.of(lower + at);
    hn::StoreU(above.first, kD8, to.y[0] + at);
    hn::StoreU(below.first, kD8, to.y[1] + at);
    const V16 u = subsample(above.second, below.second);
    const V16 v = subsample(above.third, below.third);
    if (to.v == nullptr) {
      hn::StoreU(hn::BitCast(kD8, hn::Or(u, hn::ShiftLeft<8>(v))), kD8, to.u + at);
    } else {
      const V8 both = low_bytes(u, v);
      hn::StoreU(hn::LowerHalf(half, both), half, to.u + at / 2);
      hn::StoreU(hn::UpperHalf(half, both), half, to.v + at / 2);
    }
  }
}

}  // namespace in_registers
