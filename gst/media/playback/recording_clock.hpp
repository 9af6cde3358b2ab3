// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <set>

#include "base/error.hpp"
#include "formats/track_reader.hpp"
#include "source/frame_source.hpp"

namespace thermal {

/// Gives a recording's frames their dates, and says where these are not certain.
class RecordingClock {
 public:
  /// What is known of the file as a whole.
  struct Facts {
    std::string path;
    std::optional<Nanoseconds> date;
    std::string muxer;
    Nanoseconds period{};
    bool tracks_start_apart = false;
    bool has_lost_start = false;
    bool date_is_used = true;  ///< False if the user gives the time of the first frame.
  };

  RecordingClock(Facts facts, Warn warn) : facts_(std::move(facts)), warn_(std::move(warn)) {}

  /// Sets the frame's `utc` and `elapsed`. For each sound frame that is decoded, in order. `follows_skip`
  /// says that sound frames before it were not.
  void stamp(const matroska::Packet& packet, const FrameFacts& input, bool follows_skip, SourceFrame& frame);
  /// For a frame after a skip. If `elapsed` depends on the frames that were skipped, it returns the position
  /// after which they begin. Only neighbours show whether a clock was set, or a file joined.
  [[nodiscard]] std::optional<Nanoseconds> needs_frames_after(const matroska::Packet& packet,
                                                              const FrameFacts& input) const;
  /// The track goes on at an earlier place.
  void rewind() { last_ = first_; }

 private:
  struct Stamp {
    Nanoseconds position;
    Nanoseconds utc;
    uint64_t number;
    Nanoseconds elapsed;
  };

  /// How much further apart a frame and the last one are by the recorder's clock than in the file. 0 if that
  /// is little.
  [[nodiscard]] Nanoseconds jump_before(Nanoseconds position, Nanoseconds utc) const;
  Nanoseconds elapsed_by_rows(const matroska::Packet& packet, const FrameFacts& input, bool follows_skip);
  /// For a jump. If the recorder's clock was not set there, the file was cut or joined.
  [[nodiscard]] bool clock_was_set(const Stamp& before, const Stamp& after, bool follows_skip) const;
  void date_by_file(const matroska::Packet& packet, SourceFrame& frame);
  void doubt(const std::string& text);

  Facts facts_;
  Warn warn_;
  std::optional<Stamp> first_;
  std::optional<Stamp> last_;
  std::set<std::string> warned_;
};

}  // namespace thermal
