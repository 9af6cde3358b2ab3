// SPDX-License-Identifier: LGPL-2.1-or-later
#include "capture/capture.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"

namespace thermal::v4l2 {

Capture::Capture(const std::string& path, const Wish& wish, const std::optional<NodeFormat>& known)
    : node_(path), wish_(wish), known_(known) {}

void Capture::start(const Interrupt& interrupt) {
  format_ = node_.format();
  // A camera that was unplugged comes back with its default format.
  if (known_ && !format_.same_picture(*known_)) format_ = node_.set_format(*known_);
  const bool keep = (known_ && format_.same_picture(*known_)) || carries_frames(format_, wish_) ||
                    shows_codes(format_, interrupt);
  if (interrupt.is_raised()) return;
  if (!keep) format_ = negotiate(node_, wish_);
  chosen_for_model_ = !keep && beyond_doubt(candidates(wish_.stream), wish_.stream);

  const auto layouts = carried_by(candidates(wish_.stream), *transport_of(format_), wish_.stream);
  if (!layouts.empty() && layouts.front().has_temperature() && !node_.stop_scaling(format_)) {
    throw Error(
        Error::Kind::Settings,
        cat(node_.path(), " scales its input to ", format_.text(),
            ", which destroys temperatures. Set its input to that size, or use the receiver's raw node."));
  }
  rate_ = node_.rate();
  builder_.emplace(format_, wish_.stream.stride);
  streamer_.emplace(node_);
}

/// Only the data tells a receiver that was set up to keep the codes from one at its default size.
bool Capture::shows_codes(const NodeFormat& format, const Interrupt& interrupt) {
  if (!may_carry_codes(format, wish_)) return false;
  if (wish_.stream.sync == Sync::Embedded) return true;
  try {
    Streamer streamer(node_);
    FrameBuilder builder(format, 0);
    const auto deadline = Clock::now() + Milliseconds(1000);
    for (int looked = 0; looked < 3; ++looked) {
      const auto buffer = streamer.next(deadline, interrupt);
      if (!buffer) break;
      if (has_codes(builder.add(*buffer).value_or(ByteView()), wish_.stream)) return true;
    }
  } catch (const Error&) {
    return false;  // A format that is not the sensor's may not even start.
  }
  return false;
}

std::optional<Capture::Frame> Capture::next(Clock::time_point deadline, const Interrupt& interrupt) {
  if (!streamer_) start(interrupt);
  while (const auto buffer = streamer_ ? streamer_->next(deadline, interrupt) : std::nullopt) {
    const auto bytes = builder_->add(*buffer);
    if (!bytes) continue;
    // Sequence numbers wrap around, and some drivers leave them at 0 or start them anew.
    const auto step = static_cast<int32_t>(buffer->sequence - last_sequence_.value_or(buffer->sequence));
    const uint32_t frames = std::max(step, 1);
    last_sequence_ = buffer->sequence;
    number_ += frames;
    const Clock::duration age = age_of(*buffer);
    if (!is_measuring_rate(Clock::now() - age, frames)) return Frame{*bytes, number_, age};
  }
  return std::nullopt;
}

/// Drivers' timestamps are believed only while they are near our own clock.
Clock::duration Capture::age_of(const Streamer::Buffer& buffer) const {
  const Rate rate = rate_.value_or(Rate{25, 1});
  const auto period = std::chrono::nanoseconds(int64_t{1'000'000'000} * rate.denominator / rate.numerator);
  if (!buffer.time) return period;
  const Clock::duration age = Clock::now() - *buffer.time;
  return age > -period && age < std::chrono::hours(1) ? age : period;
}

/// Most CSI and parallel receivers do not know their rate. The first frames are then spent on measuring
/// it, because caps that change later would upset a muxer.
bool Capture::is_measuring_rate(Clock::time_point time, uint32_t frames) {
  constexpr size_t kIntervals = 5;
  if (rate_ || intervals_.size() == kIntervals) return false;
  if (last_time_) intervals_.push_back(std::chrono::duration<double>(time - *last_time_).count() / frames);
  last_time_ = time;
  if (intervals_.size() == kIntervals) rate_ = estimate_rate(intervals_);
  return intervals_.size() < kIntervals;
}

Transport Capture::transport() const {
  Transport transport = *transport_of(format_);
  // A carrier that was the only one to be had says nothing about the bus.
  if (chosen_for_model_ && wish_.stream.format == Format::Auto &&
      !suits(candidates(wish_.stream).front(), transport.carrier)) {
    transport.carrier = Carrier::Unknown;
  }
  return transport;
}

}  // namespace thermal::v4l2
