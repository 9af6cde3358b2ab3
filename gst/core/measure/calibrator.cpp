// SPDX-License-Identifier: LGPL-2.1-or-later
#include "measure/calibrator.hpp"

#include <algorithm>

#include "base/bytes.hpp"
#include "base/error.hpp"
#include "base/text.hpp"
#include "measure/planck.hpp"

namespace thermal {
namespace {

constexpr Calibration kConverted{1.0 / 64, 0};

template <class Kelvin>
std::vector<uint16_t> table_of(Kelvin kelvin_of) {
  std::vector<uint16_t> table(UINT16_MAX + 1);
  for (int word = 0; word <= UINT16_MAX; ++word) {
    table[word] =
        static_cast<uint16_t>(std::lround(std::min<double>(kConverted.word(kelvin_of(word)), UINT16_MAX)));
  }
  return table;
}

template <class Map>
void map_words(const Plane& words, int width, int height, Map map) {
  for (int y = 0; y < height && words.data != nullptr; ++y) {
    uint8_t* row = words.row(y);
    for (ptrdiff_t x = 0; x < width; ++x) store(row + 2 * x, map(load<uint16_t>(row + 2 * x)));
  }
}

/// As IRay's SDK has it: a fine range, and above it a coarse one that starts anew at -6.4 C.
double two_range_kelvin(int word) {
  return word <= 7300 ? (word + 7000) / 30.0 : (word - 3300) / 15.0;
}

}  // namespace

Calibrator::Calibrator(const CalibrationOverride& linear, const CurveSettings& curve) : linear_(linear) {
  const bool has_points = !curve.points.empty();
  const bool has_ranges = curve.encoding == Encoding::TwoRange;
  if ((has_points && has_ranges) || ((has_points || has_ranges) && is_set())) {
    refuse(
        "calibration-points, temperature-encoding=two-range, and temperature-scale with its offset are three "
        "ways to calibrate. Set only one of the three.");
  }
  if (has_ranges) table_ = table_of(two_range_kelvin);
  if (!has_points) return;
  const std::vector<CalibrationPoint> points = parse_points(curve.points);
  const PlanckCurve fitted = fit(points);
  highest_point_ = std::ranges::max(points, {}, &CalibrationPoint::count).count;
  // A dead pixel's 0, and a count that no radiance explains, become the 0 that is no measurement.
  table_ = table_of([&](int count) { return count > std::max(fitted.zero, 0.0) ? fitted.kelvin(count) : 0; });
}

std::optional<Calibration> Calibrator::calibration(const std::optional<Calibration>& own,
                                                   uint16_t highest_word) const {
  if (table_.empty()) return linear_.applied_to(own);
  if (highest_point_ > 0 && own) {
    refuse(
        "calibration-points is for raw counts, and these counts are calibrated already. To correct those, "
        "set temperature-scale and temperature-offset instead.");
  }
  if (own == kConverted) {
    refuse(
        "These counts are in 1/64 K already, and have no two ranges. Leave temperature-encoding at linear.");
  }
  if (highest_point_ >= highest_word) {
    refuse(cat("calibration-points has the count ", highest_point_, ", but this format saturates at ",
               highest_word, ". Read the counts from this stream, with calibration-points unset."));
  }
  return kConverted;
}

void Calibrator::convert(const Plane& words, int width, int height) const {
  if (!table_.empty())
    map_words(words, width, height, [table = table_.data()](uint16_t word) { return table[word]; });
}

void rescale(const Plane& words, int width, int height, const Calibration& from, const Calibration& to) {
  if (from == to) return;
  map_words(words, width, height, [&, first_valid = from.first_valid_word()](uint16_t word) {
    const double scaled =
        word >= first_valid ? std::clamp<double>(to.word(from.kelvin(word)), 0, UINT16_MAX) : 0;
    return static_cast<uint16_t>(std::lround(scaled));
  });
}

}  // namespace thermal
