// SPDX-License-Identifier: LGPL-2.1-or-later
// The kernels in Highway, compiled once for each instruction set and chosen at run time.
//
// A row's last vector overlaps the one before it wherever writing twice does no harm. Rows shorter than a
// vector, and the other tails, go to the plain kernels.
#include <algorithm>
#include <type_traits>
#include <utility>

#include "base/bytes.hpp"
#include "simd/kernels.hpp"

#ifndef HWY_WANT_AVX3_DL
#define HWY_WANT_AVX3_DL
// SVE and RISC-V vectors have no fixed size, and SSSE3 would only duplicate the SSE4 kernels.
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV | HWY_SSSE3)
#ifdef __aarch64__
// Every AArch64 CPU has NEON. Highway's run-time check also requires AES, which a Raspberry Pi 4 lacks.
#define HWY_COMPILE_ONLY_STATIC
#endif
#endif

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/highway.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#undef THERMAL_HAS_VBMI
#define THERMAL_HAS_VBMI (HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3_DL)

HWY_BEFORE_NAMESPACE();
namespace thermal::simd::HWY_NAMESPACE {

#if HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128
const Kernels* kernels() {
  return nullptr;
}
#else
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::ScalableTag<uint8_t> kD8;
constexpr hn::ScalableTag<uint16_t> kD16;
constexpr hn::ScalableTag<uint32_t> kD32;
using V8 = hn::Vec<decltype(kD8)>;
using V16 = hn::Vec<decltype(kD16)>;
using V32 = hn::Vec<decltype(kD32)>;
constexpr size_t kBytes = hn::MaxLanes(kD8);
constexpr size_t kWords = kBytes / 2;

/// Loops over `count` >= `step` items, `step` at a time. The last step moves back to end at `count`.
#define THERMAL_COVER(at, count, step) \
  for (size_t at = 0, done = 0; done < (count); done += (step), at = HWY_MIN(done, (count) - (step)))

/// Like THERMAL_COVER over bytes, but unrolled four times, for bodies as cheap as the loop overhead.
template <class Body>
HWY_INLINE void cover_unrolled(size_t count, Body body) {
  size_t at = 0;
  for (; at + 4 * kBytes <= count; at += 4 * kBytes) {
#pragma GCC unroll 4
    for (size_t i = 0; i < 4 * kBytes; i += kBytes) body(at + i);
  }
  for (; at < count; at += kBytes) body(HWY_MIN(at, count - kBytes));
}

HWY_INLINE V16 load_words(const uint8_t* from) {
  return hn::BitCast(kD16, hn::LoadU(kD8, from));
}

/// The low bytes of two vectors of words, in order.
HWY_INLINE V8 low_bytes(V16 first, V16 second) {
  return hn::ConcatEven(kD8, hn::BitCast(kD8, second), hn::BitCast(kD8, first));
}

HWY_INLINE void narrow_words(const uint8_t* from, uint8_t* to, size_t count, int shift) {
  if (count < kBytes) return plain().narrow_words(from, to, count, shift);
  cover_unrolled(count, [=](size_t at) HWY_ATTR {
    const uint8_t* words = from + 2 * at;
    hn::StoreU(low_bytes(hn::ShiftRightSame(load_words(words), shift),
                         hn::ShiftRightSame(load_words(words + kBytes), shift)),
               kD8, to + at);
  });
}

void join_planes(const uint8_t* luma, const uint8_t* chroma, uint8_t* to, size_t count, bool is_nv61) {
  if (count < kBytes || count % 2 != 0) return plain().join_planes(luma, chroma, to, count, is_nv61);
  THERMAL_COVER (at, count, kBytes) {
    V16 pairs = load_words(chroma + at);
    if (is_nv61) pairs = hn::Or(hn::ShiftLeft<8>(pairs), hn::ShiftRight<8>(pairs));
    hn::StoreInterleaved2(hn::BitCast(kD8, pairs), hn::LoadU(kD8, luma + at), kD8, to + 2 * at);
  }
}

void move_bits(const uint8_t* from, uint8_t* to, size_t count, std::span<const BitMove> moves) {
  // So many vectors share the cost of fetching a move.
  constexpr size_t kVectors = 6;
  if (count < kVectors * kWords) return plain().move_bits(from, to, count, moves);
  THERMAL_COVER (at, count, kVectors * kWords) {
    V16 words[kVectors];  // NOLINT(modernize-avoid-c-arrays)
    V16 moved[kVectors];  // NOLINT(modernize-avoid-c-arrays)
#pragma GCC unroll 6
    for (size_t i = 0; i < kVectors; ++i) {
      words[i] = load_words(from + 2 * at + i * kBytes);
      moved[i] = hn::Zero(kD16);
    }
    for (const BitMove& move : moves) {
      const V16 mask = hn::Set(kD16, move.mask);
      // A multiplication is a shift that needs no shuffle port.
      const V16 factor =
          hn::Set(kD16, static_cast<uint16_t>(1 << (move.right > 0 ? 16 - move.right : move.left)));
      if (move.right > 0) {
#pragma GCC unroll 6
        for (size_t i = 0; i < kVectors; ++i)
          moved[i] = hn::OrAnd(moved[i], hn::MulHigh(words[i], factor), mask);
      } else {
#pragma GCC unroll 6
        for (size_t i = 0; i < kVectors; ++i) moved[i] = hn::OrAnd(moved[i], hn::Mul(words[i], factor), mask);
      }
    }
#pragma GCC unroll 6
    for (size_t i = 0; i < kVectors; ++i)
      hn::StoreU(hn::BitCast(kD8, moved[i]), kD8, to + 2 * at + i * kBytes);
  }
}

/// `stores` and `shifts` are booleans, or constants that spare the loop those tests.
template <class Stores, class Shifts>
HWY_INLINE void split_lines_with(LineSplit split, Digest& digest, Stores stores, Shifts shifts) {
  V32 sums = hn::Load(kD32, digest.sums.data());
  V32 sums_of_sums = hn::Load(kD32, digest.sums_of_sums.data());
  const V16 bits = hn::Set(kD16, split.mask);
  for (int y = 0; y < split.lines; ++y) {
    const uint8_t* line = split.from + y * split.stride;
    uint8_t* bytes_to = split.bytes_to.row(y);
    if (split.narrowing) {
      narrow_words(line, bytes_to, split.bytes, *split.narrowing);
    } else {
      cover_unrolled(split.bytes,
                     [&](size_t at) HWY_ATTR { hn::StoreU(hn::LoadU(kD8, line + at), kD8, bytes_to + at); });
    }
    const uint8_t* from = line + split.words_at;
    uint8_t* to = split.words_to.row(y);
    cover_unrolled(2 * split.words, [&](size_t at) HWY_ATTR {
      const V16 sent = load_words(from + at);
      const V16 words = hn::And(shifts ? hn::ShiftRightSame(sent, split.shift) : sent, bits);
      if (stores) hn::StoreU(hn::BitCast(kD8, words), kD8, to + at);
      sums = hn::Add(sums, hn::BitCast(kD32, words));
      sums_of_sums = hn::Add(sums_of_sums, sums);
    });
  }
  hn::Store(sums, kD32, digest.sums.data());
  hn::Store(sums_of_sums, kD32, digest.sums_of_sums.data());
}

/// Merges all lines into one if neither input nor output has padding. The digest stays the same.
LineSplit as_one_line(LineSplit split) {
  const auto joins = [&](size_t bytes, const Plane& to) {
    return bytes % kBytes == 0 && split.stride == static_cast<ptrdiff_t>(bytes) && to.stride == split.stride;
  };
  if (split.bytes == 0 && joins(2 * split.words, split.words_to)) {
    split.words *= std::exchange(split.lines, 1);
  } else if (split.words == 0 && !split.narrowing && joins(split.bytes, split.bytes_to)) {
    split.bytes *= std::exchange(split.lines, 1);
  }
  return split;
}

void split_lines(const LineSplit& lines, Digest& digest) {
  const LineSplit split = as_one_line(lines);
  if ((split.bytes != 0 && split.bytes < kBytes) || (split.words != 0 && split.words < kWords)) {
    // Process bytes and words separately, so that the digest is the same whether or not bytes are copied.
    LineSplit bytes = split;
    LineSplit words = split;
    bytes.words = words.bytes = 0;
    plain().split_lines(bytes, digest);
    return split.words < kWords ? plain().split_lines(words, digest)
                                : split_lines_with(words, digest, split.words_to.data != nullptr, true);
  }
  const bool stores = split.words_to.data != nullptr;
  if (stores && split.shift == 0) return split_lines_with(split, digest, std::true_type(), std::false_type());
  split_lines_with(split, digest, stores, std::true_type());
}

HWY_INLINE V16 words_at(const WordPlane& words, size_t x, int y) {
  return hn::LoadU(kD16, words.row(y) + x);
}

HWY_INLINE V16 words_at(const GreyPlane& grey, size_t x, int y) {
  if (grey.step == 1) return hn::PromoteTo(kD16, hn::LoadU(hn::Half<decltype(kD8)>(), grey.row(y) + x));
  const V16 pairs = load_words(grey.row(y) + 2 * x);
  return grey.offset == 0 ? hn::And(pairs, hn::Set(kD16, 0xFF)) : hn::ShiftRight<8>(pairs);
}

void widen(const GreyPlane& grey, uint16_t* to) {
  const GreyPlane own = grey;  // A local copy, which the compiler knows that stores cannot alias.
  const auto count = static_cast<size_t>(own.width);
  if (count < kWords) return plain().widen(own, to);
  THERMAL_COVER (at, count, kWords) hn::StoreU(words_at(own, at, 0), kD16, to + at);
}

template <class Pixels>
HWY_INLINE Stats stats_of(const Pixels& words) {
  const auto count = static_cast<size_t>(words.width);
  if (count < kWords || count * words.height > kStatsPixels) return plain().stats(words);
  V16 low = hn::Set(kD16, UINT16_MAX);
  V16 high = hn::Zero(kD16);
  // Sum pairs of words as 32-bit lanes, and the upper words separately, to recover the total at the end.
  V32 pairs = hn::Zero(kD32);
  V32 uppers = pairs;
  const V16 unseen = hn::Not(hn::VecFromMask(kD16, hn::FirstN(kD16, kWords - count % kWords)));
  for (int y = 0; y < words.height; ++y) {
    THERMAL_COVER (at, count, kWords) {
      const V16 some = words_at(words, at, y);
      low = hn::Min(low, some);
      high = hn::Max(high, some);
      V32 counted = hn::BitCast(kD32, some);
      if (HWY_UNLIKELY(at != done)) counted = hn::BitCast(kD32, hn::And(some, unseen));
      pairs = hn::Add(pairs, counted);
      uppers = hn::Add(uppers, hn::ShiftRight<16>(counted));
    }
  }
  const V32 sums = hn::Add(hn::Sub(pairs, hn::ShiftLeft<16>(uppers)), uppers);
  return {hn::GetLane(hn::MinOfLanes(kD16, low)), hn::GetLane(hn::MaxOfLanes(kD16, high)),
          hn::GetLane(hn::SumOfLanes(kD32, sums))};
}

Stats stats(const AnyPlane& picture) {
  return picture.as_grey() != nullptr ? stats_of(*picture.as_grey()) : stats_of(*picture.as_words());
}

/// Blends the columns from `at` on that fill vectors of kStep bytes, and returns where the rest begins.
template <size_t kStep>
HWY_INLINE size_t blend_columns(BlendRows from, Plane to, size_t at, size_t count, int rows) {
  const hn::CappedTag<uint16_t, kStep> wide;
  const hn::Rebind<uint8_t, decltype(wide)> narrow;
  const hn::RebindToSigned<decltype(wide)> wide_signed;
  const size_t end = count - (count - at) % hn::Lanes(wide);
  for (int y = 0; y < rows && end > at;
       ++y, from.keep += from.stride, from.add += from.stride, to.data += to.stride) {
    for (size_t x = at; x < end; x += hn::Lanes(wide)) {
      const auto old = hn::PromoteTo(wide, hn::LoadU(narrow, to.data + x));
      const auto kept = hn::ShiftRight<8>(
          hn::Add(hn::Mul(old, hn::PromoteTo(wide, hn::LoadU(narrow, from.keep + x))), old));
      hn::StoreU(
          hn::Add(hn::DemoteTo(narrow, hn::BitCast(wide_signed, kept)), hn::LoadU(narrow, from.add + x)),
          narrow, to.data + x);
    }
  }
  return end;
}

void blend(const BlendRows& from, const Plane& to, size_t count, int rows) {
  // Glyphs are narrow, so finish each row with ever smaller vectors.
  size_t at = blend_columns<32>(from, to, 0, count, rows);
  at = blend_columns<8>(from, to, at, count, rows);
  at = blend_columns<2>(from, to, at, count, rows);
  if (at < count) {
    plain().blend({from.keep + at, from.add + at, from.stride}, {to.data + at, to.stride}, count - at, rows);
  }
}

#include "simd/filters.inc"

#include "simd/lookup_portable.inc"

#if THERMAL_HAS_VBMI
#include "simd/lookup_vbmi.inc"
namespace fastest = in_registers;
#else
namespace fastest = by_loads;
#endif

HWY_INLINE void compute_levels(const uint16_t* words, uint8_t* to, size_t count, const LevelMap& map) {
  const hn::RebindToSigned<decltype(kD16)> signed_words;
  const Ramp ramp = *map.ramp;
  const V16 first = hn::Set(kD16, map.first);
  const V16 range = hn::Set(kD16, map.last - map.first);
  const V16 high = hn::Set(kD16, ramp.gain_high);
  const V16 low = hn::Set(kD16, ramp.gain_low);
  const V16 bias = hn::Set(kD16, ramp.half_bias);
  const auto offset = hn::Set(signed_words, ramp.offset);
  const hn::Half<decltype(kD8)> half;
  const auto levels_at = [&](size_t at) HWY_ATTR __attribute__((always_inline)) {
    const V16 x =
        hn::ShiftLeftSame(hn::Min(hn::SaturatedSub(hn::LoadU(kD16, words + at), first), range), ramp.shift);
    const V16 carry =
        hn::ShiftRight<14>(hn::AverageRound(hn::AverageRound(hn::Mul(x, high), hn::MulHigh(x, low)), bias));
    return hn::DemoteTo(half,
                        hn::Add(hn::BitCast(signed_words, hn::Add(hn::MulHigh(x, high), carry)), offset));
  };
  THERMAL_COVER (at, count, kBytes) {
    hn::StoreU(hn::Combine(kD8, levels_at(at + kWords), levels_at(at)), kD8, to + at);
  }
}

void levels(const uint16_t* words, uint8_t* to, size_t count, const LevelMap& map) {
  if (count < kBytes) return plain().levels(words, to, count, map);
  const bool table_is_faster = THERMAL_HAS_VBMI && map.last - map.first < 512;
  if (map.ramp && !table_is_faster) return compute_levels(words, to, count, map);
  if (map.is_short()) return fastest::look_up_levels(words, to, count, map);
  by_loads::look_up_levels(words, to, count, map);
}

void colour32(const uint8_t* levels, uint8_t* to, size_t count, const ColourTable& table) {
  if (count < kBytes) return plain().colour32(levels, to, count, table);
  fastest::look_up_quads(levels, to, count, table);
}

void colour24(const uint8_t* levels, uint8_t* to, size_t count, const ColourTable& table) {
  if (count < kBytes) return plain().colour24(levels, to, count, table);
  fastest::look_up_triples(levels, to, count, table);
}

void colour420(const uint8_t* upper, const uint8_t* lower, const Rows420& rows, size_t count,
               const ColourTable& table) {
  if (count < kBytes) return plain().colour420(upper, lower, rows, count, table);
  const size_t even = count & ~size_t{1};
  fastest::look_up_planes(upper, lower, rows, even, table);
  if (even < count) plain().colour420(upper + even, lower + even, rows.from(even), 1, table);
}

}  // namespace

const Kernels* kernels() {
  static const Kernels table = {hwy::TargetName(HWY_TARGET),
                                THERMAL_HAS_VBMI,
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
                                by_loads::expand,
                                by_loads::paint32,
                                by_loads::paint24,
                                by_loads::paint420,
                                blend};
  return &table;
}
#endif

}  // namespace thermal::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace thermal::simd {

std::vector<const Kernels*> vectorised() {
  std::vector<const Kernels*> found;
#if HWY_ARCH_X86
  const auto add = [&](int64_t target, const Kernels* (*of_target)()) {
    if (of_target != nullptr && (hwy::SupportedTargets() & target) != 0) found.push_back(of_target());
  };
  add(HWY_AVX3_DL, HWY_CHOOSE_AVX3_DL(kernels));
  add(HWY_AVX3, HWY_CHOOSE_AVX3(kernels));
  add(HWY_AVX2, HWY_CHOOSE_AVX2(kernels));
  add(HWY_SSE4, HWY_CHOOSE_SSE4(kernels));
#endif
  if (const Kernels* baseline = HWY_STATIC_DISPATCH(kernels)()) found.push_back(baseline);
  return found;
}

}  // namespace thermal::simd
#endif
