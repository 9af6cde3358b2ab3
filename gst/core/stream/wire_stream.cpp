// SPDX-License-Identifier: LGPL-2.1-or-later
#include "stream/wire_stream.hpp"

#include <utility>

#include "base/error.hpp"
#include "base/text.hpp"

namespace thermal {
namespace {

StreamSettings as_calibrated(StreamSettings settings, const Calibrator& calibrator) {
  settings.own_calibration = calibrator.is_set();
  return settings;
}

bool may_have_rows(const Layout& layout) {
  return layout.packing->format == Format::Y16 && layout.lines() == layout.height;
}

}  // namespace

WireStream::WireStream(const StreamSettings& settings, Calibrator calibrator, Rate rate, Listener& listener)
    : listener_(listener),
      calibrator_(std::move(calibrator)),
      rate_(rate),
      decoder_(as_calibrated(settings, calibrator_), *this) {}

bool WireStream::read() {
  const WireBuffer& buffer = next_buffer_;
  if (std::exchange(fed_, true)) note_losses(buffer);
  buffer_ = buffer;
  if (buffer.damaged) {
    decoder_.lose(1, "the input marked it as corrupted or as a gap");
  } else if (buffer.format) {
    decoder_.feed_frame(buffer.format->transport, buffer.bytes, buffer.format->stride);
  } else {
    decoder_.feed(buffer.bytes);
  }
  if (const auto warning = decoder_.take_warning()) listener_.warn(*warning);
  warn_of_leftover();
  return true;
}

/// A frame with sync codes may straddle two buffers, and must not be joined across a lost one.
void WireStream::note_losses(const WireBuffer& buffer) {
  const uint64_t skipped =
      buffer_.sequence && buffer.sequence > buffer_.sequence ? *buffer.sequence - *buffer_.sequence - 1 : 0;
  if (buffer.starts_anew) {
    decoder_.finish();
  } else if (skipped > 0 || buffer.discont) {
    decoder_.lose(skipped);
  }
}

void WireStream::finish() {
  decoder_.finish();
  if (const auto warning = decoder_.take_warning()) listener_.warn(*warning);
  if (delivered_ == 0 && filler_ != Filler::None) throw Error(Error::Kind::Stream, why_no_frames());
}

void WireStream::warn_of_damage() {
  // A camera loses frames for harmless reasons too, such as a busy host.
  if (const uint64_t dropped = decoder_.stats().dropped; dropped > 0 && !buffer_.format)
    listener_.warn(cat("Damaged frames were left out: ", dropped, ". Check the cable and the receiver."));
  warn_of_leftover();
}

/// A file's length shows it at the first frame, so those who stop early learn of it too.
void WireStream::warn_of_leftover() {
  if (const size_t leftover = decoder_.leftover();
      leftover > 0 && !std::exchange(warned_of_leftover_, true)) {
    listener_.warn(
        cat("The input ends ", leftover,
            " bytes into a frame, so its temperatures may be wrong. Check model, format and stride, "
            "and that the capture starts with a whole frame. If each frame has more around it, set "
            "header-bytes and trailer-bytes."));
  }
}

void WireStream::restart() {
  decoder_.restart();
  pipeline_ = {};
  fed_ = false;
}

FrameCounts WireStream::counts() const {
  const DecoderStats stats = decoder_.stats();
  return {delivered_, stats.dropped + dropped_, stats.corrected, stats.resyncs, skipped_};
}

Rate WireStream::rate_of(const Layout& layout) const {
  if (rate_.numerator > 0) return rate_;
  if (!buffer_.format || buffer_.format->rate.numerator <= 0) return layout.rate;
  // A Lepton 2 declares the rate of its pictures, and not that of its frames.
  if (layout.is_lepton() && buffer_.format->rate.is_near({9, 1})) return layout.rate;
  // Buffers of a stream with sync codes may be slices of it, which come at a rate of their own.
  const Transport& transport = buffer_.format->transport;
  const bool whole_frames =
      transport.rows >= layout.lines() && transport.row_bytes * transport.rows >= frame_bytes(layout, 0);
  return whole_frames ? buffer_.format->rate : layout.rate;
}

FrameFormat WireStream::format_of(const Layout& layout) const {
  return {layout, rate_of(layout), unit_.calibration_of(layout)};
}

FramePlanes WireStream::ask_listener() {
  const FramePlanes planes = listener_.begin_frame(*format_);
  temperatures_ = planes.temperature;
  return planes;
}

FramePlanes WireStream::begin_frame(const Layout& layout) {
  format_ = format_of(layout);
  if (checked_for_rows_ != layout) rows_ = {};
  if (!may_have_rows(layout) || (checked_for_rows_ == layout && !rows_.picture())) return ask_listener();
  aside_.resize(size_t{2} * layout.width * layout.height);
  temperatures_ = {aside_.data(), ptrdiff_t{2} * layout.width};
  return {{}, temperatures_};
}

/// Afterwards the picture is in the listener's memory, unless the frame is damaged.
void WireStream::read_rows(const Layout& layout, FrameFacts& input) {
  checked_for_rows_ = layout;
  if (temperatures_.data == nullptr) return;
  rows_.read({temperatures_.data, 2, temperatures_.stride, layout.width, layout.height}, input);
  const bool is_aside = temperatures_.data == aside_.data();
  if (input.damaged || (!is_aside && !input.picture)) return;
  const Plane aside{aside_.data(), ptrdiff_t{2} * layout.width};
  if (!is_aside) copy_words(words_of(temperatures_, layout.width, layout.height), aside);
  const Rect picture = input.picture.value_or(Rect{0, 0, layout.width, layout.height});
  if (input.picture) {
    format_->layout.width = picture.width;
    format_->layout.height = picture.height;
    format_->calibration = input.calibration = calibrator_.calibration(input.calibration, UINT16_MAX);
    // The rows differ in every frame, also where the picture repeats.
    input.unchanged.reset();
  }
  copy_words(words_of(aside, layout.width, layout.height).crop(picture), ask_listener().temperature);
}

/// Returns why the frame has no temperatures, or None.
Filler WireStream::read_telemetry(const FrameInfo& wire, FrameFacts& input) {
  const Filler problem = unit_.check(wire);
  if (const char* warning = input.picture ? nullptr : unit_.take_warning(wire, problem))
    listener_.warn(warning);
  if (wire.telemetry) {
    shutter_.expect_ffcs();
    input.shutter_closed = input.shutter_closed || wire.telemetry->ffc_is_running;
  }
  is_lepton_ = wire.layout.is_lepton();
  ffc_is_near_ = !wire.telemetry || wire.telemetry->ffc_is_imminent || input.shutter_closed;
  return problem != Filler::None ? problem : input.filler ? Filler::OneWord : wire.filler;
}

void WireStream::end_frame(const FrameInfo& wire) {
  lost_ += wire.lost_before;
  if (buffer_.stale) return;
  FrameFacts input{.calibration = format_->calibration,
                   .shutter_closed = shutter_.was_closed(
                       buffer_.captured, buffer_.captured + format_->rate.time_of(1), wire.repeated),
                   .has_noise = true,
                   .unchanged = wire.repeated,
                   .rate = format_->rate};
  if (may_have_rows(wire.layout)) read_rows(wire.layout, input);
  if (input.damaged) {
    if (!std::exchange(warned_of_rows_, true))
      listener_.warn("Frames fail the checksums of their metadata rows, and are left out. Check the medium.");
    ++lost_;
    ++dropped_;
    return frames_dropped(1, "it fails the checksum of its metadata rows");
  }
  const Filler filler = read_telemetry(wire, input);
  input.filler = filler != Filler::None;
  const bool drops = status_of(input) == FrameStatus::Filler && listener_.needs_temperatures();
  filler_ = drops ? filler : Filler::None;
  drops ? drop_filler() : deliver(wire, input);
}

void WireStream::deliver(const FrameInfo& wire, FrameFacts& input) {
  const Layout& layout = format_->layout;
  listener_.frame_complete();
  const bool is_waiting = settings_.are_pending(buffer_.captured);
  // A module that has lost its settings is hidden as the shutter is, which also holds across a network. At
  // the start there is no earlier scene to show, so the frames are only marked.
  if (is_waiting && had_settings_ && layout.has_temperature()) input.shutter_closed = true;
  had_settings_ = had_settings_ || !is_waiting;
  input.settings_pending = input.settings_pending || is_waiting;

  if (input.picture) {
    calibrator_.convert(temperatures_, layout.width, layout.height);
    shutter_.expect_ffcs();
  } else {
    unit_.convert(temperatures_, wire);
  }
  shutter_.hide(temperatures_, layout, input.shutter_closed);
  if (input.unchanged != false && temperatures_.data != nullptr)
    input.pixels = words_of(temperatures_, layout.width, layout.height);
  // If a buffer holds several frames, its timestamp is that of the first.
  const bool is_counted = !buffer_.timestamp;
  input.timestamp = std::exchange(buffer_.timestamp, std::nullopt);
  input.not_before = std::exchange(not_before_, std::nullopt);
  input.lost_before = std::exchange(lost_, 0);
  ++delivered_;

  SourceFrame frame{pipeline_.process(input), input.utc};
  // A capture begins with its filler.
  first_time_ = first_time_.value_or(frame.time - format_->rate.time_of(is_counted ? skipped_ : 0));
  frame.elapsed = frame.time - *first_time_;
  frame.repeated = wire.repeated || frame.status == FrameStatus::Repeated;
  frame.embedded_sync = wire.embedded_sync;
  frame.extra = wire.extra;
  if (const auto left = decoder_.frames_left()) duration_ = frame.time + format_->rate.time_of(*left + 1);
  listener_.end_frame(frame);
}

bool WireStream::may_pause_for_ffc(Clock::time_point now) const {
  return is_lepton_ && (ffc_is_near_ || shutter_.has_closed_since(now - kLongestFfc));
}

void WireStream::drop_filler() {
  frames_dropped(1, filler_ == Filler::Picture   ? "its temperatures are a picture"
                    : filler_ == Filler::OneWord ? "its temperatures are all equal"
                                                 : "its unit is not known");
  // Filler before the first frame is the camera's start, and no loss.
  ++(delivered_ == 0 ? skipped_ : dropped_);
  if (delivered_ > 0) ++lost_;
}

}  // namespace thermal
