// SPDX-License-Identifier: LGPL-2.1-or-later
#include "measure/planck.hpp"

#include <algorithm>
#include <cstdint>

#include "base/error.hpp"
#include "base/text.hpp"
#include "measure/calibration.hpp"

namespace thermal {
namespace {

constexpr size_t kMaxPoints = 256;
constexpr double kColdestPoint = -100;
/// Words of 1/64 K end there.
constexpr double kHottestPoint = 750;
/// Closer than this, the references' own errors decide the curve.
constexpr double kLeastSpan = 5;

[[noreturn]] void refuse_points(const std::string& cause) {
  refuse(cat("calibration-points: ", cause, "."));
}

CalibrationPoint parse_point(std::string text) {
  const std::string shown = cat("'", printable(text.substr(0, 40)), "'");
  std::ranges::replace(text, ',', '.');
  const auto halves = split(text, "=");
  const auto count = parse_number(trim(halves.front()));
  const auto celsius = parse_number(trim(halves.back()));
  if (halves.size() != 2 || !count || !celsius)
    refuse_points(shown + " is no point. Write COUNT=CELSIUS, as in 14686=4.04,20688=37.44");
  if (*celsius < kColdestPoint || *celsius > kHottestPoint) {
    refuse_points(cat(shown, " is outside ", kColdestPoint, " to ", kHottestPoint,
                      " C. Write the count first, and then degrees Celsius"));
  }
  if (*count <= 0 || *count >= UINT16_MAX) {
    refuse_points(
        shown + " has a count that is no measurement. It must lie between 0 and 65535, which is saturation");
  }
  return {*count, *celsius + kZeroCelsius};
}

std::string text_of(const CalibrationPoint& point) {
  return cat(point.count, "=", format_fixed(point.kelvin - kZeroCelsius, 2));
}

PlanckCurve least_squares(const std::vector<CalibrationPoint>& points) {
  // Counts are linear in radiance. Dividing each by the curve's slope there makes its error one in kelvin.
  const auto radiance = [](const CalibrationPoint& point) { return PlanckCurve().count(point.kelvin); };
  const auto sum = [&](auto term) {
    double total = 0;
    for (const CalibrationPoint& point : points) {
      const double slope = radiance(point) * (1 + radiance(point)) / (point.kelvin * point.kelvin);
      total += term(radiance(point), point.count) / (slope * slope);
    }
    return total;
  };
  const double weight = sum([](double, double) { return 1.0; });
  const double mean_x = sum([](double x, double) { return x; }) / weight;
  const double mean_y = sum([](double, double y) { return y; }) / weight;
  const double gain = sum([&](double x, double y) { return (x - mean_x) * (y - mean_y); }) /
                      sum([&](double x, double) { return (x - mean_x) * (x - mean_x); });
  return {gain, mean_y - gain * mean_x};
}

}  // namespace

std::vector<CalibrationPoint> parse_points(std::string_view text) {
  std::vector<CalibrationPoint> points;
  // Between semicolons, a comma is a decimal one.
  for (const std::string_view part : split(text, text.find(';') != std::string_view::npos ? ";" : ",")) {
    if (points.size() == kMaxPoints)
      refuse_points(cat("there are more than ", kMaxPoints, ". A handful is enough"));
    if (!trim(part).empty()) points.push_back(parse_point(std::string(trim(part))));
  }
  return points;
}

PlanckCurve fit(const std::vector<CalibrationPoint>& points) {
  if (points.size() < 2) refuse_points("it takes two or more, as in 14686=4.04,20688=37.44");
  const auto [cold, hot] = std::ranges::minmax(points, {}, &CalibrationPoint::kelvin);
  const double span = hot.kelvin - cold.kelvin;
  const std::string ends = cat(text_of(cold), " and ", text_of(hot));
  if (span < kLeastSpan)
    refuse_points(cat(ends, " are less than ", kLeastSpan, " K apart. Take references 20 K or more apart"));
  if (hot.count < cold.count)
    refuse_points(
        cat("of ", ends, " the warmer has the lower count. Check which count belongs to which reference"));
  if (hot.count - cold.count < span) {
    refuse_points(
        cat(ends, " differ by less than a count for each kelvin. Read raw counts, not those of a picture"));
  }

  const PlanckCurve curve = least_squares(points);
  const auto miss = [&](const CalibrationPoint& point) {
    return curve.gain > 0 && point.count > curve.zero ? std::abs(curve.kelvin(point.count) - point.kelvin)
                                                      : span;
  };
  // A thermometer's error, and what cores differ by.
  const CalibrationPoint worst = std::ranges::max(points, {}, miss);
  if (miss(worst) > 1.5 + 0.02 * span) {
    refuse_points(cat("they lie on no one curve; the best misses ", text_of(worst), " by ",
                      format_fixed(miss(worst), 1),
                      " K. Look for a slip, and measure them all again once the core has warmed up"));
  }
  return curve;
}

}  // namespace thermal
