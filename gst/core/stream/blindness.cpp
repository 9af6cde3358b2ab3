// SPDX-License-Identifier: LGPL-2.1-or-later
#include "stream/blindness.hpp"

#include <algorithm>
#include <utility>

namespace thermal {
namespace {

constexpr const char* kNoFrames =
    "No frames come. Check the camera, and all that lies between it and thermalpalette.";

/// Empty for a new measurement.
std::string fault_of(const DecodedFrame& frame, const std::string& problem) {
  if (frame.settings_pending)
    return "The camera has not taken thermalctl's settings yet. Check its serial port.";
  switch (frame.stands_still && problem.empty() ? FrameStatus::Repeated : frame.status) {
    case FrameStatus::Valid:
      return problem;
    case FrameStatus::Repeated:
      return "The same frame comes again and again. Check whether the camera is frozen or gone.";
    case FrameStatus::Shutter:
      return "The shutter is closed. Set shutter=open.";
    case FrameStatus::Filler:
      return "The frames hold no temperatures. Check whether the camera is gone, or its shutter closed.";
    case FrameStatus::Damaged:
      break;
  }
  return "The frames are damaged. Check the cable or the network.";
}

}  // namespace

std::optional<Blindness::Change> Blindness::go_blind_after(Nanoseconds waited, const std::string& reason) {
  if (blind_ || waited < limit_) return std::nullopt;
  blind_ = true;
  return Change{false, reason.empty() ? kNoFrames : reason, live_time_.value_or(-limit_) + limit_};
}

std::vector<Blindness::Change> Blindness::take_frame(const DecodedFrame& frame, const std::string& problem,
                                                     Nanoseconds now) {
  const std::string fault = fault_of(frame, problem);
  limit_ = limit_at(frame);
  if (!live_time_) live_time_ = frame.time;
  if (now - resumed_clock_ >= kLimit) announced_until_ = {};
  std::vector<Change> changes;
  const Nanoseconds waited = frame.time - std::max(*live_time_, announced_until_);
  if (const auto change = go_blind_after(waited, fault.empty() ? fault_ : fault)) changes.push_back(*change);
  fault_ = fault;
  frame_clock_ = now;
  if (!fault.empty()) return changes;

  // A GAP event can overtake the last few frames in a decoder. They do not end the gap that follows them.
  const bool is_overtaken = frame.time > gap_.first - kLimit && frame.time + frame.duration / 2 < gap_.second;
  if (blind_ && is_overtaken) return changes;
  if (std::exchange(blind_, false)) {
    changes.push_back({true, "Measuring has resumed.", frame.time});
    announced_until_ = *live_time_ + (now - live_clock_.value_or(now));
    resumed_clock_ = now;
  }
  live_time_ = frame.time;
  live_clock_ = now;
  return changes;
}

std::optional<Blindness::Change> Blindness::take_gap(Nanoseconds from, Nanoseconds until) {
  gap_ = {from, until};
  return live_time_ ? go_blind_after(until - *live_time_, "") : std::nullopt;
}

std::optional<Blindness::Change> Blindness::check(Nanoseconds now, bool playing) {
  if (!playing || !live_clock_ || now < *live_clock_) live_clock_ = now;
  const bool frames_come = frame_clock_ > now - std::chrono::seconds(1);
  return go_blind_after(now - *live_clock_, frames_come ? fault_ : "");
}

}  // namespace thermal
