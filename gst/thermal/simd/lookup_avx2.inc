// SPDX-License-Identifier: LGPL-2.1-or-later
// Table look-ups for highway.cpp with AVX2, which finds 32 bytes in a table of 16 with one instruction.
// Neighbouring pixels are mostly alike, so a run of them needs only a window of two or three such pieces. A
// run that does not fit goes by loads. Highway 1.0 has no word for the packing, so these are intrinsics.
namespace by_windows {

// NOLINTBEGIN(portability-simd-intrinsics)

constexpr size_t kRun = 32;
constexpr int kPiece = 16;

HWY_INLINE __m256i load_run(const void* from) {
  return _mm256_loadu_si256(static_cast<const __m256i*>(from));
}

HWY_INLINE void store_run(uint8_t* to, __m256i bytes) {
  _mm256_storeu_si256(reinterpret_cast<__m256i*>(to), bytes);
}

// From the sum of kProbes pixels, a finder says where in its table the window around their mean starts, and
// then how far into it each pixel of a run lies. For a pixel outside, that is any byte beyond the window.
// Packing words leaves the run's middle quarters swapped.
constexpr unsigned kProbes = 2;

struct LevelFinder {
  static constexpr int kPieces = 3;
  static constexpr bool kPacks = false;

  [[nodiscard]] HWY_INLINE static unsigned start(unsigned sum) {
    constexpr unsigned kHalf = kPieces * kPiece / 2;
    return std::min(std::max(sum / kProbes, kHalf), 256 - kHalf) - kHalf;
  }
  [[nodiscard]] HWY_INLINE static __m256i offsets(const uint8_t* levels, unsigned start) {
    return _mm256_sub_epi8(load_run(levels), _mm256_set1_epi8(static_cast<char>(start)));
  }
};

struct WordFinder {
  static constexpr int kPieces = 3;
  static constexpr bool kPacks = true;
  int first;
  int size;

  [[nodiscard]] HWY_INLINE unsigned start(unsigned sum) const {
    return std::min<unsigned>(sum / kProbes - (first + kPieces * kPiece / 2), size - kPieces * kPiece);
  }
  [[nodiscard]] HWY_INLINE __m256i offsets(const uint16_t* words, unsigned start) const {
    const __m256i least = _mm256_set1_epi16(static_cast<int16_t>(first + start));
    return _mm256_packs_epi16(_mm256_sub_epi16(load_run(words), least),
                              _mm256_sub_epi16(load_run(words + kRun / 2), least));
  }
};

/// Where a level is several words wide, noise spans few levels, and a smaller window does.
struct RampFinder {
  static constexpr int kPieces = 2;
  static constexpr bool kPacks = true;
  int first;
  Ramp ramp;

  /// Levels wrap around in the table, so any start is valid.
  [[nodiscard]] HWY_INLINE unsigned start(unsigned sum) const {
    const unsigned before = kProbes * (first * ramp.gain_high + (kPieces * kPiece / 2 << 16));
    return static_cast<uint8_t>((sum * ramp.gain_high - before) / kProbes >> 16);
  }
  [[nodiscard]] HWY_INLINE __m256i offsets(const uint16_t* words, unsigned start) const {
    return _mm256_sub_epi8(_mm256_packus_epi16(levels(words), levels(words + kRun / 2)),
                           _mm256_set1_epi8(static_cast<char>(start)));
  }
  [[nodiscard]] HWY_INLINE __m256i levels(const uint16_t* words) const {
    const auto all = [](int word) HWY_ATTR { return _mm256_set1_epi16(static_cast<int16_t>(word)); };
    const __m256i x = _mm256_subs_epu16(load_run(words), all(first));
    const __m256i fraction = _mm256_avg_epu16(_mm256_mullo_epi16(x, all(ramp.gain_high)),
                                              _mm256_mulhi_epu16(x, all(ramp.gain_low)));
    return _mm256_add_epi16(_mm256_mulhi_epu16(x, all(ramp.gain_high)),
                            _mm256_srli_epi16(_mm256_avg_epu16(fraction, all(ramp.half_bias)), 14));
  }
};

/// A run in one row, or in two above each other.
struct Runs {
  unsigned start;
  __m256i upper, lower;
};

template <class Finder, class Index>
HWY_INLINE Runs find_runs(const Finder& finder, const Index* upper, const Index* lower) {
  const unsigned start = finder.start(upper[kRun / 4] + lower[kRun * 3 / 4]);
  return {start, finder.offsets(upper, start), finder.offsets(lower, start)};
}

struct Components {
  __m256i first, second, third;
};

template <int kPieces, class Table>
HWY_INLINE Components components_of(const Table& table, size_t start, __m256i offsets) {
  Components found{};
#pragma GCC unroll 3
  for (int piece = 0; piece < kPieces; ++piece, start += kPiece) {
    // An index with its top bit set finds zero: by the subtraction before this piece, and the addition
    // behind.
    __m256i index = _mm256_sub_epi8(offsets, _mm256_set1_epi8(static_cast<char>(piece * kPiece)));
    if (piece + 1 < kPieces) index = _mm256_adds_epu8(index, _mm256_set1_epi8(128 - kPiece));
    const auto look_up = [&](size_t component) HWY_ATTR {
      const auto* bytes = reinterpret_cast<const __m128i*>(&table.components[component][start]);
      return _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(_mm_loadu_si128(bytes)), index);
    };
    found = {found.first | look_up(0), found.second | look_up(1), found.third | look_up(2)};
  }
  return found;
}

/// Covers `count` >= kRun pixels by calls of `fitting(at, runs)` and `other(at)`. Returns about how many went
/// the other way.
template <int kPieces, class Find, class Fitting, class Other>
HWY_INLINE size_t cover_runs(size_t count, Find find, Fitting fitting, Other other) {
  const auto fits = [](const Runs& runs) THERMAL_INLINED {
    const __m256i furthest = _mm256_max_epu8(runs.upper, runs.lower);
    return _mm256_movemask_epi8(_mm256_adds_epu8(furthest, _mm256_set1_epi8(128 - kPieces * kPiece))) == 0;
  };
  const size_t last = count - kRun;
  size_t at = 0;
  size_t others = 0;
  // Each run is found a turn ahead, since that takes long to come out.
  Runs runs = find(0);
  for (;;) {
    for (; HWY_LIKELY(at + kRun <= last && fits(runs)); at += kRun)
      fitting(at, std::exchange(runs, find(at + kRun)));
    if (at + 2 * kRun > last) break;
    // The run behind a misfit is not tried, so that a rough scene loses little.
    runs = find(at + 2 * kRun);
    other(at);
    other(at + kRun);
    at += 2 * kRun;
    others += 2 * kRun;
  }
  for (;; runs = find(at)) {
    if (fits(runs)) {
      fitting(at, runs);
    } else {
      other(at);
      others += kRun;
    }
    if (at == last) return others;
    at = std::min(at + kRun, last);
  }
}

template <class Finder, class Index, class Table>
HWY_INLINE size_t quads_by(const Finder finder, const Index* indices, uint8_t* to, size_t count,
                           const Table& table, const uint32_t* pixels) {
  const auto find = [&](size_t at) THERMAL_INLINED { return find_runs(finder, indices + at, indices + at); };
  const auto fitting = [&](size_t at, const Runs& runs) THERMAL_INLINED {
    // Unpacking works within 128-bit blocks. Shuffling the offsets beforehand makes up for that.
    const __m256i order = Finder::kPacks ? _mm256_setr_epi32(0, 4, 2, 6, 1, 5, 3, 7)
                                         : _mm256_setr_epi32(0, 2, 4, 6, 1, 3, 5, 7);
    const Components some =
        components_of<Finder::kPieces>(table, runs.start, _mm256_permutevar8x32_epi32(runs.upper, order));
    const __m256i front_low = _mm256_unpacklo_epi8(some.first, some.second);
    const __m256i front_high = _mm256_unpackhi_epi8(some.first, some.second);
    const __m256i back_low = _mm256_unpacklo_epi8(some.third, _mm256_set1_epi8(-1));
    const __m256i back_high = _mm256_unpackhi_epi8(some.third, _mm256_set1_epi8(-1));
    store_run(to + 4 * at, _mm256_unpacklo_epi16(front_low, back_low));
    store_run(to + 4 * at + kRun, _mm256_unpackhi_epi16(front_low, back_low));
    store_run(to + 4 * at + 2 * kRun, _mm256_unpacklo_epi16(front_high, back_high));
    store_run(to + 4 * at + 3 * kRun, _mm256_unpackhi_epi16(front_high, back_high));
  };
  return cover_runs<Finder::kPieces>(count, find, fitting, [&](size_t at) THERMAL_INLINED {
    by_loads::look_up_block<4, kRun>(indices + at, to + 4 * at, pixels);
  });
}

/// `count` is even.
template <class Finder, class Index, class Table>
HWY_INLINE size_t planes_by(const Finder finder, const Index* upper, const Index* lower, const Rows420 to,
                            size_t count, const Table& table, const uint32_t* pixels) {
  const auto find = [&](size_t at) THERMAL_INLINED { return find_runs(finder, upper + at, lower + at); };
  const auto fitting = [&](size_t at, const Runs& runs) THERMAL_INLINED {
    constexpr int kMiddleSwapped = 0xD8;
    const auto of = [&](__m256i offsets) THERMAL_INLINED {
      return components_of<Finder::kPieces>(
          table, runs.start, Finder::kPacks ? _mm256_permute4x64_epi64(offsets, kMiddleSwapped) : offsets);
    };
    const Components above = of(runs.upper);
    const Components below = of(runs.lower);
    store_run(to.y[0] + at, above.first);
    store_run(to.y[1] + at, below.first);
    const __m256i u = _mm256_avg_epu8(above.second, below.second);
    const __m256i v = _mm256_avg_epu8(above.third, below.third);
    const __m256i low_bytes = _mm256_set1_epi16(0xFF);
    const __m256i chroma = _mm256_avg_epu8((u & low_bytes) | _mm256_slli_epi16(v, 8),
                                           _mm256_srli_epi16(u, 8) | _mm256_andnot_si256(low_bytes, v));
    if (to.v == nullptr) return store_run(to.u + at, chroma);
    const __m256i apart = _mm256_permute4x64_epi64(
        _mm256_packus_epi16(chroma & low_bytes, _mm256_srli_epi16(chroma, 8)), kMiddleSwapped);
    _mm256_storeu2_m128i(reinterpret_cast<__m128i*>(to.v + at / 2), reinterpret_cast<__m128i*>(to.u + at / 2),
                         apart);
  };
  return cover_runs<Finder::kPieces>(count, find, fitting, [&](size_t at) THERMAL_INLINED {
    by_loads::look_up_420_block(upper, lower, to, at, pixels);
    by_loads::look_up_420_block(upper, lower, to, at + kRun / 2, pixels);
  });
}

// NOLINTEND(portability-simd-intrinsics)

size_t colour32(const uint8_t* levels, uint8_t* to, size_t count, const ColourTable& table) {
  if (count >= kRun) return quads_by(LevelFinder(), levels, to, count, table, table.packed.data());
  plain().colour32(levels, to, count, table);
  return count;
}

size_t colour420(const uint8_t* upper, const uint8_t* lower, const Rows420& to, size_t count,
                 const ColourTable& table) {
  const size_t even = count < kRun ? 0 : count & ~size_t{1};
  if (even < count) plain().colour420(upper + even, lower + even, to.from(even), count - even, table);
  return even == 0 ? count : planes_by(LevelFinder(), upper, lower, to, even, table, table.doubled.data());
}

size_t paint32(const uint16_t* words, uint8_t* to, size_t count, const WindowTable& table) {
  if (count < kRun) {
    plain().paint32(words, to, count, table.pixels);
    return count;
  }
  return table.ramp ? quads_by(RampFinder{table.first, *table.ramp}, words, to, count, table, table.pixels)
                    : quads_by(WordFinder{table.first, table.size}, words, to, count, table, table.pixels);
}

size_t paint420(const uint16_t* upper, const uint16_t* lower, const Rows420& to, size_t count,
                const WindowTable& table) {
  const size_t even = count < kRun ? 0 : count & ~size_t{1};
  if (even < count) plain().paint420(upper + even, lower + even, to.from(even), count - even, table.pixels);
  if (even == 0) return count;
  return table.ramp
             ? planes_by(RampFinder{table.first, *table.ramp}, upper, lower, to, even, table, table.pixels)
             : planes_by(WordFinder{table.first, table.size}, upper, lower, to, even, table, table.pixels);
}

constexpr WindowKernels kKernels = {colour32, colour420, paint32, paint420};

}  // namespace by_windows
