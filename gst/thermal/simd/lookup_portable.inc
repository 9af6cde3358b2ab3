// SPDX-License-Identifier: LGPL-2.1-or-later
// Table look-ups for highway.cpp where tables do not fit in registers. Plain loads do those as fast as a
// gather does, so only the work around them is in vectors.

HWY_INLINE void look_up_levels(const uint16_t* words, uint8_t* to, size_t count, const LevelMap& map) {
  const V16 first = hn::Set(kD16, map.first);
  const V16 range = hn::Set(kD16, map.last - map.first);
  const uint8_t* table = map.table.data();
  HWY_ALIGN uint16_t index[kWords];
  THERMAL_COVER (at, count, kWords) {
    hn::Store(hn::Min(hn::SaturatedSub(hn::LoadU(kD16, words + at), first), range), kD16, index);
#pragma GCC unroll 32
    for (size_t i = 0; i < kWords; ++i) to[at + i] = table[index[i]];
  }
}

HWY_INLINE V32 quads_of(const uint8_t* levels, const uint32_t* packed) {
  return hn::GatherIndex(kD32, packed,
                         hn::PromoteTo(kDi32, hn::LoadU(hn::Rebind<uint8_t, decltype(kD32)>(), levels)));
}

HWY_INLINE void look_up_quads(const uint8_t* levels, uint8_t* to, size_t count, const ColourTable& table) {
  THERMAL_COVER (at, count, kQuads)
    hn::StoreU(hn::BitCast(kD8, quads_of(levels + at, table.packed.data())), kD8, to + 4 * at);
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
