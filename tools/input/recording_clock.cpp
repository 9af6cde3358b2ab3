// SPDX-License-Identifier: LGPL-2.1-or-later
#include "input/recording_clock.hpp"

#include <cmath>
#include <utility>

#include "base/text.hpp"

namespace thermal::tool {

void RecordingClock::doubt(const std::string& text) {
  constexpr size_t kMostWarnings = 10;
  if (warned_.size() < kMostWarnings && warned_.insert(text).second)
    warn_(cat("The time of the frames in ", facts_.path, " is not certain. ", text));
}

std::optional<bool> RecordingClock::clock_was_set(const Stamp& before, const Stamp& after) const {
  // A cut, a join or a damaged timestamp parts the file's time from the frames' numbers too. A step of the
  // recorder's clock, as when a board first reaches a time server, does not.
  const auto period = static_cast<double>(facts_.period.count());
  const auto in_file = static_cast<double>((after.position - before.position).count());
  const double error =
      std::abs((static_cast<double>(after.number) - static_cast<double>(before.number)) * period - in_file);
  if (facts_.muxer.starts_with("GStreamer") || in_file < 4 * period) return error < in_file / 2;
  if (error < 2 * period) return true;
  // Many frames have been skipped. Over those, a camera that is a little slow looks like a short join.
  constexpr double kSlowestCamera = 0.03;
  return error < kSlowestCamera * in_file ? std::nullopt : std::optional(false);
}

std::optional<Nanoseconds> RecordingClock::elapsed_by_rows(const matroska::Packet& packet,
                                                           const FrameFacts& input) {
  const Stamp now{packet.position, *input.utc, input.recorded_number, packet.position};
  const std::optional<Stamp> before = std::exchange(last_, now);
  if (!before) return now.elapsed;
  const Nanoseconds in_file = now.position - before->position;
  const Nanoseconds by_clock = now.utc - before->utc;
  const std::optional<bool> was_set =
      std::chrono::abs(by_clock - in_file) > std::chrono::seconds(1) ? clock_was_set(*before, now) : false;
  const std::string place = format_fixed(std::chrono::duration<double>(now.position).count(), 2);
  if (was_set == true && facts_.date_is_used) {
    doubt(cat("The recorder's clock was moved by ",
              std::chrono::round<std::chrono::seconds>(by_clock - in_file).count(), " s before the frame at ",
              place, " s, so earlier frames are off by that much."));
  }
  if (!was_set && !facts_.date_is_used)
    doubt(cat("It has a jump before ", place,
              " s, and later frames get no time. Leave out --start, or --from and --every."));
  last_->elapsed = was_set && before->elapsed
                       ? std::optional(*before->elapsed + (*was_set ? in_file : by_clock))
                       : std::nullopt;
  return last_->elapsed;
}

void RecordingClock::date_by_file(const matroska::Packet& packet, InputFrame& frame) {
  // A board without a clock starts in 1970.
  constexpr std::chrono::sys_days kEarliest = std::chrono::year(2002) / 1 / 1;
  if (!facts_.date_is_used || facts_.date < Nanoseconds(kEarliest.time_since_epoch())) return;
  if (facts_.has_lost_start) return doubt("Its start is lost, so the frames get no time.");
  frame.date = date_of(*facts_.date + packet.position);
  const bool is_foreign = !facts_.muxer.starts_with("GStreamer");
  frame.date_is_certain = !is_foreign && !facts_.tracks_start_apart;
  if (frame.date_is_certain) return;
  doubt(cat(is_foreign ? cat("Another program (", printable(facts_.muxer.substr(0, 60)),
                             ") wrote its date, which a trim or a join makes wrong.")
                       : "Its tracks start at different times, and it has one date for all.",
            " Give export the first frame's time with --start."));
}

void RecordingClock::stamp(const matroska::Packet& packet, const FrameFacts& input, InputFrame& frame) {
  if (facts_.has_lost_start && !facts_.date_is_used)
    doubt("Its start is lost, so --start counts from the file's time 0. That can be before the first frame.");
  if (input.utc) {
    frame.date = date_of(input.utc);
    frame.elapsed = elapsed_by_rows(packet, input);
  } else if (packet.time_is_certain) {
    frame.elapsed = packet.position;
    // Rows without a time say that it was not known, whatever the file's date is.
    if (!input.picture) date_by_file(packet, frame);
  } else {
    doubt("Some timestamps are damaged, and the frames near them get no time. Check the medium.");
  }
}

}  // namespace thermal::tool
