// SPDX-License-Identifier: LGPL-2.1-or-later
#include <array>
#include <memory>

#include "base/file_kind.hpp"
#include "base/text.hpp"
#include "thermalsrc/input/input.hpp"

namespace thermal {
namespace {

/// Reads a raw capture. The file is not mapped, since that would crash the application if it shrank.
class FileInput : public Input {
 public:
  explicit FileInput(const SourceSettings& settings)
      : file_(settings.location), loop_(settings.loop && file_.length()), live_(settings.is_live) {
    refuse_other_kinds(file_, settings.location);
    if (live_ && file_.length()) {
      refuse(cat(
          "is-live is for a FIFO, and ", settings.location,
          " is a regular file. Leave is-live off: a sink with sync=true plays the file at its own rate."));
    }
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
  /// On some processors, read() is several times as slow if the memory starts just behind a page boundary.
  alignas(4096) std::array<uint8_t, kBlockBytes> bytes_{};
};

}  // namespace

std::unique_ptr<Input> open_file(const SourceSettings& settings) {
  return std::make_unique<FileInput>(settings);
}

}  // namespace thermal
