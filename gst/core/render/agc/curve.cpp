// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/agc/curve.hpp"

#include <algorithm>
#include <cmath>
#include <span>

namespace thermal {
namespace {

/// The steps with the curve's two ends added.
struct Knots {
  static constexpr size_t kCount = Curve::kSteps + 2;
  std::array<double, kCount> words{};

  explicit Knots(const Curve& curve) {
    words.front() = curve.word_at(0);
    std::ranges::copy(curve.steps, words.begin() + 1);
    words.back() = curve.word_at(255);
  }
  static double level(size_t knot) { return std::clamp(static_cast<double>(knot) - 0.5, 0.0, 255.0); }

  /// Interpolates the level of a word that lies between the knots `next` - 1 and `next`.
  [[nodiscard]] double level_at(double word, size_t next) const {
    if (next == 0) return 0;
    if (next == kCount) return 255;
    const double width = words[next] - words[next - 1];
    const double part = width > 0 ? (word - words[next - 1]) / width : 0;
    return level(next - 1) + part * (level(next) - level(next - 1));
  }
};

/// For each step within 0..65535, the last word below that step.
struct Bounds {
  std::array<uint16_t, Curve::kSteps> words{};
  size_t count = 0;
  uint8_t base = 0;  ///< Steps below all words.
};

Bounds bounds_of(const Curve& curve) {
  // A word exactly on a step rounds up, whatever rounding error the step has.
  constexpr double kSlack = 1e-7;
  Bounds bounds;
  uint16_t highest = 0;
  for (const double step : curve.steps) {
    if (step <= kSlack) {
      ++bounds.base;
    } else if (step - kSlack < UINT16_MAX) {
      highest = std::max(highest, static_cast<uint16_t>(step - kSlack));
      bounds.words[bounds.count++] = highest;
    }
  }
  return bounds;
}

/// The fixed-point Ramp for a straight curve. Unset if no bias makes it match the table exactly.
std::optional<simd::Ramp> ramp_for(const Curve& curve, const simd::LevelMap& map,
                                   std::span<const uint16_t> bounds) {
  const double gain = (Curve::kSteps - 1) / (curve.steps.back() - curve.steps.front());
  if (bounds.empty() || !(gain > 0 && gain < 256)) return std::nullopt;
  const int shift = std::max(0, std::ilogb(gain) + 1);
  const int range = map.last - map.first;
  if (range << shift > UINT16_MAX) return std::nullopt;
  const auto fixed_gain = static_cast<uint32_t>(std::ldexp(gain, 32 - shift));
  simd::Ramp ramp{shift, static_cast<uint16_t>(fixed_gain >> 16), static_cast<uint16_t>(fixed_gain), 0, 0};

  // Ramp and table both rise, so it is enough to compare them at the ends and on both sides of each step.
  constexpr int kOne = simd::Ramp::kOne;
  int least = -512 * kOne;
  int most = 512 * kOne;
  const auto reach = [&](int x) {
    if (map.table[x] > 0) least = std::max(least, map.table[x] * kOne - ramp.rise(x));
  };
  const auto stay = [&](int x) {
    if (map.table[x] < UINT8_MAX) most = std::min(most, (map.table[x] + 1) * kOne - 1 - ramp.rise(x));
  };
  reach(0);
  stay(range);
  for (size_t i = 0; i < bounds.size() && least <= most; ++i) {
    stay(bounds[i] - map.first);
    reach(bounds[i] - map.first + 1);
  }
  if (least > most) return std::nullopt;
  ramp.half_bias = static_cast<uint16_t>(least & (kOne - 1));
  ramp.offset = static_cast<int16_t>((least - ramp.half_bias) / kOne);
  return ramp;
}

}  // namespace

Curve Curve::line(double low, double high) {
  Curve curve;
  for (int k = 0; k < kSteps; ++k) curve.steps[k] = low + (high - low) * (k + 0.5) / 255;
  return curve;
}

double Curve::word_at(double level) const {
  const int k = std::clamp(static_cast<int>(std::floor(level - 0.5)), 0, kSteps - 2);
  return steps[k] + (steps[k + 1] - steps[k]) * (level - 0.5 - k);
}

Curve Curve::with_gamma(double gamma) const {
  if (gamma == 1) return *this;
  Curve curve;
  for (int k = 0; k < kSteps; ++k) curve.steps[k] = word_at(255 * std::pow((k + 0.5) / 255, gamma));
  return curve;
}

Curve Curve::slid_towards(const Curve& other, double part) const {
  Curve curve;
  for (int k = 0; k < kSteps; ++k) curve.steps[k] = steps[k] + part * (other.steps[k] - steps[k]);
  return curve;
}

Curve Curve::faded_towards(const Curve& other, double part) const {
  // The mean of two curves is straight between the knots of either, so walk both in order.
  const Knots from(*this);
  const Knots to(other);
  Curve curve;
  size_t next_from = 0;
  size_t next_to = 0;
  double last_word = 0;
  double last_level = 0;
  for (int k = 0; k < kSteps && next_from + next_to < 2 * Knots::kCount;) {
    const bool own =
        next_to == Knots::kCount || (next_from < Knots::kCount && from.words[next_from] <= to.words[next_to]);
    const double word = own ? from.words[next_from] : to.words[next_to];
    const double old_level = own ? Knots::level(next_from) : from.level_at(word, next_from);
    const double new_level = own ? to.level_at(word, next_to) : Knots::level(next_to);
    ++(own ? next_from : next_to);
    const double level = old_level + part * (new_level - old_level);
    for (; k < kSteps && k + 0.5 <= level; ++k) {
      curve.steps[k] = last_word + (word - last_word) * (k + 0.5 - last_level) / (level - last_level);
    }
    last_word = word;
    last_level = level;
  }
  return curve;
}

void Curve::tabulate(simd::LevelMap& map) const {
  const auto [bounds, count, base] = bounds_of(*this);
  map.ramp.reset();
  map.first = count > 0 ? bounds[0] : 0;
  map.last = count > 0 ? bounds[count - 1] + 1 : 0;

  // Always write kRun bytes, which vectorises. The next run overwrites the excess.
  constexpr size_t kRun = 32;
  const size_t size = map.last - map.first + 1;
  if (map.table.size() < size + simd::LevelMap::kMinTable) map.table.resize(size + simd::LevelMap::kMinTable);
  uint8_t* table = map.table.data();
  for (size_t k = 0, at = 0; k <= count; ++k) {
    const size_t end = k < count ? bounds[k] - map.first + 1 : size;
    const auto level = static_cast<uint8_t>(base + k);
    std::fill_n(table + at, kRun, level);
    if (end > at + kRun) std::fill(table + at, table + end, level);
    at = end;
  }
}

void Curve::add_ramp(simd::LevelMap& map) const {
  if (std::abs(steps[kSteps / 2] - (steps.front() + steps.back()) / 2) > 1) return;  // Not a straight line.
  const auto [bounds, count, base] = bounds_of(*this);
  map.ramp = ramp_for(*this, map, std::span(bounds).first(count));
}

}  // namespace thermal
