// SPDX-License-Identifier: LGPL-2.1-or-later
#include "input/capture_reader.hpp"

#include <utility>

#include "base/input_file.hpp"
#include "sim/video_output.hpp"

namespace thermal::tool {

CaptureReader::CaptureReader(const StreamSettings& settings, const Calibrator& calibrator, Rate rate,
                             FrameHandler handler, Warn warn)
    : handler_(std::move(handler)),
      warn_(std::move(warn)),
      calibrator_(calibrator),
      stream_(settings, calibrator, rate, *this) {}

FramePlanes CaptureReader::begin_frame(const FrameFormat& format) {
  if (format_ != format) rows_ = {};
  format_ = format;
  const Layout& layout = format.layout;
  if (!layout.has_temperature()) return {};
  words_.resize(static_cast<size_t>(layout.width) * layout.height);
  return {{}, {reinterpret_cast<uint8_t*>(words_.data()), ptrdiff_t{2} * layout.width}};
}

void CaptureReader::end_frame(const DecodedFrame& frame, const FrameInfo& wire) {
  const Layout& layout = wire.layout;
  static_cast<DecodedFrame&>(frame_) = frame;
  frame_.time += first_filler_;
  frame_.words = {layout.has_temperature() ? words_.data() : nullptr, layout.width, layout.width,
                  layout.height};
  frame_.rate = static_cast<double>(format_->rate.numerator) / format_->rate.denominator;
  embedded_sync_ = wire.embedded_sync;
  if (layout.has_temperature()) read_rows();
  frame_.elapsed = frame_.time;
  wants_more_ = wants_more_ && handler_(frame_);
}

/// A file of plain words may have been written from a stream with metadata rows.
void CaptureReader::read_rows() {
  const WordPlane words = frame_.words;
  FrameFacts input{.rate = format_->rate, .timestamp = frame_.time};
  rows_.read({reinterpret_cast<const uint8_t*>(words.data), 2, 2 * words.stride, words.width, words.height},
             input);
  if (!input.picture) return;
  input.pixels = frame_.words = words.crop(*input.picture);
  input.calibration = calibrator_.calibration(input.calibration, UINT16_MAX);
  static_cast<DecodedFrame&>(frame_) = frames_with_rows_.process(input);
  frame_.date = date_of(input.utc);
  if (input.damaged && !std::exchange(warned_of_damage_, true))
    warn_("Frames fail the checksums of their metadata rows, and are left out. Check the medium.");
}

void CaptureReader::filler_dropped() {
  const Nanoseconds period = format_->rate.time_of(1);
  // A camera's frames have timestamps, which include that time already.
  if (stream_.stats().frames == 0 && !is_camera_) first_filler_ += period;
  frame_.status = FrameStatus::Filler;
  frame_.time += period;
  frame_.words = {};
  wants_more_ = wants_more_ && handler_(frame_);
}

void CaptureReader::read_file(const std::string& path, const Interrupt& interrupt) {
  InputFile file(path);
  const auto length = file.length();
  if (length) stream_.set_length(*length);
  Bytes piece(124 << 10);
  uint64_t done = 0;
  while (wants_more_) {
    const size_t count = file.read(piece, interrupt).value_or(0);
    if (interrupt.is_raised()) return;
    if (count == 0) {
      stream_.finish();
      break;
    }
    done += count;
    if (length) frame_.progress = static_cast<double>(done) / static_cast<double>(*length);
    stream_.feed({ByteView(piece).first(count)});
  }
  stream_.warn_of_damage();
}

bool CaptureReader::read_camera(v4l2::Capture& capture, std::chrono::seconds timeout,
                                const Interrupt& interrupt) {
  is_camera_ = true;
  std::optional<Clock::time_point> first;
  for (auto deadline = Clock::now() + timeout; wants_more_;) {
    const auto buffer = capture.next(deadline, interrupt);
    if (interrupt.is_raised()) break;
    if (!buffer || Clock::now() > deadline) return false;
    has_had_data_ = true;
    const Clock::time_point captured = Clock::now() - buffer->age;
    first = first.value_or(captured);
    frame_.date = std::chrono::floor<Milliseconds>(std::chrono::system_clock::now() - buffer->age);
    const uint64_t before = stream_.stats().frames;
    stream_.feed({.bytes = buffer->bytes,
                  .format = TransportFormat{capture.transport(), capture.stride(), capture.rate()},
                  .sequence = buffer->number,
                  .damaged = buffer->bytes.empty(),
                  .timestamp = captured - *first,
                  .captured = captured});
    if (stream_.stats().frames == before) continue;
    deadline = Clock::now() + timeout;
    has_had_data_ = false;
  }
  return true;
}

void CaptureReader::read_simulator(const StreamSettings& settings, const Interrupt& interrupt) {
  is_camera_ = true;
  sim::VideoOutput output(settings);
  const Clock::time_point start = Clock::now();
  const auto date = std::chrono::system_clock::now();
  for (uint64_t number = 0; wants_more_; ++number) {
    const Rate rate = output.layout().rate;
    const Nanoseconds time = rate.time_of(number);
    if (!interrupt.sleep_until(start + time)) return;
    const Bytes bytes = output.frame(number, {});
    frame_.date = std::chrono::floor<Milliseconds>(date + time);
    stream_.feed({.bytes = bytes,
                  .format = TransportFormat{output.transport(), output.transport().row_bytes, rate},
                  .timestamp = time,
                  .captured = start + time});
  }
}

}  // namespace thermal::tool
