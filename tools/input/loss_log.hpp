// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "base/error.hpp"
#include "formats/block_scanner.hpp"

namespace thermal::tool {

/// Warns of each stretch of a recording that is lost to damage. Times are positions in the track.
class LossLog {
 public:
  /// A `period` of 0 is unknown.
  LossLog(std::string path, Nanoseconds period, Warn warn)
      : path_(std::move(path)), period_(period), warn_(std::move(warn)) {}

  /// Something is lost behind the last sound frame.
  void note_loss() { in_loss_ = true; }
  void note_sound_frame(Nanoseconds position);
  void note_end(matroska::Ending ending);
  /// The track is read again. No loss is told twice.
  void rewind();

 private:
  void tell(const std::string& text);

  std::string path_;
  Nanoseconds period_;
  Warn warn_;
  bool in_loss_ = false;
  std::optional<Nanoseconds> last_sound_;
  Nanoseconds told_until_{-1};
  bool told_of_end_ = false;
  int told_ = 0;
};

}  // namespace thermal::tool
