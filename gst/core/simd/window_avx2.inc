// SPDX-License-Identifier: LGPL-2.1-or-later
// The vectors of lookup_windows.inc with AVX2, which finds 32 bytes in a piece with one instruction.
// Highway 1.0 has no word for the packing, so these are intrinsics.

// NOLINTBEGIN(portability-simd-intrinsics)

/// Packing words leaves the middle quarters swapped. Functions that take such offsets are told so.
using Offsets = __m256i;
constexpr bool kTakesRamp = true;

HWY_INLINE __m256i load_run(const void* from) {
  return _mm256_loadu_si256(static_cast<const __m256i*>(from));
}

HWY_INLINE void store_run(uint8_t* to, __m256i bytes) {
  _mm256_storeu_si256(reinterpret_cast<__m256i*>(to), bytes);
}

HWY_INLINE __m256i all_bytes(unsigned byte) {
  return _mm256_set1_epi8(static_cast<char>(byte));
}

HWY_INLINE __m256i all_words(unsigned word) {
  return _mm256_set1_epi16(static_cast<int16_t>(word));
}

HWY_INLINE Offsets offsets_from(const uint8_t* levels, unsigned least) {
  return _mm256_sub_epi8(load_run(levels), all_bytes(least));
}

HWY_INLINE Offsets offsets_from(const uint16_t* words, unsigned least) {
  return _mm256_packs_epi16(_mm256_sub_epi16(load_run(words), all_words(least)),
                            _mm256_sub_epi16(load_run(words + kRun / 2), all_words(least)));
}

HWY_INLINE Offsets offsets_by_ramp(const uint16_t* words, unsigned first, const Ramp& ramp, unsigned least) {
  const auto levels = [&](const uint16_t* half) THERMAL_INLINED {
    const __m256i x = _mm256_subs_epu16(load_run(half), all_words(first));
    const __m256i fraction = _mm256_avg_epu16(_mm256_mullo_epi16(x, all_words(ramp.gain_high)),
                                              _mm256_mulhi_epu16(x, all_words(ramp.gain_low)));
    return _mm256_add_epi16(_mm256_mulhi_epu16(x, all_words(ramp.gain_high)),
                            _mm256_srli_epi16(_mm256_avg_epu16(fraction, all_words(ramp.half_bias)), 14));
  };
  return _mm256_sub_epi8(_mm256_packus_epi16(levels(words), levels(words + kRun / 2)), all_bytes(least));
}

HWY_INLINE Offsets larger(Offsets upper, Offsets lower) {
  return _mm256_max_epu8(upper, lower);
}

HWY_INLINE bool all_below(Offsets offsets, unsigned limit) {
  return _mm256_movemask_epi8(_mm256_adds_epu8(offsets, all_bytes(128 - limit))) == 0;
}

struct Components {
  __m256i first, second, third;
};

template <unsigned kPieces, class Table>
HWY_INLINE Components components_of(const Table& table, size_t start, Offsets offsets) {
  Components found{};
#pragma GCC unroll 3
  for (unsigned piece = 0; piece < kPieces; ++piece, start += kPiece) {
    // An index with its top bit set finds zero. Subtracting sets it before this piece, and adding behind.
    __m256i index = _mm256_sub_epi8(offsets, all_bytes(piece * kPiece));
    if (piece + 1 < kPieces) index = _mm256_adds_epu8(index, all_bytes(128 - kPiece));
    const auto look_up = [&](size_t component) THERMAL_INLINED {
      const auto* bytes = reinterpret_cast<const __m128i*>(&table.components[component][start]);
      return _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(_mm_loadu_si128(bytes)), index);
    };
    found = {found.first | look_up(0), found.second | look_up(1), found.third | look_up(2)};
  }
  return found;
}

template <unsigned kPieces, bool kPacked, class Table>
HWY_INLINE void store_quads(const Table& table, size_t start, Offsets offsets, uint8_t* to) {
  // Unpacking works within 128-bit blocks. Shuffling the offsets beforehand makes up for that.
  const __m256i order =
      kPacked ? _mm256_setr_epi32(0, 4, 2, 6, 1, 5, 3, 7) : _mm256_setr_epi32(0, 2, 4, 6, 1, 3, 5, 7);
  const Components some = components_of<kPieces>(table, start, _mm256_permutevar8x32_epi32(offsets, order));
  const __m256i front_low = _mm256_unpacklo_epi8(some.first, some.second);
  const __m256i front_high = _mm256_unpackhi_epi8(some.first, some.second);
  const __m256i back_low = _mm256_unpacklo_epi8(some.third, all_bytes(0xFF));
  const __m256i back_high = _mm256_unpackhi_epi8(some.third, all_bytes(0xFF));
  store_run(to, _mm256_unpacklo_epi16(front_low, back_low));
  store_run(to + kRun, _mm256_unpackhi_epi16(front_low, back_low));
  store_run(to + 2 * kRun, _mm256_unpacklo_epi16(front_high, back_high));
  store_run(to + 3 * kRun, _mm256_unpackhi_epi16(front_high, back_high));
}

template <unsigned kPieces, bool kPacked, class Table>
HWY_INLINE void store_planes(const Table& table, size_t start, Offsets upper, Offsets lower,
                             const Rows420& to, size_t at) {
  constexpr int kMiddleSwapped = 0xD8;
  const auto of = [&](Offsets offsets) THERMAL_INLINED {
    return components_of<kPieces>(table, start,
                                  kPacked ? _mm256_permute4x64_epi64(offsets, kMiddleSwapped) : offsets);
  };
  const Components above = of(upper);
  const Components below = of(lower);
  store_run(to.y[0] + at, above.first);
  store_run(to.y[1] + at, below.first);
  const __m256i u = _mm256_avg_epu8(above.second, below.second);
  const __m256i v = _mm256_avg_epu8(above.third, below.third);
  const __m256i low = all_words(0xFF);
  const __m256i chroma = _mm256_avg_epu8((u & low) | _mm256_slli_epi16(v, 8),
                                         _mm256_srli_epi16(u, 8) | _mm256_andnot_si256(low, v));
  if (to.v == nullptr) return store_run(to.u + at, chroma);
  const __m256i apart = _mm256_packus_epi16(chroma & low, _mm256_srli_epi16(chroma, 8));
  _mm256_storeu2_m128i(reinterpret_cast<__m128i*>(to.v + at / 2), reinterpret_cast<__m128i*>(to.u + at / 2),
                       _mm256_permute4x64_epi64(apart, kMiddleSwapped));
}

// NOLINTEND(portability-simd-intrinsics)
