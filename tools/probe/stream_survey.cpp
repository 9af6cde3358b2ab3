// SPDX-License-Identifier: LGPL-2.1-or-later
#include "probe/stream_survey.hpp"

#include <algorithm>

#include "base/input_file.hpp"
#include "base/text.hpp"
#include "sim/video_output.hpp"

namespace thermal::tool {
namespace {

std::string range_of(const WordPlane& plane, const std::optional<Calibration>& calibration) {
  const simd::Stats words = simd::best().stats(plane);
  if (!calibration) return cat(words.min, " to ", words.max, " counts");
  const auto celsius = [&](uint16_t word) {
    return format_fixed(calibration->kelvin(word) - kZeroCelsius, 2);
  };
  return cat(celsius(words.min), " to ", celsius(words.max), " C");
}

}  // namespace

FramePlanes StreamSurvey::begin_frame(const FrameFormat& format) {
  const Layout& layout = layout_.emplace(format.layout);
  if (!layout.has_temperature()) return {};
  words_.resize(static_cast<size_t>(layout.width) * layout.height);
  return {{}, {reinterpret_cast<uint8_t*>(words_.data()), ptrdiff_t{2} * layout.width}};
}

void StreamSurvey::end_frame(const SourceFrame& frame) {
  if (std::ranges::count(layouts, *layout_) == 0) layouts.push_back(*layout_);
  if (!std::exchange(is_frozen_, frame.is_frozen()) && is_frozen_) warn(freeze_warning(frame));
  const bool is_first = !first && is_measurement(frame.status);
  if (is_first) first = frame;
  if (!layout_->has_temperature()) return;
  const WordPlane words{words_.data(), layout_->width, layout_->width, layout_->height};
  scene_.is_plausible(frame, {words, {frame.calibration}});
  if (is_first) first_range = range_of(words, frame.calibration);
}

void StreamSurvey::conclude(const WireStream& stream) {
  if (layouts.empty()) throw Error(Error::Kind::Stream, stream.why_no_frames());
  counts = stream.counts();
}

void StreamSurvey::read_file(const std::string& path, const StreamSettings& settings) {
  WireStream stream(settings, {{}, {}}, {}, *this);
  InputFile file(path);
  if (file.length()) stream.set_length(*file.length());
  Bytes piece(124 << 10);
  for (const Interrupt never;
       file.length() || (stream.counts().frames < 100 && stream.counts().skipped < 500);) {
    const size_t count = file.read(piece, never).value_or(0);
    if (count == 0) {
      stream.finish();
      break;
    }
    stream.take({ByteView(piece).first(count)});
    stream.read();
  }
  stream.warn_of_damage();
  conclude(stream);
}

void StreamSurvey::read_simulator(const StreamSettings& settings) {
  WireStream stream(settings, {{}, {}}, {}, *this);
  sim::VideoOutput output(settings);
  // With sync codes, only the next frame shows that one is complete.
  for (uint64_t number = 0; number < 3 && layouts.empty(); ++number) {
    const Bytes bytes = output.frame(number, {});
    stream.take({bytes, TransportFormat{output.transport(), output.transport().row_bytes}});
    stream.read();
  }
  conclude(stream);
}

bool StreamSurvey::read_camera(v4l2::Capture& capture, const StreamSettings& settings,
                               std::chrono::seconds timeout) {
  WireStream stream(settings, {{}, {}}, {}, *this);
  const Interrupt never;
  bool has_had_data = false;
  for (const auto deadline = Clock::now() + timeout; layouts.empty() && Clock::now() < deadline;
       has_had_data = true) {
    const auto buffer = capture.next(deadline, never);
    if (!buffer) break;
    stream.take({.bytes = buffer->bytes,
                 .format = TransportFormat{capture.transport(), capture.stride(), capture.rate()},
                 .sequence = buffer->number,
                 .damaged = buffer->bytes.empty()});
    stream.read();
  }
  if (has_had_data) conclude(stream);
  return has_had_data;
}

}  // namespace thermal::tool
