// SPDX-License-Identifier: LGPL-2.1-or-later
// Table look-ups for highway.cpp where tables do not fit in registers. Plain loads do those as fast as a
// gather does, so only the work around them is in vectors.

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
#pragma GCC unroll 4
    for (size_t i = 0; i < step; i += 4) {
      const auto four = load<uint64_t>(reinterpret_cast<const uint8_t*>(index + i));
      store<uint32_t>(to + at + i, table[four & 0xFFFF] | table[four >> 16 & 0xFFFF] << 8 |
                                       table[four >> 32 & 0xFFFF] << 16 | uint32_t{table[four >> 48]} << 24);
    }
  }
}

HWY_INLINE V32 quads_of(const uint8_t* levels, const uint32_t* packed) {
  return hn::GatherIndex(kD32, packed,
                         hn::PromoteTo(kDi32, hn::LoadU(hn::Rebind<uint8_t, decltype(kD32)>(), levels)));
}

HWY_INLINE void look_up_quads(const uint8_t* levels, uint8_t* to, size_t count, const ColourTable& table) {
  const uint32_t* packed = table.packed.data();
  THERMAL_COVER (at, count, 8) {
#pragma GCC unroll 4
    for (size_t i = at; i < at + 8; i += 2)
      store(to + 4 * i, packed[levels[i]] | uint64_t{packed[levels[i + 1]]} << 32);
  }
}

struct Components {
  V8 first, second, third;
};

class Colours {
 public:
  HWY_INLINE explicit Colours(const ColourTable& table) : packed_(table.packed.data()) {}

  [[nodiscard]] HWY_INLINE Components of(const uint8_t* levels) const {
    const V8 a = hn::BitCast(kD8, quads_of(levels, packed_));
    const V8 b = hn::BitCast(kD8, quads_of(levels + kQuads, packed_));
    const V8 c = hn::BitCast(kD8, quads_of(levels + 2 * kQuads, packed_));
    const V8 d = hn::BitCast(kD8, quads_of(levels + 3 * kQuads, packed_));
    const V8 front = hn::ConcatEven(kD8, b, a);
    const V8 back = hn::ConcatEven(kD8, d, c);
    return {hn::ConcatEven(kD8, back, front),
            hn::ConcatEven(kD8, hn::ConcatOdd(kD8, d, c), hn::ConcatOdd(kD8, b, a)),
            hn::ConcatOdd(kD8, back, front)};
  }

 private:
  const uint32_t* packed_;
};
