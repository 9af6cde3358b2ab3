// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "formats/track_reader.hpp"

namespace thermal::matroska {

/// Finds a time in a track by looking at a few places of the file. It needs no cues, which a file that was
/// killed does not have, and which damage may have hit.
class TrackIndex {
 public:
  /// Walking through so much of a track takes about as long as a look at one place.
  static constexpr std::chrono::seconds kNear{10};

  /// The track lies before the offset `end`. With an `end` of 0, every search walks from the start.
  TrackIndex(const TrackReader& start, uint64_t end);

  /// A reader whose next packet is at that position or a little before it, or else is the track's first.
  [[nodiscard]] TrackReader reader_before(Nanoseconds position) const;
  /// Of the last packet.
  [[nodiscard]] Nanoseconds last_position() const { return last_position_; }

 private:
  /// A packet whose time is certain, and a reader that gives it next.
  struct Anchor {
    Packet packet;
    TrackReader reader;
  };

  [[nodiscard]] std::optional<Anchor> anchor_after(uint64_t offset) const;

  TrackReader origin_;  ///< It has given a packet whose time is certain, if there is one.
  Anchor first_;
  Anchor last_;  ///< It is near the end.
  Nanoseconds last_position_{};
};

}  // namespace thermal::matroska
