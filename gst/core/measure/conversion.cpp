// SPDX-License-Identifier: LGPL-2.1-or-later
#include "measure/conversion.hpp"

#include <algorithm>

#include "measure/radiance.hpp"

namespace thermal {
namespace {

/// A unit is a calibration of its own numbers.
Calibration kelvin_of(Unit unit) {
  constexpr std::array<Calibration, 3> kUnits = {{{1, kZeroCelsius}, {5.0 / 9, 459.67 * 5 / 9}, {1, 0}}};
  return kUnits.at(static_cast<size_t>(unit));
}

double reflected_radiance(const Conversion& conversion) {
  const double kelvin =
      conversion.reflected ? kelvin_of(conversion.unit).kelvin(*conversion.reflected) : kZeroCelsius + 20;
  return (1 - conversion.emissivity) * band_radiance(kelvin);
}

}  // namespace

double Conversion::value(double word) const {
  if (!calibration) return word;
  double kelvin = calibration->kelvin(word);
  if (!is_linear()) {
    const double emitted = band_radiance(kelvin) - reflected_radiance(*this);
    if (emitted <= 0) return NAN;
    kelvin = band_temperature(emitted / emissivity);
  }
  return kelvin_of(unit).word(kelvin);
}

double Conversion::word(double value) const {
  if (!calibration) return value;
  double kelvin = kelvin_of(unit).kelvin(value);
  if (!is_linear()) kelvin = band_temperature(emissivity * band_radiance(kelvin) + reflected_radiance(*this));
  return calibration->word(kelvin);
}

double Conversion::span(double value) const {
  return calibration ? value * kelvin_of(unit).scale / calibration->scale : value;
}

void ValueTable::use(const Conversion& conversion) {
  if (values_.empty() || conversion_ != conversion) values_.assign(UINT16_MAX + 1, kUnknown);
  conversion_ = conversion;
}

void ValueTable::convert(const WordPlane& words, float* to) {
  for (int y = 0; y < words.height; ++y) {
    to = std::transform(words.row(y), words.row(y) + words.width, to,
                        [&](uint16_t word) { return static_cast<float>(value(word)); });
  }
}

}  // namespace thermal
