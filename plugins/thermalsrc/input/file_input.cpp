// SPDX-License-Identifier: LGPL-2.1-or-later
#include <array>
#include <memory>

#include "base/file_kind.hpp"
#include "base/text.hpp"
#include "thermalsrc/input/input.hpp"

namespace thermal {
namespace {

/// For a regular file.
void refuse_if_live(const SourceSettings& settings) {
  if (!settings.is_live) return;
  refuse(cat("is-live is for a FIFO, and ", settings.location,
             " is a regular file. Leave is-live off: a sink with sync=true plays the file at its own rate."));
}

class StepInput : public Input {
 public:
  explicit StepInput(std::function<GstClockTime()> position) : position_(std::move(position)) {}

  Result read(const Context& /*context*/) override {
    Owned<GstBuffer> buffer(gst_buffer_new());
    // By this the base class knows where a seek that does not flush goes on.
    GST_BUFFER_PTS(buffer.get()) = GST_BUFFER_DTS(buffer.get()) = position_();
    return {GST_FLOW_OK, std::move(buffer)};
  }

  [[nodiscard]] bool is_live() const override { return false; }
  [[nodiscard]] bool can_seek() const override { return true; }

 private:
  std::function<GstClockTime()> position_;
};

/// Reads a raw capture. The file is not mapped, since that would crash the application if it shrank.
class FileInput : public Input {
 public:
  explicit FileInput(const SourceSettings& settings)
      : file_(settings.location), loop_(settings.loop && file_.length()), live_(settings.is_live) {
    refuse_other_kinds(file_, settings.location);
    if (file_.length()) refuse_if_live(settings);
  }

  Result read(const Context& context) override {
    auto count = file_.read(bytes_, context.interrupt);
    const bool anew = count == 0 && loop_;
    if (anew) {
      file_.rewind();
      count = file_.read(bytes_, context.interrupt);
    }
    if (!count) return {GST_FLOW_FLUSHING};
    if (count == 0) return {GST_FLOW_EOS};
    Owned<GstBuffer> buffer = lend(ByteView(bytes_).first(*count));
    if (anew) GST_BUFFER_FLAG_SET(buffer.get(), kBufferStartsAnew);
    return {GST_FLOW_OK, std::move(buffer)};
  }

  [[nodiscard]] bool is_live() const override { return live_; }
  [[nodiscard]] bool has_timestamps() const override { return false; }
  [[nodiscard]] std::optional<uint64_t> length() const override { return file_.length(); }

 private:
  /// This fits into a cache. It must not be the size of any frame, or the decoder would take reads for
  /// frames.
  static constexpr size_t kBlockBytes = 508 << 10;

  InputFile file_;
  bool loop_;
  bool live_;
  /// On some processors, read() is several times as slow if the memory starts just after a page boundary.
  alignas(4096) std::array<uint8_t, kBlockBytes> bytes_{};
};

}  // namespace

std::unique_ptr<Input> open_file(const SourceSettings& settings) {
  return std::make_unique<FileInput>(settings);
}

std::unique_ptr<Input> open_steps(const SourceSettings& settings, std::function<GstClockTime()> position) {
  refuse_if_live(settings);
  return std::make_unique<StepInput>(std::move(position));
}

}  // namespace thermal
