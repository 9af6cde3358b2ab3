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
