// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <deque>

#include "formats/block_scanner.hpp"

namespace thermal::matroska {

/// A block, with what its neighbours show about it.
struct Packet : Block {
  /// Since the track's first frame. It always rises, and is estimated where the block's own time is not
  /// certain.
  Nanoseconds position{};
  /// Timestamps have no checksum. A damaged one shows by being out of order.
  bool time_is_certain = true;
  bool follows_loss = false;
  bool precedes_loss = false;
};

/// Gives the packets of one track in order. A copy goes on from the same place.
class TrackReader {
 public:
  TrackReader(const ebml::Source& source, const Header& header, const Track& track)
      : source_(&source), header_(&header), track_(&track), scanner_(source, header) {}

  /// A reader that goes on at the first cluster from that offset on. Its positions count from the same start
  /// as ours, so we must have given a packet whose time is certain.
  [[nodiscard]] TrackReader moved_to(uint64_t offset) const;
  /// Unset at the end.
  std::optional<Packet> next();
  /// Empty if they are too many for a frame of the track's size, or cannot be unpacked.
  [[nodiscard]] Bytes bytes_of(const Block& block) const;
  /// Valid once next() has returned nothing.
  [[nodiscard]] Ending ending() const { return scanner_.ending(); }

 private:
  bool look_ahead();
  void check_last_cluster();
  void place(Packet& packet);

  const ebml::Source* source_;
  const Header* header_;
  const Track* track_;
  BlockScanner scanner_;
  std::deque<Packet> ahead_;
  uint64_t resyncs_ = 0;
  bool follows_gap_ = false;  ///< Of the newest cluster in the queue.
  std::optional<uint64_t> doubtful_cluster_;
  std::optional<Nanoseconds> origin_;
  std::optional<Nanoseconds> last_position_;
  Nanoseconds last_certain_{};
};

}  // namespace thermal::matroska
