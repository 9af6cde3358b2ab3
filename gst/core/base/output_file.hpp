// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <string>

#include "base/bytes.hpp"
#include "base/descriptor.hpp"

namespace thermal {

/// A file that gets its name only once it is whole. Until then it is hidden beside it, and it is removed if
/// it is never finished. Its errors name it and say what to do.
class OutputFile {
 public:
  /// Throws at once if the name is taken and may not be.
  OutputFile(std::string path, bool overwrite);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  /// After a failure, the file is as it was before.
  void append(ByteView bytes);
  void finish();
  /// Under another name in the same folder, which is never overwritten. False if that is taken.
  bool finish_as(const std::string& path);

 private:
  [[noreturn]] void fail(int error) const;

  std::string path_;
  bool overwrite_;
  std::string hidden_path_;
  Descriptor file_;
  off_t length_ = 0;
};

}  // namespace thermal
