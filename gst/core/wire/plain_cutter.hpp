// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <optional>
#include <string>
#include <utility>

#include "wire/recognition.hpp"
#include "wire/unpacker.hpp"

namespace thermal {

/// Cuts data without sync codes into frames, by their size.
class PlainCutter {
 public:
  PlainCutter(const StreamSettings& settings, Unpacker& unpacker)
      : settings_(settings), unpacker_(unpacker) {}

  /// Takes any piece of a byte stream. `pieces_are_frames` says that a frame never starts in mid-piece. If a
  /// frame turns out to have sync codes, returns the bytes from that frame on.
  std::optional<Bytes> feed(const Layout& layout, ByteView piece, bool pieces_are_frames);
  void feed_frame(const Layout& layout, const Transport& transport, ByteView buffer, size_t stride);
  void set_byte_swap(bool swap) { settings_.byte_swap = swap; }
  /// Discards the incomplete frame, and returns how many bytes it had.
  size_t reset() { return std::exchange(partial_, {}).size(); }

  /// Returns a warning, once, if the first frame did not look like a picture.
  std::optional<std::string> take_warning() { return std::exchange(warning_, std::nullopt); }

 private:
  [[nodiscard]] bool ends_in_codes(const Layout& layout, ByteView frame) const;
  /// The frame follows its header.
  void unpack_large_picture(const Layout& layout, ByteView header, size_t stride);
  void unpack(Layout layout, const uint8_t* frame, size_t stride);

  StreamSettings settings_;
  Unpacker& unpacker_;
  Bytes partial_;
  Bytes restored_;
  bool checked_alignment_ = false;
  std::optional<std::string> warning_;
};

}  // namespace thermal
