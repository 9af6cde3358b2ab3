// SPDX-License-Identifier: LGPL-2.1-or-later
#include "media/playback/recording_clock.hpp"

#include <cmath>
#include <utility>

#include "base/text.hpp"

namespace thermal {

void RecordingClock::doubt(const std::string& text) {
  constexpr size_t kMostWarnings = 10;
  if (warned_.size() < kMostWarnings && warned_.insert(text).second)
    warn_(cat("The time of the frames in ", facts_.path, " is not certain. ", text));
}

Nanoseconds RecordingClock::jump_before(Nanoseconds position, Nanoseconds utc) const {
  const Nanoseconds jump = last_ ? (utc - last_->utc) - (position - last_->position) : Nanoseconds();
  return std::chrono::abs(jump) > std::chrono::seconds(1) ? jump : Nanoseconds();
}

std::optional<Nanoseconds> RecordingClock::needs_frames_after(const matroska::Packet& packet,
                                                              const FrameFacts& input) const {
  const bool has_jumped =
      !facts_.date_is_used && input.utc && jump_before(packet.position, *input.utc).count() != 0;
  return has_jumped ? std::optional(last_->position) : std::nullopt;
}

/// A board sets its clock when it first reaches a time server. The frames' numbers then go on as the file's
/// time does, or more slowly if the camera was lost meanwhile. At a cut or a join they leap or start again.
/// Beside a damaged timestamp they go on as the clock does.
bool RecordingClock::clock_was_set(const Stamp& before, const Stamp& after, bool follows_skip) const {
  using Seconds = std::chrono::duration<double>;
  const Seconds in_file = after.position - before.position;
  const Seconds by_numbers =
      Seconds(facts_.period) * (static_cast<double>(after.number) - static_cast<double>(before.number));
  // Over many frames, a join looks like a lost camera.
  const Seconds least = follows_skip ? in_file * 0.97 : Seconds();
  return by_numbers > least && by_numbers < in_file * 1.5 &&
         std::chrono::abs(after.utc - before.utc - by_numbers) > Seconds(0.5);
}

Nanoseconds RecordingClock::elapsed_by_rows(const matroska::Packet& packet, const FrameFacts& input,
                                            bool follows_skip) {
  Stamp now{packet.position, *input.utc, input.recorded_number, packet.position};
  if (last_) {
    const Nanoseconds jump = jump_before(now.position, now.utc);
    const bool was_set = jump.count() != 0 && clock_was_set(*last_, now, follows_skip);
    if (was_set && facts_.date_is_used) {
      doubt(cat("The recorder's clock was moved by ", std::chrono::round<std::chrono::seconds>(jump).count(),
                " s before the frame at ",
                format_fixed(std::chrono::duration<double>(now.position).count(), 2),
                " s, so earlier frames are off by that much."));
    }
    now.elapsed = last_->elapsed + (was_set ? now.position - last_->position : now.utc - last_->utc);
  }
  first_ = first_.value_or(now);
  last_ = now;
  return now.elapsed;
}

void RecordingClock::date_by_file(const matroska::Packet& packet, SourceFrame& frame) {
  // A board without a clock starts in 1970.
  constexpr std::chrono::sys_days kEarliest = std::chrono::year(2002) / 1 / 1;
  if (!facts_.date_is_used || facts_.date < Nanoseconds(kEarliest.time_since_epoch())) return;
  if (facts_.has_lost_start) return doubt("Its start is lost, so the frames get no time.");
  frame.utc = *facts_.date + packet.position;
  const bool is_foreign = !facts_.muxer.starts_with("GStreamer");
  frame.utc_is_certain = !is_foreign && !facts_.tracks_start_apart;
  if (frame.utc_is_certain) return;
  doubt(cat(is_foreign ? cat("Another program (", printable(facts_.muxer.substr(0, 60)),
                             ") wrote its date, which a trim or a join makes wrong.")
                       : "Its tracks start at different times, and it has one date for all.",
            " Give the first frame's time as start. In thermal-tool, that is --start."));
}

void RecordingClock::stamp(const matroska::Packet& packet, const FrameFacts& input, bool follows_skip,
                           SourceFrame& frame) {
  if (facts_.has_lost_start && !facts_.date_is_used)
    doubt("Its start is lost, so start counts from the file's time 0. That can be before the first frame.");
  if (input.utc) {
    frame.utc = input.utc;
    frame.elapsed = elapsed_by_rows(packet, input, follows_skip);
  } else if (packet.time_is_certain) {
    frame.elapsed = packet.position;
    // Rows without a time say that it was not known, whatever the file's date is.
    if (!input.picture) date_by_file(packet, frame);
  } else {
    doubt("Some timestamps are damaged, and the frames near them get no time. Check the medium.");
  }
}

}  // namespace thermal
