// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "formats/track_reader.hpp"
#include "input/input_frame.hpp"

namespace thermal::tool {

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

  /// Sets the frame's `date` and `elapsed`. For each sound frame that is decoded, in order.
  void stamp(const matroska::Packet& packet, const FrameFacts& input, InputFrame& frame);
  void rewind() { last_.reset(); }

 private:
  struct Stamp {
    Nanoseconds position;
    Nanoseconds utc;
    uint64_t number;
    std::optional<Nanoseconds> elapsed;
  };

  std::optional<Nanoseconds> elapsed_by_rows(const matroska::Packet& packet, const FrameFacts& input);
  /// Whether the recorder's clock was set between two frames that are further apart by it than in the file.
  /// If not, the file was cut or joined there. Unset if that cannot be told.
  [[nodiscard]] std::optional<bool> clock_was_set(const Stamp& before, const Stamp& after) const;
  void date_by_file(const matroska::Packet& packet, InputFrame& frame);
  void doubt(const std::string& text);

  Facts facts_;
  Warn warn_;
  std::optional<Stamp> last_;
  std::set<std::string> warned_;
};

}  // namespace thermal::tool
