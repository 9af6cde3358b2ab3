// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <string>

#include "base/bytes.hpp"
#include "base/descriptor.hpp"

namespace thermal {

/// Writes to a hidden file in the target folder, and renames it when finished. The destructor removes an
/// unfinished file. Errors name the file and say what to do.
class OutputFile {
 public:
  /// Throws at once if the file exists and `overwrite` is false.
  OutputFile(std::string path, bool overwrite);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  /// After a failure, the file is as it was before.
  void append(ByteView bytes);
  void finish();
  /// Finishes the file under another name in the same folder. Returns false if that name exists.
  bool finish_as(const std::string& path);

 private:
  void sync() const;
  [[noreturn]] void fail(int error) const;

  std::string path_;
  bool overwrite_;
  std::string hidden_path_;
  Descriptor file_;
  off_t length_ = 0;
};

}  // namespace thermal
