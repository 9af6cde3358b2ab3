// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <set>

#include "base/error.hpp"
#include "formats/block_scanner.hpp"

namespace thermal {

/// Warns of each stretch of a recording that is lost, to damage or while it was recorded. Times are positions
/// in the track.
class LossLog {
 public:
  /// A `period` of 0 is unknown.
  LossLog(std::string path, Nanoseconds period, Warn warn)
      : path_(std::move(path)), period_(period), warn_(std::move(warn)) {}

  /// Something is lost after the last sound frame.
  void note_loss() { in_loss_ = true; }
  void note_sound_frame(Nanoseconds position);
  /// For each frame that is decoded, with the number in its metadata rows. Call it after note_sound_frame().
  void note_number(Nanoseconds position, uint64_t number);
  void note_end(matroska::Ending ending);
  /// The track goes on at another place. No loss is told twice.
  void jump();

 private:
  void tell(const std::string& text);
  void tell_of_damage(const std::string& text);

  std::string path_;
  Nanoseconds period_;
  Warn warn_;
  bool in_loss_ = false;
  std::optional<Nanoseconds> last_sound_;
  /// The position and the number of the last frame that was decoded.
  std::optional<std::pair<Nanoseconds, uint64_t>> last_numbered_;
  std::optional<Nanoseconds>
      before_last_;  ///< The sound frame before the last, unless damage lies between them.
  std::set<std::string> told_;
};

}  // namespace thermal
