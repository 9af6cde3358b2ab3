// SPDX-License-Identifier: LGPL-2.1-or-later
// The vectors of lookup_windows.inc with NEON, which finds 16 bytes in three pieces with one instruction.
// Highway 1.0 has no word for that, so these are intrinsics.

struct Offsets {
  uint8x16_t left, right;
};

/// Its products take longer than loads do.
constexpr bool kTakesRamp = false;

HWY_INLINE Offsets offsets_from(const uint8_t* levels, unsigned least) {
  const uint8x16_t all = vdupq_n_u8(least);
  return {vld1q_u8(levels) - all, vld1q_u8(levels + kRun / 2) - all};
}

HWY_INLINE Offsets offsets_from(const uint16_t* words, unsigned least) {
  const uint16x8_t all = vdupq_n_u16(least);
  const uint16x8_t quarters[] = {vld1q_u16(words) - all, vld1q_u16(words + 8) - all,
                                 vld1q_u16(words + 16) - all, vld1q_u16(words + 24) - all};
  return {vqmovn_high_u16(vqmovn_u16(quarters[0]), quarters[1]),
          vqmovn_high_u16(vqmovn_u16(quarters[2]), quarters[3])};
}

HWY_INLINE Offsets larger(Offsets upper, Offsets lower) {
  return {vmaxq_u8(upper.left, lower.left), vmaxq_u8(upper.right, lower.right)};
}

HWY_INLINE bool all_below(Offsets offsets, unsigned limit) {
  return vmaxvq_u8(vmaxq_u8(offsets.left, offsets.right)) < limit;
}

template <unsigned kPieces, bool kPacked, class Table>
HWY_INLINE void store_quads(const Table& table, size_t start, Offsets offsets, uint8_t* to) {
  static_assert(kPieces == 3);
  const uint8x16x3_t first = vld1q_u8_x3(&table.components[0][start]);
  const uint8x16x3_t second = vld1q_u8_x3(&table.components[1][start]);
  const uint8x16x3_t third = vld1q_u8_x3(&table.components[2][start]);
  const auto quads = [&](uint8x16_t half) THERMAL_INLINED {
    return uint8x16x4_t{vqtbl3q_u8(first, half), vqtbl3q_u8(second, half), vqtbl3q_u8(third, half),
                        vdupq_n_u8(0xFF)};
  };
  vst4q_u8(to, quads(offsets.left));
  vst4q_u8(to + 2 * kRun, quads(offsets.right));
}

template <unsigned kPieces, bool kPacked, class Table>
HWY_INLINE void store_planes(const Table& table, size_t start, Offsets upper, Offsets lower,
                             const Rows420& to, size_t at) {
  static_assert(kPieces == 3);
  const auto chroma = [&](size_t component) THERMAL_INLINED {
    const uint8x16x3_t window = vld1q_u8_x3(&table.components[component][start]);
    const uint8x16_t left = vrhaddq_u8(vqtbl3q_u8(window, upper.left), vqtbl3q_u8(window, lower.left));
    const uint8x16_t right = vrhaddq_u8(vqtbl3q_u8(window, upper.right), vqtbl3q_u8(window, lower.right));
    return vrhaddq_u8(vuzp1q_u8(left, right), vuzp2q_u8(left, right));
  };
  const uint8x16_t u = chroma(1);
  const uint8x16_t v = chroma(2);
  const uint8x16x3_t luma = vld1q_u8_x3(&table.components[0][start]);
  vst1q_u8(to.y[0] + at, vqtbl3q_u8(luma, upper.left));
  vst1q_u8(to.y[0] + at + kRun / 2, vqtbl3q_u8(luma, upper.right));
  vst1q_u8(to.y[1] + at, vqtbl3q_u8(luma, lower.left));
  vst1q_u8(to.y[1] + at + kRun / 2, vqtbl3q_u8(luma, lower.right));
  if (to.v == nullptr) return vst2q_u8(to.u + at, (uint8x16x2_t{u, v}));
  vst1q_u8(to.u + at / 2, u);
  vst1q_u8(to.v + at / 2, v);
}
