// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <chrono>
#include <optional>
#include <tuple>

#include "render/agc/equaliser.hpp"
#include "measure/conversion.hpp"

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

/// Follows a stream with the curve that shows it best.
class Agc {
 public:
  using Seconds = std::chrono::duration<double>;

  struct Frame {
    AnyPlane words;
    bool blind = false;  ///< It is no measurement, and does not move the curve.
    Seconds elapsed{};   ///< Since the frame before.
  };

  /// The settings' ends must not be crossed, and their region must lie in the picture.
  const Curve& follow(const Frame& frame, const AgcSettings& settings, const Conversion& conversion);
  /// The next frame gets its own curve at once, as the first one does.
  void restart() { steady_.reset(); }

 private:
  struct Range {
    double low;
    double high;
    double min_span;
  };
  /// What the user changes to see the effect at once, undamped.
  using Intent = std::tuple<AgcMode, std::optional<double>, std::optional<double>, Conversion>;

  Range find_range(const AnyPlane& words, const AgcSettings& settings, const Conversion& conversion);

  Sample sample_;
  Histogram histogram_;  ///< Of the sample, if the plateau or a long tail needs it.
  Equaliser equaliser_;
  Intent intent_;
  std::optional<Curve> steady_;  ///< Before gamma.
  Curve curve_;
};

}  // namespace thermal
