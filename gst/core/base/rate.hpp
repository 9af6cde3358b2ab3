// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <chrono>
#include <cstdint>
#include <cstdlib>
#include <numeric>
#include <optional>

namespace thermal {

/// Frames per second.
struct Rate {
  int numerator = 0;
  int denominator = 1;

  /// Converts a V4L2 frame interval (seconds / frames) to a rate. Unset if either part is 0.
  static std::optional<Rate> of_period(uint32_t seconds, uint32_t frames) {
    if (seconds == 0 || frames == 0) return std::nullopt;
    const uint32_t common = std::gcd(seconds, frames);
    return Rate{static_cast<int>(frames / common), static_cast<int>(seconds / common)};
  }

  /// How long so many frames take, rounded down. The rate must not be 0.
  [[nodiscard]] std::chrono::nanoseconds time_of(uint64_t frames) const {
    const uint64_t ticks = frames * denominator;
    return std::chrono::seconds(ticks / numerator) +
           std::chrono::nanoseconds(ticks % numerator * 1'000'000'000 / numerator);
  }

  /// Whether the two rates differ by less than 10%.
  [[nodiscard]] bool is_near(Rate other) const {
    const int64_t own = int64_t{numerator} * other.denominator;
    return 10 * std::abs(own - int64_t{other.numerator} * denominator) < own;
  }
  bool operator==(const Rate&) const = default;
};

}  // namespace thermal
