// SPDX-License-Identifier: LGPL-2.1-or-later
#include "measure/calibration.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "base/text.hpp"

namespace thermal {
namespace {

constexpr std::string_view kScaleKey = "temperature-scale:";
constexpr std::string_view kOffsetKey = "/temperature-offset:";

}  // namespace

bool Calibration::valid() const {
  return std::isfinite(scale) && std::isfinite(offset) && scale > 0;
}

int Calibration::first_valid_word() const {
  // Where 0 stands for a temperature that scenes have, it is the cold end of the range.
  constexpr double kColdestEnd = kZeroCelsius - 60;
  if (offset >= kColdestEnd) return 0;
  return static_cast<int>(std::clamp(word(0), 0.0, double{UINT16_MAX})) + 1;
}

std::optional<Calibration> CalibrationOverride::applied_to(std::optional<Calibration> calibration) const {
  // An offset belongs to its scale, so a new scale does not inherit the stream's offset.
  if (scale > 0) return Calibration{scale, offset.value_or(0)};
  if (calibration && offset) calibration->offset = *offset;
  return calibration;
}

std::string to_comment(const Calibration& calibration) {
  return cat(kScaleKey, calibration.scale, kOffsetKey, calibration.offset);
}

std::optional<Calibration> from_comment(std::string_view comment) {
  // Muxers and tag editors join several comments into one. matroskamux also puts a title in quotes.
  for (std::string_view word : split(comment, " ,;\r\n\"\\")) {
    const size_t middle = word.find(kOffsetKey);
    if (!word.starts_with(kScaleKey) || middle == std::string_view::npos) continue;
    const auto scale = parse_number(word.substr(kScaleKey.size(), middle - kScaleKey.size()));
    const auto offset = parse_number(word.substr(middle + kOffsetKey.size()));
    if (scale && offset && *scale > 0) return Calibration{*scale, *offset};
  }
  return std::nullopt;
}

}  // namespace thermal
