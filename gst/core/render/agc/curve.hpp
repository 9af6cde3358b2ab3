// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <array>

#include "simd/kernels.hpp"

namespace thermal {

/// A rising curve from words to the levels 0..255, held as the words at which the level steps up.
/// That keeps it exact and small, however wide the range of words is.
struct Curve {
  static constexpr int kSteps = 255;
  /// steps[k] is where the curve passes k + 0.5.
  std::array<double, kSteps> steps{};

  /// Straight, from level 0 at `low` to level 255 at `high`.
  static Curve line(double low, double high);

  [[nodiscard]] double word_at(double level) const;
  /// A gamma above 1 brightens the mid-tones.
  [[nodiscard]] Curve with_gamma(double gamma) const;
  /// Moves each step `part` of the way to the other's, which keeps a line straight.
  [[nodiscard]] Curve slid_towards(const Curve& other, double part) const;
  /// Moves each word's level `part` of the way to the other's, so that no pixel jumps.
  [[nodiscard]] Curve faded_towards(const Curve& other, double part) const;

  /// Fills in the map's table.
  void tabulate(simd::LevelMap& map) const;
  /// Call after tabulate(). If the curve is straight, adds the equivalent fixed-point Ramp to the map.
  void add_ramp(simd::LevelMap& map) const;
  void compile(simd::LevelMap& map) const {
    tabulate(map);
    add_ramp(map);
  }
  bool operator==(const Curve&) const = default;
};

}  // namespace thermal
