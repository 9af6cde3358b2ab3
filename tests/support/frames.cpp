// SPDX-License-Identifier: LGPL-2.1-or-later
#include "support/frames.hpp"

#include <algorithm>
#include <functional>

#include "support/data.hpp"

namespace thermal::test {
namespace {

size_t image_stride(const Layout& layout) {
  return static_cast<size_t>(layout.width) * (layout.image == Pixels::Gray8 ? 1 : layout.has_image() ? 2 : 0);
}

size_t temperature_words(const Layout& layout) {
  return layout.has_temperature() ? static_cast<size_t>(layout.width) * layout.height : 0;
}

}  // namespace

FramePlanes Collector::begin_frame(const Layout& layout) {
  frame_.image.assign(image_stride(layout) * layout.height, 0xEE);
  frame_.temperature.assign(temperature_words(layout), 0xEEEE);
  return {{frame_.image.data(), static_cast<ptrdiff_t>(image_stride(layout))},
          {reinterpret_cast<uint8_t*>(frame_.temperature.data()), ptrdiff_t{2} * layout.width}};
}

void Collector::end_frame(const FrameInfo& info) {
  frames.push_back(frame_);
  layouts.push_back(info.layout);
  lost_before.push_back(info.lost_before);
  repeated.push_back(info.repeated);
  extra.assign(info.extra.begin(), info.extra.end());
}

Collector decode(ByteView capture, const StreamSettings& settings,
                 const std::function<size_t()>& piece_size) {
  Collector collector;
  Decoder decoder(settings, collector);
  decoder.set_length(capture.size());
  while (!capture.empty()) {
    // A copy, so that a sanitizer sees any read past a piece.
    const ByteView piece = capture.first(std::min(capture.size(), piece_size()));
    decoder.feed(Bytes(piece.begin(), piece.end()));
    capture = capture.subspan(piece.size());
  }
  decoder.finish();
  collector.stats = decoder.stats();
  collector.warning = decoder.take_warning().value_or("");
  return collector;
}

StreamSettings settings_for(const char* model, Format format) {
  return {&model_named(model), format};
}

Layout layout_of(const char* model, Format format) {
  return candidates(settings_for(model, format)).front();
}

SensorFrame random_frame(const Layout& layout, unsigned seed) {
  SensorFrame frame{noise(image_stride(layout) * layout.height, seed),
                    words_of(noise(2 * temperature_words(layout), ~seed))};
  for (uint16_t& word : frame.temperature) word &= layout.packing->temperature_mask();
  return frame;
}

std::vector<SensorFrame> random_frames(const Layout& layout, unsigned count) {
  std::vector<SensorFrame> frames;
  for (unsigned seed = 0; seed < count; ++seed) frames.push_back(random_frame(layout, seed));
  return frames;
}

Bytes encode_all(const Layout& layout, const std::vector<SensorFrame>& frames, const sim::Wiring& wiring) {
  Bytes capture;
  for (const SensorFrame& frame : frames) append(capture, sim::encode(layout, frame, wiring));
  return capture;
}

}  // namespace thermal::test
