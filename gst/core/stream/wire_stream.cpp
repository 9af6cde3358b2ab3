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

}  // namespace

WireStream::WireStream(StreamSettings settings, Calibrator calibrator, Rate rate, Listener& listener)
    : listener_(listener),
      calibrator_(std::move(calibrator)),
      rate_(rate),
      decoder_(as_calibrated(settings, calibrator_), *this) {}

void WireStream::feed(const WireBuffer& buffer) {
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
  if (const size_t leftover = decoder_.leftover(); leftover > 0) {
    listener_.warn(
        cat("The input ends ", leftover,
            " bytes into a frame, so its temperatures may be wrong. Check model, format and stride, "
            "and that the capture starts with a whole frame."));
  }
}

void WireStream::restart() {
  decoder_.restart();
  pipeline_ = {};
  fed_ = false;
}

DecoderStats WireStream::stats() const {
  DecoderStats stats = decoder_.stats();
  stats.frames = delivered_;
  stats.dropped += filler_dropped_;
  return stats;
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

FramePlanes WireStream::begin_frame(const Layout& layout) {
  format_ = format_of(layout);
  const FramePlanes planes = listener_.begin_frame(*format_);
  temperatures_ = planes.temperature;
  return planes;
}

void WireStream::end_frame(const FrameInfo& wire) {
  const Layout& layout = wire.layout;
  lost_ += wire.lost_before;
  if (buffer_.stale) return;
  FrameFacts input{.calibration = format_->calibration,
                   .shutter_closed = shutter_.was_closed(
                       buffer_.captured, buffer_.captured + format_->rate.time_of(1), wire.repeated),
                   .has_noise = true,
                   .unchanged = wire.repeated,
                   .rate = format_->rate};
  const Filler unit_problem = unit_.check(wire);
  if (const char* warning = unit_.take_warning(wire, unit_problem)) listener_.warn(warning);
  if (wire.telemetry) {
    shutter_.expect_ffcs();
    input.shutter_closed = input.shutter_closed || wire.telemetry->ffc_is_running;
  }
  is_lepton_ = layout.is_lepton();
  ffc_is_near_ = !wire.telemetry || wire.telemetry->ffc_is_imminent || input.shutter_closed;
  const Filler filler = unit_problem != Filler::None ? unit_problem : wire.filler;
  input.filler = filler != Filler::None;
  const bool drops = status_of(input) == FrameStatus::Filler && listener_.needs_temperatures();
  filler_ = drops ? filler : Filler::None;
  if (drops) return drop_filler();

  listener_.frame_complete();
  input.settings_pending = settings_.are_pending(buffer_.captured);
  // A module that has lost its settings is hidden as the shutter is, which also holds behind a network. At
  // the start there is no earlier scene to show, so the frames are only marked.
  if (input.settings_pending && had_settings_ && layout.has_temperature()) input.shutter_closed = true;
  had_settings_ = had_settings_ || !input.settings_pending;

  unit_.convert(temperatures_, wire);
  shutter_.hide(temperatures_, layout, input.shutter_closed);
  if (wire.repeated && temperatures_.data != nullptr) {
    input.pixels = WordPlane{reinterpret_cast<const uint16_t*>(temperatures_.data), temperatures_.stride / 2,
                             layout.width, layout.height};
  }
  // If a buffer holds several frames, its timestamp is that of the first.
  input.timestamp = std::exchange(buffer_.timestamp, std::nullopt);
  input.not_before = std::exchange(not_before_, std::nullopt);
  input.lost_before = std::exchange(lost_, 0);
  ++delivered_;
  listener_.end_frame(pipeline_.process(input), wire);
}

bool WireStream::may_pause_for_ffc(Clock::time_point now) const {
  return is_lepton_ && (ffc_is_near_ || shutter_.has_closed_since(now - kLongestFfc));
}

void WireStream::drop_filler() {
  frames_dropped(1, filler_ == Filler::Picture   ? "its temperatures are a picture"
                    : filler_ == Filler::OneWord ? "its temperatures are all equal"
                                                 : "its unit is not known");
  listener_.filler_dropped();
  // Filler before the first frame is the camera's start, and no loss.
  if (delivered_ == 0) return;
  ++lost_;
  ++filler_dropped_;
}

}  // namespace thermal
