// SPDX-License-Identifier: LGPL-2.1-or-later
#include "stream/blindness.hpp"

#include <algorithm>
#include <utility>

namespace thermal {
namespace {

constexpr const char* kNoFrames =
    "No frames come. Check the camera, and all that lies between it and thermalpalette.";

/// Null for a new measurement.
const char* fault_of(const DecodedFrame& frame, bool is_plausible) {
  if (frame.settings_pending)
    return "The camera has not taken thermalctl's settings yet. Check its serial port.";
  switch (frame.stands_still && is_plausible ? FrameStatus::Repeated : frame.status) {
    case FrameStatus::Valid:
      return is_plausible ? nullptr
                          : "The temperatures are such as no scene can have. See the warning about them.";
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

std::optional<Blindness::Change> Blindness::go_blind_after(Nanoseconds waited, const char* reason) {
  if (blind_ || waited < limit_) return std::nullopt;
  blind_ = true;
  return Change{false, reason};
}

std::vector<Blindness::Change> Blindness::take_frame(const DecodedFrame& frame, bool is_plausible,
                                                     Nanoseconds now) {
  const char* fault = fault_of(frame, is_plausible);
  // A stream that declares one frame in ten seconds is not blind between them.
  limit_ = std::max<Nanoseconds>(kLimit, frame.duration + std::chrono::seconds(1));
  if (!live_time_) live_time_ = frame.time;
  std::vector<Change> changes;
  const char* reason = fault != nullptr ? fault : fault_ != nullptr ? fault_ : kNoFrames;
  if (const auto change = go_blind_after(frame.time - *live_time_, reason)) changes.push_back(*change);
  fault_ = fault;
  frame_clock_ = now;
  if (fault != nullptr) return changes;
  live_time_ = frame.time;
  live_clock_ = now;
  // A GAP event can overtake the last few frames in a decoder. They do not end the gap that follows them.
  const bool is_overtaken = gap_start_ && frame.time < *gap_start_ && *gap_start_ - frame.time < kLimit;
  if (!is_overtaken && std::exchange(blind_, false)) changes.push_back({true, "Measuring has resumed."});
  return changes;
}

std::optional<Blindness::Change> Blindness::take_gap(Nanoseconds from, Nanoseconds until) {
  gap_start_ = from;
  return live_time_ ? go_blind_after(until - *live_time_, kNoFrames) : std::nullopt;
}

std::optional<Blindness::Change> Blindness::check(Nanoseconds now, bool playing) {
  if (!playing || !live_clock_ || now < *live_clock_) live_clock_ = now;
  const bool frames_come = fault_ != nullptr && frame_clock_ > now - std::chrono::seconds(1);
  return go_blind_after(now - *live_clock_, frames_come ? fault_ : kNoFrames);
}

}  // namespace thermal
