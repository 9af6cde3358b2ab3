// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "base/name_pattern.hpp"
#include "base/output_file.hpp"
#include "formats/still_encoder.hpp"

namespace thermal::tool {

/// The files that frames go to: one for each, or one .seq for all.
class Destination {
 public:
  /// Throws, before anything is written, if the pattern is wrong or a name is taken.
  Destination(const std::string& pattern, const Palette& palette, bool overwrite, Warn warn);

  [[nodiscard]] bool takes_several() const { return is_sequence() || names_.has_number(); }
  [[nodiscard]] bool is_sequence() const { return format_ == FileFormat::Seq; }
  /// The frames that are in finished files, or will be after finish().
  [[nodiscard]] uint64_t frames() const { return frames_; }
  [[nodiscard]] std::string path(uint64_t frame) const { return names_.path(frame); }

  void write(const Still& still);
  void finish();
  /// Ends a sequence after a failure. With `keep` it is saved under another name, which is returned.
  std::optional<std::string> abandon(bool keep);

 private:
  FileFormat format_;
  NamePattern names_;
  bool overwrite_;
  Warn warn_;
  StillEncoder encoder_;
  std::optional<OutputFile> sequence_;
  std::pair<int, int> size_;
  uint64_t frames_ = 0;
};

}  // namespace thermal::tool
