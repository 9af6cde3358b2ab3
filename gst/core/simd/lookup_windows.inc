// SPDX-License-Identifier: LGPL-2.1-or-later
// Table look-ups for highway.cpp by byte shuffles, which reach only a few pieces of a table. Neighbouring
// pixels are mostly alike, so a run of them needs no more than such a window. A run that does not fit goes by
// loads.
namespace by_windows {

constexpr size_t kRun = 32;
constexpr unsigned kPiece = 16;

// `Offsets` say how far into the window each pixel of a run lies. For a pixel outside, that is any byte
// beyond it.
#if HWY_ARCH_X86
#include "simd/window_avx2.inc"
#else
#include "simd/window_neon.inc"
#endif

/// From the sum of so many pixels, a finder says where in its table the window around their mean starts.
constexpr unsigned kProbes = 2;

struct LevelFinder {
  static constexpr unsigned kPieces = 3;

  [[nodiscard]] HWY_INLINE static unsigned start(unsigned sum) {
    constexpr unsigned kHalf = kPieces * kPiece / 2;
    return std::clamp(sum / kProbes, kHalf, 256 - kHalf) - kHalf;
  }
  [[nodiscard]] HWY_INLINE static Offsets offsets(const uint8_t* levels, unsigned start) {
    return offsets_from(levels, start);
  }
};

struct WordFinder {
  static constexpr unsigned kPieces = 3;
  static_assert(kPieces * kPiece <= WindowTable::kMargin);
  unsigned first;
  unsigned size;

  [[nodiscard]] HWY_INLINE unsigned start(unsigned sum) const {
    return std::min(sum / kProbes - (first + kPieces * kPiece / 2), size - kPieces * kPiece);
  }
  [[nodiscard]] HWY_INLINE Offsets offsets(const uint16_t* words, unsigned start) const {
    return offsets_from(words, first + start);
  }
};

#if HWY_ARCH_X86
/// Where a level is several words wide, noise spans few levels, and a smaller window does.
struct RampFinder {
  static constexpr unsigned kPieces = 2;
  unsigned first;
  Ramp ramp;

  /// Levels wrap around in the table, so any start is valid.
  [[nodiscard]] HWY_INLINE unsigned start(unsigned sum) const {
    const unsigned before = kProbes * (first * ramp.gain_high + (kPieces * kPiece / 2 << 16));
    return static_cast<uint8_t>((sum * ramp.gain_high - before) / kProbes >> 16);
  }
  [[nodiscard]] HWY_INLINE Offsets offsets(const uint16_t* words, unsigned start) const {
    return offsets_by_ramp(words, first, ramp, start);
  }
};
#endif

/// A run in one row, or in two above each other.
struct Runs {
  unsigned start;
  bool fit;
  Offsets upper, lower;
};

template <class Finder, class Index>
HWY_INLINE Runs find_runs(const Finder& finder, const Index* upper, const Index* lower) {
  const unsigned start = finder.start(upper[kRun / 4] + lower[kRun * 3 / 4]);
  const Offsets above = finder.offsets(upper, start);
  const Offsets below = finder.offsets(lower, start);
  return {start, all_below(larger(above, below), Finder::kPieces * kPiece), above, below};
}

/// Covers `count` >= kRun pixels by calls of `fitting(at, runs)` and `other(at)`. Returns about how many went
/// the other way.
template <class Find, class Fitting, class Other>
HWY_INLINE size_t cover_runs(size_t count, Find find, Fitting fitting, Other other) {
  const size_t last = count - kRun;
  size_t at = 0;
  size_t others = 0;
  // Each run is found a turn ahead, since that takes long to come out.
  Runs runs = find(0);
  for (;;) {
    for (; HWY_LIKELY(at + kRun <= last && runs.fit); at += kRun)
      fitting(at, std::exchange(runs, find(at + kRun)));
    if (at + 2 * kRun > last) break;
    // The run behind a misfit is not tried, so that a rough patch loses little.
    runs = find(at + 2 * kRun);
    other(at);
    other(at + kRun);
    at += 2 * kRun;
    others += 2 * kRun;
  }
  for (;; runs = find(at)) {
    if (runs.fit) {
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
  return cover_runs(
      count, [&](size_t at) THERMAL_INLINED { return find_runs(finder, indices + at, indices + at); },
      [&](size_t at, const Runs& runs) THERMAL_INLINED {
        store_quads<Finder::kPieces, sizeof(Index) == 2>(table, runs.start, runs.upper, to + 4 * at);
      },
      [&](size_t at)
          THERMAL_INLINED { by_loads::look_up_block<4, kRun>(indices + at, to + 4 * at, pixels); });
}

/// `count` is even.
template <class Finder, class Index, class Table>
HWY_INLINE size_t planes_by(const Finder finder, const Index* upper, const Index* lower, const Rows420 to,
                            size_t count, const Table& table, const uint32_t* pixels) {
  return cover_runs(
      count, [&](size_t at) THERMAL_INLINED { return find_runs(finder, upper + at, lower + at); },
      [&](size_t at, const Runs& runs) THERMAL_INLINED {
        store_planes<Finder::kPieces, sizeof(Index) == 2>(table, runs.start, runs.upper, runs.lower, to, at);
      },
      [&](size_t at) THERMAL_INLINED {
        by_loads::look_up_420_block(upper, lower, to, at, pixels);
        by_loads::look_up_420_block(upper, lower, to, at + kRun / 2, pixels);
      });
}

template <class Paint>
HWY_INLINE size_t with_finder(const WindowTable& table, Paint paint) {
#if HWY_ARCH_X86
  if (table.ramp) return paint(RampFinder{table.first, *table.ramp});
#endif
  return paint(WordFinder{table.first, table.size});
}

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
  return with_finder(table, [&](auto finder) THERMAL_INLINED {
    return quads_by(finder, words, to, count, table, table.pixels);
  });
}

size_t paint420(const uint16_t* upper, const uint16_t* lower, const Rows420& to, size_t count,
                const WindowTable& table) {
  const size_t even = count < kRun ? 0 : count & ~size_t{1};
  if (even < count) plain().paint420(upper + even, lower + even, to.from(even), count - even, table.pixels);
  if (even == 0) return count;
  return with_finder(table, [&](auto finder) THERMAL_INLINED {
    return planes_by(finder, upper, lower, to, even, table, table.pixels);
  });
}

constexpr WindowKernels kKernels = {kTakesRamp, colour32, colour420, paint32, paint420};

}  // namespace by_windows
