// SPDX-License-Identifier: LGPL-2.1-or-later
#include "measure/radiance.hpp"

#include <cmath>

namespace thermal {
namespace {

constexpr double kC1 = 1.191042972e8;  // 2hc^2, in W um^4 / (m2 sr)
constexpr double kC2 = 14387.76877;    // hc/k, in um K
constexpr double kShortest = 8;
constexpr double kLongest = 14;

/// The integral of t^3 / (e^t - 1) from x to infinity, as a series.
double planck_tail(double x) {
  if (x < 0.5) {                                  // The other series would need hundreds of terms here.
    constexpr double kWhole = 6.493939402266829;  // pi^4 / 15
    const double x2 = x * x;
    return kWhole - x2 * x * (1.0 / 3 - x / 8 + x2 * (1.0 / 60 - x2 * (1.0 / 5040 - x2 / 272160)));
  }
  const double decay = std::exp(-x);
  double sum = 0;
  double power = decay;
  const int terms = 1 + static_cast<int>(32 / x);  // The next would be under 1e-14 of the first.
  for (int n = 1; n <= terms; ++n) {
    sum += power / n * (x * x * x + (3 * x * x + (6 * x + 6.0 / n) / n) / n);
    power *= decay;
  }
  return sum;
}

}  // namespace

double band_radiance(double kelvin) {
  if (kelvin <= 0) return 0;
  return kC1 * std::pow(kelvin / kC2, 4) *
         (planck_tail(kC2 / (kLongest * kelvin)) - planck_tail(kC2 / (kShortest * kelvin)));
}

double band_temperature(double radiance) {
  if (radiance <= 0) return 0;
  // Planck's law at the band's middle can be inverted, and is so nearly the band that a few rounds of
  // correcting by it converge.
  const auto estimate = [](double of) {
    constexpr double kMiddle = 10.5;
    return kC2 / kMiddle / std::log1p(kC1 / std::pow(kMiddle, 5) * (kLongest - kShortest) / of);
  };
  const double wanted = estimate(radiance);
  double kelvin = wanted;
  for (int round = 0; round < 30; ++round) {
    const double factor = wanted / estimate(band_radiance(kelvin));
    if (!std::isfinite(factor)) break;
    kelvin *= factor;
    if (std::abs(factor - 1) < 1e-10) break;
  }
  return kelvin;
}

}  // namespace thermal
