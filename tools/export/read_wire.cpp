// SPDX-License-Identifier: LGPL-2.1-or-later
#include <cmath>

#include "base/error.hpp"
#include "base/input_file.hpp"
#include "base/text.hpp"
#include "capture/capture.hpp"
#include "common/report.hpp"
#include "common/termination.hpp"
#include "export/shots.hpp"
#include "wire/decoder.hpp"

namespace thermal::tool {
namespace {

/// Decodes, and has `date` give each frame its times.
class WireReader : private FrameSink {
 public:
  /// `number` also counts the frames that were lost.
  using Dater = std::function<void(Shot& shot, uint64_t number)>;

  WireReader(const StreamSettings& settings, const ShotHandler& handler, Dater date)
      : handler_(handler), date_(std::move(date)), decoder_(settings, *this) {}

  Decoder& decoder() { return decoder_; }
  [[nodiscard]] bool wants_more() const { return wants_more_; }
  [[nodiscard]] uint64_t scenes() const { return scenes_; }
  [[nodiscard]] std::string why_no_frames() const {
    return filler_ != Filler::None ? explain(filler_) : decoder_.diagnosis();
  }

 private:
  FramePlanes begin_frame(const Layout& layout) override {
    if (!layout.has_temperature()) {
      throw Error(Error::Kind::Stream,
                  cat("The input is ", layout.properties(),
                      ", which is only a picture. Switch the module to a format with temperatures."));
    }
    words_.resize(static_cast<size_t>(layout.width) * layout.height);
    return {{}, {reinterpret_cast<uint8_t*>(words_.data()), ptrdiff_t{2} * layout.width}};
  }

  void end_frame(const FrameInfo& frame) override {
    if (const auto warning = decoder_.take_warning()) warn(*warning);
    const Layout& layout = frame.layout;
    filler_ = frame.filler;
    number_ += frame.lost_before;
    Shot shot{{}, layout.calibration(), layout.packing->temperature_mask()};
    if (filler_ == Filler::None) {
      shot.words = {words_.data(), layout.width, layout.width, layout.height};
      ++scenes_;
    }
    shot.rate = static_cast<double>(layout.rate.numerator) / layout.rate.denominator;
    date_(shot, number_++);
    wants_more_ = wants_more_ && handler_(shot);
  }

  const ShotHandler& handler_;
  Dater date_;
  Decoder decoder_;
  std::vector<uint16_t> words_;
  Filler filler_ = Filler::None;
  uint64_t number_ = 0;
  uint64_t scenes_ = 0;
  bool wants_more_ = true;
};

}  // namespace

void read_capture(const std::string& path, const StreamSettings& settings, double rate,
                  const ShotHandler& handler) {
  InputFile file(path);
  uint64_t done = 0;
  WireReader reader(settings, handler, [&](Shot& shot, uint64_t number) {
    if (rate > 0) shot.rate = rate;
    shot.time = std::chrono::nanoseconds(std::llround(1e9 * static_cast<double>(number) / shot.rate));
    if (const auto length = file.length())
      shot.progress = static_cast<double>(done) / static_cast<double>(*length);
  });
  if (const auto length = file.length()) reader.decoder().set_length(*length);
  const Interrupt& interrupt = termination();
  Bytes piece(124 << 10);
  while (const size_t count = file.read(piece, interrupt).value_or(0)) {
    done += count;
    reader.decoder().feed(ByteView(piece).first(count));
    if (!reader.wants_more() || interrupt.is_raised()) return;
  }
  if (interrupt.is_raised()) return;
  reader.decoder().finish();
  if (reader.scenes() == 0) throw Error(Error::Kind::Stream, reader.why_no_frames());
  if (const uint64_t dropped = reader.decoder().stats().dropped; dropped > 0)
    warn(cat("Damaged frames were left out: ", dropped, "."));
  if (const size_t leftover = reader.decoder().leftover(); leftover > 0) {
    warn(cat("The input ends ", leftover,
             " bytes into a frame. Check model, format and stride, and that it starts with a whole frame."));
  }
}

void read_node(const std::string& path, const StreamSettings& settings, const ShotHandler& handler) {
  // A module can take that long to start.
  constexpr std::chrono::seconds kTimeout(15);
  v4l2::Capture capture(path, {settings}, std::nullopt);
  Clock::duration age{};
  std::optional<Clock::time_point> first;
  WireReader reader(settings, handler, [&](Shot& shot, uint64_t /*number*/) {
    const Clock::time_point taken = Clock::now() - age;
    first = first.value_or(taken);
    shot.time = taken - *first;
    shot.date = std::chrono::floor<Milliseconds>(std::chrono::system_clock::now() - age);
    if (const Rate rate = capture.rate(); rate.numerator > 0)
      shot.rate = static_cast<double>(rate.numerator) / rate.denominator;
  });
  const Interrupt& interrupt = termination();
  std::optional<uint64_t> next_number;
  for (auto deadline = Clock::now() + kTimeout; reader.wants_more();) {
    const auto frame = capture.next(deadline, interrupt);
    if (interrupt.is_raised()) return;
    if (!frame || Clock::now() > deadline) {
      throw Error(Error::Kind::Io,
                  cat("No frame for ", kTimeout.count(), " s. ",
                      frame ? reader.why_no_frames()
                            : "Check the module's power and cable, and that its video output is on."));
    }
    // A frame with codes may straddle two buffers, and must not be joined across a lost one.
    if (frame->bytes.empty() || next_number.value_or(frame->number) != frame->number)
      reader.decoder().lose(1);
    next_number = frame->number + 1;
    if (frame->bytes.empty()) continue;
    age = frame->age;
    const uint64_t before = reader.scenes();
    reader.decoder().feed_frame(capture.transport(), frame->bytes, capture.stride());
    if (reader.scenes() > before) deadline = Clock::now() + kTimeout;
  }
}

}  // namespace thermal::tool
