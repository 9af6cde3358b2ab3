// SPDX-License-Identifier: LGPL-2.1-or-later
#include "input/recording_clock.hpp"

#include "base/text.hpp"

namespace thermal::tool {

void RecordingClock::doubt(const std::string& text) {
  constexpr size_t kMostWarnings = 10;
  if (warned_.size() < kMostWarnings && warned_.insert(text).second)
    warn_(cat("The time of the frames in ", facts_.path, " is not certain. ", text));
}

Nanoseconds RecordingClock::elapsed_by_rows(const matroska::Packet& packet, const FrameInput& input) {
  using std::chrono::abs;
  constexpr std::chrono::seconds kTolerance(1);
  Stamp stamp{packet.position, *input.utc, input.recorded_number, packet.position};
  if (last_) {
    const Nanoseconds in_file = stamp.position - last_->position;
    const Nanoseconds by_clock = stamp.utc - last_->utc;
    const double counted = (static_cast<double>(stamp.number) - static_cast<double>(last_->number)) *
                           static_cast<double>(facts_.period.count());
    // A cut, a join or a damaged timestamp parts the file's time from the frames' numbers too. A step of the
    // recorder's clock, as when a board first reaches a time server, does not.
    const bool clock_was_set = abs(by_clock - in_file) > kTolerance &&
                               std::abs(counted / static_cast<double>(in_file.count()) - 1) < 0.5;
    if (clock_was_set && facts_.date_is_used) {
      doubt(cat("The recorder's clock was moved by ",
                std::chrono::round<std::chrono::seconds>(by_clock - in_file).count(),
                " s before the frame at ",
                format_fixed(std::chrono::duration<double>(stamp.position).count(), 2),
                " s, so earlier frames are off by that much."));
    }
    stamp.elapsed = last_->elapsed + (clock_was_set ? in_file : by_clock);
  }
  last_ = stamp;
  return stamp.elapsed;
}

std::optional<Date> RecordingClock::date_by_file(const matroska::Packet& packet) {
  // A board without a clock starts in 1970.
  constexpr std::chrono::sys_days kEarliest = std::chrono::year(2002) / 1 / 1;
  if (!facts_.date_is_used || facts_.date < Nanoseconds(kEarliest.time_since_epoch())) return std::nullopt;
  constexpr const char* kCure = " Give export the first frame's time with --start.";
  if (facts_.has_lost_start) {
    doubt("Its start is lost, so the frames get no time.");
    return std::nullopt;
  }
  if (!facts_.muxer.starts_with("GStreamer")) {
    doubt(cat("Another program (", printable(facts_.muxer.substr(0, 60)),
              ") wrote its date, which a trim or a join makes wrong.", kCure));
  } else if (facts_.tracks_start_apart) {
    doubt(cat("Its tracks start at different times, and it has one date for all.", kCure));
  }
  return date_of(*facts_.date + packet.position);
}

void RecordingClock::stamp(const matroska::Packet& packet, const FrameInput& input, InputFrame& frame) {
  if (facts_.has_lost_start && !facts_.date_is_used)
    doubt("Its start is lost, so --start counts from the file's time 0. That can be before the first frame.");
  if (input.utc) {
    frame.date = date_of(input.utc);
    frame.elapsed = elapsed_by_rows(packet, input);
  } else if (packet.time_is_certain) {
    frame.elapsed = packet.position;
    // Rows without a time say that it was not known, whatever the file's date is.
    if (!input.picture) frame.date = date_by_file(packet);
  } else {
    doubt("Some timestamps are damaged, and the frames near them get no time. Check the medium.");
  }
}

}  // namespace thermal::tool
