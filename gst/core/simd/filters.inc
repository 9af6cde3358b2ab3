// SPDX-License-Identifier: LGPL-2.1-or-later
// For highway.cpp: the kernels that make a pixel from its neighbours.

void add_detail(const uint16_t* words, const Neighbours& neighbours, uint16_t* to, size_t count,
                uint16_t limit, uint16_t gain) {
  if (count < kWords) return plain().add_detail(words, neighbours, to, count, limit, gain);
  const V16 cutoff = hn::Set(kD16, 2 * limit);
  const V16 factor = hn::Set(kD16, gain);
  THERMAL_COVER (at, count, kWords) {
    const V16 centre = hn::LoadU(kD16, words + at);
    V16 up = hn::Zero(kD16);
    V16 down = up;
    for (const uint16_t* neighbour : neighbours) {
      const V16 other = hn::LoadU(kD16, neighbour + at);
      const V16 above = hn::SaturatedSub(centre, other);
      const V16 below = hn::SaturatedSub(other, centre);
      up = hn::Add(up, hn::Min(above, hn::SaturatedSub(cutoff, above)));
      down = hn::Add(down, hn::Min(below, hn::SaturatedSub(cutoff, below)));
    }
    const V16 rise = hn::MulHigh(hn::ShiftLeft<3>(hn::SaturatedSub(up, down)), factor);
    const V16 fall = hn::MulHigh(hn::ShiftLeft<3>(hn::SaturatedSub(down, up)), factor);
    hn::StoreU(hn::SaturatedSub(hn::SaturatedAdd(centre, rise), fall), kD16, to + at);
  }
}

void sharpen(const uint16_t* words, const Neighbours& around, uint16_t* to, size_t count, uint16_t floor,
             uint16_t gain) {
  if (count < kWords) return plain().sharpen(words, around, to, count, floor, gain);
  const Neighbours neighbours = around;
  THERMAL_COVER (at, count, kWords) {
    const V16 centre = hn::LoadU(kD16, words + at);
    V16 low = centre;
    V16 high = centre;
    const auto pair = [&](size_t first) HWY_ATTR {
      const V16 one = hn::LoadU(kD16, neighbours[first] + at);
      const V16 other = hn::LoadU(kD16, neighbours[first + 1] + at);
      low = hn::Min(low, hn::Min(one, other));
      high = hn::Max(high, hn::Max(one, other));
      return hn::AverageRound(one, other);
    };
    const auto four = [&](size_t first) HWY_ATTR {
      return hn::Not(hn::AverageRound(hn::Not(pair(first)), hn::Not(pair(first + 2))));
    };
    const V16 blurred = hn::AverageRound(four(0), four(4));
    const V16 most = hn::SaturatedSub(hn::Sub(high, low), hn::Set(kD16, floor));
    const auto step = [&](V16 difference) HWY_ATTR {
      return hn::Min(
          hn::MulHigh(hn::ShiftLeft<4>(hn::Min(difference, hn::Set(kD16, 4095))), hn::Set(kD16, gain)), most);
    };
    const V16 risen = hn::SaturatedAdd(centre, step(hn::SaturatedSub(centre, blurred)));
    hn::StoreU(hn::Clamp(hn::SaturatedSub(risen, step(hn::SaturatedSub(blurred, centre))), low, high), kD16,
               to + at);
  }
}

/// size * gain / 32768, rounded, for a size below 16384.
HWY_INLINE V16 scaled(V16 size, V16 gain) {
  return hn::AverageRound(hn::MulHigh(hn::ShiftLeft<2>(size), gain), hn::Zero(kD16));
}

void smooth(const uint16_t* words, const Neighbours& around, uint16_t* to, size_t count, uint16_t limit,
            uint16_t gain) {
  if (count < kWords) return plain().smooth(words, around, to, count, limit, gain);
  const hn::RebindToSigned<decltype(kD16)> differences;
  const Neighbours neighbours = around;
  const auto edge = hn::Set(differences, static_cast<int16_t>(limit));
  const V16 factor = hn::Set(kD16, gain);
  THERMAL_COVER (at, count, kWords) {
    const V16 centre = hn::LoadU(kD16, words + at);
    const auto share = [&](size_t index) HWY_ATTR {
      const auto difference =
          hn::BitCast(differences, hn::Sub(hn::LoadU(kD16, neighbours[index] + at), centre));
      // The size of -32768 would be negative, so the saturating subtraction comes first.
      const auto size = hn::Max(difference, hn::SaturatedSub(hn::Zero(differences), difference));
      return hn::IfThenZeroElse(hn::Gt(size, edge), difference);
    };
    const auto four = [&](size_t first) HWY_ATTR {
      return hn::Add(hn::Add(share(first), share(first + 1)), hn::Add(share(first + 2), share(first + 3)));
    };
    const auto sum = hn::Add(four(0), four(4));
    const auto part = [&](auto side) HWY_ATTR {
      return scaled(hn::BitCast(kD16, hn::Max(side, hn::Zero(differences))), factor);
    };
    hn::StoreU(hn::SaturatedSub(hn::SaturatedAdd(centre, part(sum)), part(hn::Neg(sum))), kD16, to + at);
  }
}

void mix_with_past(const uint16_t* words, uint16_t* past, size_t count, uint16_t limit, uint16_t keep) {
  const V16 cutoff = hn::Set(kD16, 2 * limit);
  const V16 factor = hn::Set(kD16, keep);
  size_t at = 0;
  for (; at + kWords <= count; at += kWords) {
    const V16 now = hn::LoadU(kD16, words + at);
    const V16 before = hn::LoadU(kD16, past + at);
    const auto part = [&](V16 change) HWY_ATTR {
      return scaled(hn::Min(change, hn::SaturatedSub(cutoff, change)), factor);
    };
    hn::StoreU(
        hn::Sub(hn::Add(now, part(hn::SaturatedSub(before, now))), part(hn::SaturatedSub(now, before))), kD16,
        past + at);
  }
  plain().mix_with_past(words + at, past + at, count - at, limit, keep);
}

void interpolate(const FourRows& sources, uint8_t* to, size_t count, const Weights& weights) {
  if (count < kBytes) return plain().interpolate(sources, to, count, weights);
  static_assert(kWholeWeight == 1 << 6);
  const hn::RebindToSigned<decltype(kD16)> sums;
  const hn::Half<decltype(kD8)> half;
  const FourRows rows = sources;
  const auto first = hn::Set(sums, weights[0]);
  const auto second = hn::Set(sums, weights[1]);
  const auto third = hn::Set(sums, weights[2]);
  const auto fourth = hn::Set(sums, weights[3]);
  THERMAL_COVER (at, count, kWords) {
    const auto row = [&](size_t i) HWY_ATTR { return hn::PromoteTo(sums, hn::LoadU(half, rows[i] + at)); };
    const auto before = row(1);
    const auto after = row(2);
    const auto sum = hn::Add(hn::Add(hn::Mul(row(0), first), hn::Mul(before, second)),
                             hn::Add(hn::Mul(after, third), hn::Mul(row(3), fourth)));
    const auto level = hn::ShiftRight<6>(hn::Add(sum, hn::Set(sums, kWholeWeight / 2)));
    hn::StoreU(hn::DemoteTo(half, hn::Clamp(level, hn::Min(before, after), hn::Max(before, after))), half,
               to + at);
  }
}

void interleave(const uint8_t* from, size_t rows, uint8_t* to, size_t count) {
  if (count < kBytes || rows < 2 || rows > 4) return plain().interleave(from, rows, to, count);
  THERMAL_COVER (at, count, kBytes) {
    const auto row = [&](size_t i) HWY_ATTR { return hn::LoadU(kD8, from + i * count + at); };
    if (rows == 2) hn::StoreInterleaved2(row(0), row(1), kD8, to + 2 * at);
    if (rows == 3) hn::StoreInterleaved3(row(0), row(1), row(2), kD8, to + 3 * at);
    if (rows == 4) hn::StoreInterleaved4(row(0), row(1), row(2), row(3), kD8, to + 4 * at);
  }
}
