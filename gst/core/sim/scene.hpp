// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

namespace thermal::sim {

/// A workshop at night: a cool wall with a cold window, a running motor with its pipe, and someone
/// walking past. It is drawn in any size, in degrees Celsius.
class Scene {
 public:
  // Temperatures that tests and docs can rely on, give or take the noise.
  static constexpr float kBearingCelsius = 85;  ///< The hottest part: a disc at 84% across, 68% down.
  static constexpr float kWindowCelsius = 8;    ///< The coldest part: panes around 14% across, 20% down.
  static constexpr float kFaceCelsius = 34;
  static constexpr float kNoiseKelvin = 0.05F;  ///< Standard deviation.

  Scene(int width, int height);

  /// Row after row. The same arguments give the same picture.
  /// With `fire_seconds`, the bearing heats from 30 to 200 C and cools again, every 20 s.
  const std::vector<float>& draw(double seconds, uint64_t noise_seed,
                                 std::optional<double> fire_seconds = {});

 private:
  int width_;
  int height_;
  std::vector<float> still_;
  std::vector<float> noise_;
  std::vector<float> picture_;
};

}  // namespace thermal::sim
