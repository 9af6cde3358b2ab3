// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <optional>
#include <string>

#include "wire/data_lines.hpp"
#include "wire/frame_assembler.hpp"
#include "wire/plain_cutter.hpp"

namespace thermal {

struct DecoderStats {
  uint64_t frames = 0;
  uint64_t dropped = 0;
  uint64_t corrected = 0;
  uint64_t resyncs = 0;
};

/// Turns a module's bytes into whole frames. It finds out whether the data has sync codes, and cuts it by
/// them or by size. Where no frame can come, it throws an Error that says why.
///
/// A switch of format or size in mid-stream is followed, unless it is to a format without codes. Data
/// without codes is refused if it is neither a whole number of frames nor like a picture; sync=external
/// turns that guard off. Blanking is never delivered as temperatures. The search for a first frame ends
/// after 128 MiB that are not blanking.
class Decoder {
 public:
  /// Bytes of unusable input, before any frame, at which the search ends. Blanking does not count.
  static constexpr uint64_t kSearchLimit = 128 << 20;

  Decoder(const StreamSettings& settings, FrameSink& sink);

  /// The length of a byte stream, where it is known beforehand.
  void set_length(uint64_t bytes) { length_ = bytes; }
  /// Takes any piece of a byte stream.
  void feed(ByteView piece);
  /// Takes one buffer of a transport that keeps frames apart, its rows `stride` bytes from each other.
  void feed_frame(const Transport& transport, ByteView buffer, size_t stride);
  /// The transport lost so many buffers, or an unknown amount of a byte stream if 0.
  void lose(uint64_t buffers, const char* reason = "the input lost it");
  /// The input is over. More may follow, as a new capture. Throws if there has been no frame.
  void finish();

  /// Gives up what is pending, since a new capture follows.
  void restart();

  [[nodiscard]] DecoderStats stats() const;
  /// While a frame is delivered, and if the length is known: those that follow, if they are like it.
  [[nodiscard]] std::optional<uint64_t> frames_left() const;
  /// Whether the module has sent nothing but blanking, as it does while it starts.
  [[nodiscard]] bool only_blanking() const { return bytes_ > 2 * unusable_bytes_ && unpacker_.frames() == 0; }
  /// The bytes after the last whole frame of data without codes. They are known after finish(), or from the
  /// first frame on if the length is.
  [[nodiscard]] size_t leftover() const;
  /// Gives each warning once. There is one if data without codes does not look like a picture, and one if the
  /// stream has changed into one that gives no frames.
  std::optional<std::string> take_warning();
  /// Why no frames come, and what to try.
  [[nodiscard]] std::string diagnosis() const;

 private:
  [[nodiscard]] Sync first_sync() const {
    return settings_.wrapping_bytes() != 0 ? Sync::External : settings_.sync;
  }
  void note(ByteView piece);
  void scan(ByteView piece);
  void cut(ByteView piece, bool is_frame);
  void watch_for_change(ByteView piece, bool had_lines);
  void check_progress() const;
  ByteView decide_sync(ByteView piece);
  void judge_sample();
  [[nodiscard]] bool is_plain(ByteView sample) const;
  [[nodiscard]] bool takes_only_words() const { return layouts_.front().packing->format == Format::Y16; }
  void choose_plain_layout(ByteView first_piece);

  StreamSettings settings_;
  std::vector<Layout> layouts_;
  DataLines lines_;
  Unpacker unpacker_;
  FrameAssembler assembler_;
  LineScanner scanner_;
  PlainCutter cutter_;

  Sync sync_;  ///< Auto until the data has shown it.
  std::optional<Transport> transport_;
  std::optional<Layout> plain_layout_;
  std::optional<uint64_t> length_;
  bool piece_is_frame_ = false;  ///< The byte stream comes as one frame a piece.
  Bytes sample_;                 ///< Pending until sync_ is known.
  size_t leftover_ = 0;
  Bytes head_;
  uint64_t bytes_ = 0;
  uint64_t unusable_bytes_ = 0;
  uint64_t bytes_without_codes_ = 0;
  bool warned_of_change_ = false;
  std::optional<std::string> warning_;
};

}  // namespace thermal
