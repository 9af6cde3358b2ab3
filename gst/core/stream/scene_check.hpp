// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <set>

#include "base/error.hpp"
#include "measure/plausibility.hpp"
#include "stream/frame.hpp"

namespace thermal {

/// Watches a stream for temperatures that no scene can have, and warns once for each cause.
class SceneCheck {
 public:
  explicit SceneCheck(Warn warn) : warn_(std::move(warn)) {}

  /// Takes a pass over the pixels, once for each frame. False if the frame as a whole cannot be trusted.
  bool is_plausible(const DecodedFrame& frame, const Thermogram& thermogram) {
    if (checked_ == frame.number || !is_measurement(frame.status)) return plausible_;
    checked_ = frame.number;
    next_time_ = frame.time + std::chrono::seconds(2);
    calibration_ = frame.calibration;
    const auto found = implausibility(thermogram);
    plausible_ = !found || !found->spoils_frame();
    if (found && warned_.insert(found->cause).second) warn_(found->text);
    return plausible_;
  }

  /// Whether the frame should be checked although no reading suggests it. One in two seconds is, and each
  /// frame for as long as they are implausible.
  [[nodiscard]] bool is_due(const DecodedFrame& frame, const AnyPlane& pixels) const {
    return !plausible_ || frame.time >= next_time_ || frame.calibration != calibration_ ||
           (frame.calibration && has_picture_rows(*pixels.as_words()));
  }
  /// The result of the last check.
  [[nodiscard]] bool was_plausible() const { return plausible_; }

  /// Whether a reading suggests a cause that is not yet known.
  [[nodiscard]] bool is_suspicious(const Reading& reading, const Conversion& conversion) const {
    if (!conversion.calibration) return false;
    const auto celsius = [&](double value) {
      return conversion.calibration->kelvin(conversion.word(value)) - kZeroCelsius;
    };
    // Dead pixels stay, and must not cost a pass in every frame.
    const double cold = warned_.empty() ? reading.min : reading.mean;
    return reading.valid > 0 && !(celsius(cold) >= kColdestScene && celsius(reading.max) <= kHottestScene);
  }

 private:
  Warn warn_;
  std::set<Implausibility::Cause> warned_;
  bool plausible_ = true;
  std::optional<uint64_t> checked_;
  Nanoseconds next_time_{};
  std::optional<Calibration> calibration_;
};

}  // namespace thermal
