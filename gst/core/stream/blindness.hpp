// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <string>
#include <vector>

#include "stream/frame.hpp"

namespace thermal {

/// Says when a guard has measured nothing for too long, and when it measures again. It goes by the stream's
/// time while frames or gaps come, and by a clock as well, since they may stop. It has no lock of its own.
class Blindness {
 public:
  static constexpr std::chrono::seconds kLimit = kLongestFfc;

  struct Change {
    bool live;
    std::string reason;
    Nanoseconds time;  ///< It counts as DecodedFrame::time does.
  };

  /// The shortest stretch without a measurement that is announced. A stream that declares one frame in ten
  /// seconds is not blind between them.
  static Nanoseconds limit_at(const DecodedFrame& frame) {
    return std::max<Nanoseconds>(kLimit, frame.duration + std::chrono::seconds(1));
  }

  /// `problem` says why the frame's pixels cannot be judged, or is empty. `now` is the clock's time. A frame
  /// after a long gap gives two changes.
  std::vector<Change> take_frame(const DecodedFrame& frame, const std::string& problem, Nanoseconds now);
  /// Upstream says that no frame comes between these times, which count as DecodedFrame::time does.
  std::optional<Change> take_gap(Nanoseconds from, Nanoseconds until);
  /// After a seek, the frames have nothing to do with the last gap.
  void forget_gap() { gap_ = {}; }
  /// Call it now and then. While the pipeline is not `playing`, the wait starts anew.
  std::optional<Change> check(Nanoseconds now, bool playing);

  [[nodiscard]] bool is_blind() const { return blind_; }

 private:
  std::optional<Change> go_blind_after(Nanoseconds waited, const std::string& reason);

  bool blind_ = false;
  Nanoseconds limit_ = kLimit;
  std::optional<Nanoseconds> live_time_;  ///< Of the last measurement, or else of the first frame.
  std::optional<Nanoseconds> live_clock_;
  std::optional<Nanoseconds> frame_clock_;   ///< When the last frame came.
  std::string fault_;                        ///< Why that was no measurement.
  std::pair<Nanoseconds, Nanoseconds> gap_;  ///< The start and the end of the last GAP event.
  /// A backlog, or the copies with which videorate fills a loss, can follow in a burst. They belong to the
  /// stretch that has been announced, which ends at this time of the stream.
  Nanoseconds announced_until_{};
  Nanoseconds resumed_clock_{};
};

}  // namespace thermal
