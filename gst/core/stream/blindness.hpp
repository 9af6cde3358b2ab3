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
  };

  /// `now` is the clock's time. A frame behind a long gap gives two changes.
  std::vector<Change> take_frame(const DecodedFrame& frame, bool is_plausible, Nanoseconds now);
  /// Upstream says that no frame comes between these times, which count as DecodedFrame::time does.
  std::optional<Change> take_gap(Nanoseconds from, Nanoseconds until);
  /// Call it now and then. While the pipeline is not `playing`, the wait starts anew.
  std::optional<Change> check(Nanoseconds now, bool playing);

  [[nodiscard]] bool is_blind() const { return blind_; }

 private:
  std::optional<Change> go_blind_after(Nanoseconds waited, const char* reason);

  bool blind_ = false;
  Nanoseconds limit_ = kLimit;
  std::optional<Nanoseconds> live_time_;  ///< Of the last measurement, or else of the first frame.
  std::optional<Nanoseconds> live_clock_;
  std::optional<Nanoseconds> frame_clock_;  ///< When the last frame came.
  const char* fault_ = nullptr;             ///< Why that was no measurement.
  std::optional<Nanoseconds> gap_start_;    ///< Of the last GAP event.
};

}  // namespace thermal
