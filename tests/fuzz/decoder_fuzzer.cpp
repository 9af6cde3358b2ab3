// SPDX-License-Identifier: LGPL-2.1-or-later
// Input: four bytes that choose settings, transport and the size of the pieces; then a capture.
#include <algorithm>
#include <cstdlib>

#include "base/error.hpp"
#include "wire/decoder.hpp"

namespace {

using namespace thermal;

/// Planes of exactly the layout's size, so that a sanitizer sees any write beside them.
class ExactSink : public FrameSink {
 public:
  FramePlanes begin_frame(const Layout& layout) override {
    const ptrdiff_t image_stride = ptrdiff_t{layout.width} * (layout.image == Pixels::Gray8 ? 1 : 2);
    image_ = Bytes(layout.has_image() ? image_stride * layout.height : 0);
    temperature_ = Bytes(layout.has_temperature() ? 2 * layout.width * layout.height : 0);
    return {{image_.data(), image_stride}, {temperature_.data(), ptrdiff_t{2} * layout.width}};
  }

  void end_frame(const FrameInfo& /*frame*/) override {
    append(output, image_);
    append(output, temperature_);
  }

  Bytes output;

 private:
  Bytes image_;
  Bytes temperature_;
};

Bytes decode(ByteView capture, const StreamSettings& settings, size_t piece_size, bool as_frames) {
  ExactSink sink;
  try {
    Decoder decoder(settings, sink);
    decoder.set_length(capture.size());
    for (size_t at = 0; at < capture.size(); at += piece_size) {
      const Bytes piece(&capture[at], &capture[at] + std::min(piece_size, capture.size() - at));
      if (as_frames) {
        decoder.feed_frame({32, static_cast<int>(piece_size / 32) + 1}, piece,
                           settings.stride != 0 ? 40 : 32);
      } else {
        decoder.feed(piece);
      }
    }
    decoder.finish();
  } catch (const Error& error) {
    if (*error.what() == '\0') std::abort();
  }
  return sink.output;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (size < 4) return 0;
  const auto bit = [&](int place) { return (data[1] >> place & 1) != 0; };
  StreamSettings settings{.format = static_cast<Format>(data[0] % kFormatNames.size()),
                          .sync = static_cast<Sync>(data[2] % kSyncNames.size()),
                          .stride = bit(0) ? 64 : 0,
                          .byte_swap = bit(1),
                          .bit_shift = bit(2) ? 2 : 0};
  if (!bit(3)) {
    settings.width = 8;
    settings.height = 4;
  }
  const ByteView capture(data + 4, size - 4);
  const Bytes in_pieces = decode(capture, settings, 1 + data[3], bit(4));
  // How a stream is split must not change its frames, unless it is given up before the first one.
  if (!bit(4) && !in_pieces.empty() && in_pieces != decode(capture, settings, size, false)) std::abort();
  return 0;
}
