// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <optional>
#include <span>
#include <string>

#include "base/bytes.hpp"
#include "base/descriptor.hpp"

namespace thermal {

/// A file or FIFO to read, which never blocks beyond an interrupt. Its errors name it and say what to do.
class InputFile {
 public:
  explicit InputFile(std::string path);

  /// Unset for anything but a regular file.
  [[nodiscard]] std::optional<uint64_t> length() const { return length_; }
  /// The bytes read, which are 0 at the end; or nothing if interrupted.
  std::optional<size_t> read(std::span<uint8_t> to, const Interrupt& interrupt);
  void rewind();

 private:
  std::string path_;
  Descriptor file_;
  std::optional<uint64_t> length_;
};

/// Reads a regular file, and refuses one of more than `limit` bytes without reading it.
Bytes read_whole_file(const std::string& path, size_t limit);

}  // namespace thermal
