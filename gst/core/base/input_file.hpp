// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <optional>
#include <span>
#include <string>

#include "base/bytes.hpp"
#include "base/descriptor.hpp"

namespace thermal {

/// Reads a file or FIFO. An Interrupt ends any wait. Errors name the file and say what to do.
class InputFile {
 public:
  explicit InputFile(std::string path);

  /// Unset for anything but a regular file.
  [[nodiscard]] std::optional<uint64_t> length() const { return length_; }
  /// Returns the number of bytes read, 0 at the end of the file, or nullopt if interrupted.
  std::optional<size_t> read(std::span<uint8_t> to, const Interrupt& interrupt);
  void rewind();
  /// For a regular file. Returns fewer bytes at its end. A bad block on the medium reads as zeros.
  [[nodiscard]] Bytes read_at(uint64_t offset, size_t size) const;

 private:
  std::string path_;
  Descriptor file_;
  std::optional<uint64_t> length_;
};

/// Reads a regular file, and refuses one of more than `limit` bytes without reading it.
Bytes read_whole_file(const std::string& path, size_t limit);

}  // namespace thermal
