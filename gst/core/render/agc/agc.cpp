// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/agc/agc.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "measure/thermometer.hpp"

namespace thermal {
namespace {

constexpr double kDefaultSpanKelvin = 3;

double default_span(const AnyPlane& words, const Conversion& conversion) {
  if (conversion.calibration) return kDefaultSpanKelvin / conversion.calibration->scale;
  // Uncalibrated counts have no scale, so limit the gain by noise: one sigma spans at most 6.5 levels.
  constexpr double kLeast = 32;
  return words.as_grey() != nullptr ? kLeast : std::max(kLeast, 255 / 6.5 * estimate_noise(words));
}

Curve manual_curve(double min, double max, const Conversion& conversion) {
  Curve curve = Curve::line(min, max);
  for (double& step : curve.steps) step = conversion.word(step);
  return curve;
}

AgcMode mode_of(const AgcSettings& settings, const AnyPlane& words) {
  if (settings.mode != AgcMode::Auto) return settings.mode;
  return words.as_grey() != nullptr ? AgcMode::None : AgcMode::Plateau;
}

}  // namespace

const Curve& Agc::follow(const Input& frame, const AgcSettings& settings, const Conversion& conversion) {
  const AgcMode mode = mode_of(settings, frame.words);
  if (damped_ && settings.hold) return curve_;
  const UndampedSettings undamped{mode, settings.range_min, settings.range_max, conversion};
  if (undamped != undamped_) damped_.reset();
  undamped_ = undamped;
  const bool had_curve = damped_.has_value();

  if (mode == AgcMode::None) {
    // Show the top eight bits, unless range_min or range_max is set.
    const bool eight_bit = frame.words.as_grey() != nullptr;
    const double low = settings.range_min ? conversion.word(*settings.range_min) : eight_bit ? 0 : 127.5;
    const double high = settings.range_max ? conversion.word(*settings.range_max) : eight_bit ? 255 : 65407.5;
    damped_ = settings.range_min ? Curve::line(low, std::max(high, low + 1e-3))
                                 : Curve::line(std::min(low, high - 1e-3), high);
  } else if (mode == AgcMode::Manual && settings.range_min && settings.range_max) {
    if (!damped_) damped_ = manual_curve(*settings.range_min, *settings.range_max, conversion);
  } else if (!damped_ || !frame.invalid) {
    const AnyPlane words = settings.region ? frame.words.crop(*settings.region) : frame.words;
    const Range range = find_range(words, settings, conversion);
    const bool plateau = mode == AgcMode::Plateau;
    const Curve target = plateau ? equaliser_.curve(histogram_, {range.low, range.high, settings.plateau,
                                                                 settings.linearity, range.min_span})
                                 : Curve::line(range.low, range.high);
    if (!damped_ || settings.damping <= 0) {
      damped_ = target;
    } else {
      const double part = 1 - std::exp(-frame.elapsed.count() / settings.damping);
      damped_ = plateau ? damped_->faded_towards(target, part) : damped_->slid_towards(target, part);
    }
  }
  curve_ = damped_->with_gamma(settings.gamma);
  // If the first frame is invalid, do not damp later frames towards its curve.
  if (frame.invalid && !had_curve) damped_.reset();
  return curve_;
}

Agc::Range Agc::find_range(const AnyPlane& words, const AgcSettings& settings, const Conversion& conversion) {
  const auto in_tail = [&] {
    return static_cast<int>(settings.tail / 100 * static_cast<double>(sample_.words().size()));
  };
  std::optional<std::pair<int, int>> ends;
  if (mode_of(settings, words) != AgcMode::Plateau) {
    sample_.take(words, conversion.first_valid_word());
    ends = sample_.ends_without(in_tail());
  }
  if (!ends) {
    histogram_.take(sample_, words, conversion.first_valid_word());
    ends = {histogram_.ranked(in_tail()), histogram_.ranked(histogram_.total() - 1 - in_tail())};
  }
  double low = ends->first;
  double high = ends->second;
  if (in_tail() == 0) {
    // The tail is less than one sample, so use the true minimum and maximum, which sampling could miss.
    const Reading all = Thermometer().measure({words, {conversion.calibration}}, words.whole());
    if (all.valid > 0) {
      low = words.at(all.min_at);
      high = words.at(all.max_at);
    }
  }

  const double min_span =
      settings.min_span ? conversion.span(*settings.min_span) : default_span(words, conversion);
  const double least = std::max(min_span, 1.0);
  if (settings.range_min) low = conversion.word(*settings.range_min);
  if (settings.range_max) high = conversion.word(*settings.range_max);
  const double missing = std::max(0.0, least - (high - low));
  if (!settings.range_min) low -= settings.range_max ? missing : missing / 2;
  if (!settings.range_max) high += settings.range_min ? missing : missing / 2;
  return {low, high, min_span};
}

}  // namespace thermal
