// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "base/error.hpp"
#include "measure/plausibility.hpp"
#include "stream/frame.hpp"

namespace thermal {

/// Warns once if a stream's temperatures are such as no scene can have.
class SceneCheck {
 public:
  explicit SceneCheck(Warn warn) : warn_(std::move(warn)) {}

  /// The causes last, so it looks at one frame in two seconds.
  void check(const Frame& frame, const Thermogram& thermogram) {
    if (warned_ || !frame.calibration || !is_measurement(frame.status)) return;
    if (frame.time < next_time_ && frame.calibration == calibration_) return;
    next_time_ = frame.time + std::chrono::seconds(2);
    calibration_ = frame.calibration;
    const auto warning = implausibility(thermogram);
    warned_ = warning.has_value();
    if (warning) warn_(*warning);
  }

 private:
  Warn warn_;
  bool warned_ = false;
  Nanoseconds next_time_{};
  std::optional<Calibration> calibration_;
};

}  // namespace thermal
