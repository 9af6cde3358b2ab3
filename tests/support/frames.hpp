// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <functional>

#include <ostream>
#include "sim/encoder.hpp"
#include "wire/decoder.hpp"

namespace thermal::test {

using sim::SensorFrame;

/// Keeps what a decoder delivers.
class Collector : public FrameSink {
 public:
  FramePlanes begin_frame(const Layout& layout) override;
  void end_frame(const FrameInfo& info) override;

  std::vector<SensorFrame> frames;
  std::vector<Layout> layouts;
  std::vector<uint64_t> lost_before;
  std::vector<bool> repeated;
  Bytes extra;
  DecoderStats stats;
  std::string warning;

 private:
  SensorFrame frame_;
};

/// Decodes a whole capture as a file, in pieces of the sizes that `piece_size` gives.
Collector decode(
    ByteView capture, const StreamSettings& settings = {},
    const std::function<size_t()>& piece_size = [] { return 50000; });

StreamSettings settings_for(const char* model, Format format = Format::Auto);
Layout layout_of(const char* model, Format format = Format::Auto);
/// Every bit that the layout carries is random, so pixels imitate codes now and then.
SensorFrame random_frame(const Layout& layout, unsigned seed);
std::vector<SensorFrame> random_frames(const Layout& layout, unsigned count);
Bytes encode_all(const Layout& layout, const std::vector<SensorFrame>& frames,
                 const sim::Wiring& wiring = {.codes = true});

}  // namespace thermal::test

namespace thermal::sim {

/// Keeps failure messages short.
inline void PrintTo(const SensorFrame& frame, std::ostream* to) {
  *to << "frame of " << frame.image.size() << " image bytes and " << frame.temperature.size() << " words";
  if (!frame.temperature.empty()) {
    *to << " from " << frame.temperature.front() << " to " << frame.temperature.back();
  }
}

}  // namespace thermal::sim
