// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <string>

#include "simd/kernels.hpp"
#include "stream/frame_clock.hpp"

namespace thermal {

/// The status of a frame that is seen alone, as by the C API. It is never Repeated.
FrameStatus status_of(const FrameFacts& input);
/// What to tell the user about a frame that is_frozen().
std::string freeze_warning(const DecodedFrame& frame);

/// The one place that gives the frames of a stream their status, calibration, number and time. The elements
/// and the tool each run one. It never reads a clock: all times come with the frames.
class FramePipeline {
 public:
  DecodedFrame process(const FrameFacts& input);
  /// The stream has jumped, as at a seek, so the next frame is not compared with the last.
  void jump();
  /// Whether so long after the last frame, its readings are no longer live.
  [[nodiscard]] bool is_gap(Nanoseconds silence) const;

 private:
  bool is_unchanged(const FrameFacts& input);
  bool is_copy_of_scene(bool unchanged);
  void mark_if_held(DecodedFrame& frame, bool duplicate);

  FrameClock clock_;
  std::optional<DecodedFrame> last_;
  Nanoseconds between_valid_{};  ///< The time between the last two valid frames.
  std::optional<simd::Digest> last_digest_;
  std::optional<simd::Digest> gap_digest_;  ///< Of the last new picture that was flagged as filling a gap.
  bool gap_frames_change_ = false;
  int changes_ = 0;  ///< Valid frames that differed from the one before.
};

}  // namespace thermal
