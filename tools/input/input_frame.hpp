// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <functional>

#include "formats/still.hpp"
#include "stream/frame_pipeline.hpp"
#include "stream/scene_check.hpp"

namespace thermal::tool {

/// A frame from any input of the tool. Its time is that since the input's first frame.
struct InputFrame : DecodedFrame {
  WordPlane words;  ///< Without data if the frame has no temperatures.
  std::optional<Date> date;
  bool date_is_certain = true;
  /// The real time since the input's first frame. It is more than `time` where a file has been cut or joined,
  /// and unset where it is not certain.
  std::optional<Nanoseconds> elapsed;
  double rate = 0;
  std::optional<double> progress;  ///< From 0 to 1, unless the input has no end.
};

/// Returns whether it wants more.
using FrameHandler = std::function<bool(const InputFrame&)>;

/// Gives the warnings about frames that the elements would give.
class FrameWarnings {
 public:
  explicit FrameWarnings(const Warn& warn) : warn_(warn), scene_(warn) {}

  void check(const InputFrame& frame) {
    if (frame.is_frozen() && !frozen_) warn_(freeze_warning(frame));
    frozen_ = frame.is_frozen();
    scene_.is_plausible(frame, {frame.words, {frame.calibration}});
  }

 private:
  Warn warn_;
  SceneCheck scene_;
  bool frozen_ = false;
};

}  // namespace thermal::tool
