// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <chrono>
#include <optional>
#include <tuple>

#include "measure/conversion.hpp"
#include "render/agc/equaliser.hpp"

namespace thermal {

enum class AgcMode { Auto, Plateau, Linear, Manual, None };

/// Temperatures are in the unit of the Conversion that goes with the settings.
struct AgcSettings {
  AgcMode mode = AgcMode::Auto;
  std::optional<double> range_min;
  std::optional<double> range_max;
  double tail = 0.1;  ///< Percent.
  double plateau = 0.01;
  double linearity = 0.2;
  double gamma = 1;
  std::optional<double> min_span;
  double damping = 0.5;  ///< Seconds.
  std::optional<Rect> region;
  bool hold = false;
};

/// Automatic gain control: computes for each frame the curve from words to display levels.
class Agc {
 public:
  using Seconds = std::chrono::duration<double>;

  struct Input {
    AnyPlane words;
    bool invalid = false;  ///< As during an FFC. Such a frame does not change the curve.
    Seconds elapsed{};     ///< Since the frame before.
  };

  /// Returns the frame's curve. range_min must not exceed range_max, and the region must lie in the picture.
  const Curve& follow(const Input& frame, const AgcSettings& settings, const Conversion& conversion);
  /// Skips damping for the next frame, as for the first frame of a stream.
  void restart() { damped_.reset(); }

 private:
  struct Range {
    double low;
    double high;
    double min_span;
  };
  /// The settings whose change takes effect at once, without damping.
  using UndampedSettings = std::tuple<AgcMode, std::optional<double>, std::optional<double>, Conversion>;

  Range find_range(const AnyPlane& words, const AgcSettings& settings, const Conversion& conversion);

  Sample sample_;
  Histogram histogram_;  ///< Built only for plateau mode, or if `tail` is large.
  Equaliser equaliser_;
  UndampedSettings undamped_;
  std::optional<Curve> damped_;  ///< The damped curve, before gamma.
  Curve curve_;
};

}  // namespace thermal
