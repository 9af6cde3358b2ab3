// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <cmath>
#include <string_view>
#include <vector>

namespace thermal {

/// How a microbolometer's counts follow a temperature: Planck's law at the middle of its band.
struct PlanckCurve {
  /// In kelvin. The factory curves of FLIR's cameras have 1368 to 1502.
  static constexpr double kB = 1430;

  double gain = 1;
  double zero = 0;  ///< The count without any radiance.

  [[nodiscard]] double count(double kelvin) const { return gain / std::expm1(kB / kelvin) + zero; }
  /// For a count above `zero`.
  [[nodiscard]] double kelvin(double count) const { return kB / std::log1p(gain / (count - zero)); }
};

struct CalibrationPoint {
  double count;
  double kelvin;
};

/// Reads "14686=4.04,20688=37.44", counts with their degrees Celsius. Throws for anything else.
std::vector<CalibrationPoint> parse_points(std::string_view text);
/// The curve through two points, or with the least squares in kelvin for more. Throws if they cannot be
/// right.
PlanckCurve fit(const std::vector<CalibrationPoint>& points);

}  // namespace thermal
