// SPDX-License-Identifier: LGPL-2.1-or-later
#include "formats/track_reader.hpp"

#include <zlib.h>

namespace thermal::matroska {

/// Adds the track's next block to the queue. Returns false at the end.
bool TrackReader::look_ahead() {
  std::optional<Block> block = scanner_.next();
  while (block && block->track != track_->number) block = scanner_.next();
  const bool lost = std::exchange(resyncs_, scanner_.resyncs()) != scanner_.resyncs();
  if (!ahead_.empty() && (lost || (!block && ending() == Ending::Damaged)))
    ahead_.back().precedes_loss = true;
  if (!block) {
    check_last_cluster();
    return false;
  }
  if (!ahead_.empty() && block->cluster != ahead_.back().cluster)
    follows_gap_ =
        !lost && track_->period.count() > 0 && block->time - ahead_.back().time > track_->period * 5 / 2;

  Packet packet{*block, {}, block->cluster != doubtful_cluster_, lost};
  // Of two times in the wrong order, either may be the damaged one. A cluster's time moves all its blocks.
  if (!ahead_.empty() && packet.time < ahead_.back().time) {
    const uint64_t cluster = ahead_.back().cluster;
    packet.time_is_certain = ahead_.back().time_is_certain = false;
    if (packet.cluster != cluster) {
      doubtful_cluster_ = packet.cluster;
      for (Packet& earlier : ahead_) earlier.time_is_certain &= earlier.cluster != cluster;
    }
  }
  ahead_.push_back(packet);
  return true;
}

/// No later cluster can show that the last one's time is too high. So a gap before it is doubted, unless
/// the file's duration bears it out.
void TrackReader::check_last_cluster() {
  if (!std::exchange(follows_gap_, false) || ahead_.empty()) return;
  const Packet last = ahead_.back();
  const Nanoseconds position = last.time - origin_.value_or(Nanoseconds());
  if (static_cast<double>(position / header_->tick) <= header_->duration) return;
  for (Packet& packet : ahead_) packet.time_is_certain &= packet.cluster != last.cluster;
}

void TrackReader::place(Packet& packet) {
  const Nanoseconds period = track_->period.count() > 0 ? track_->period : Milliseconds(40);
  const Nanoseconds estimate = last_position_ ? *last_position_ + period : Nanoseconds();
  // If the first frames are lost, positions count from the file's time 0.
  if (!last_position_ && !origin_ && packet.follows_loss) origin_ = Nanoseconds();
  if (packet.time_is_certain && !origin_) origin_ = packet.time - estimate;
  packet.time_is_certain = packet.time_is_certain && packet.time - *origin_ >= last_certain_;
  if (packet.time_is_certain) last_certain_ = packet.time - *origin_;
  packet.position = packet.time_is_certain ? last_certain_ : estimate;
  if (last_position_) packet.position = std::max(packet.position, *last_position_ + Nanoseconds(1));
  last_position_ = packet.position;
}

TrackReader TrackReader::moved_to(uint64_t offset) const {
  TrackReader moved(*source_, *header_, *track_);
  moved.origin_ = origin_;
  moved.scanner_.move_to(offset);
  return moved;
}

std::optional<Packet> TrackReader::next() {
  constexpr size_t kLongestCluster = 4096;
  while ((ahead_.empty() ||
          (ahead_.back().cluster == ahead_.front().cluster && ahead_.size() < kLongestCluster)) &&
         look_ahead()) {
  }
  if (ahead_.empty()) return std::nullopt;
  Packet packet = ahead_.front();
  ahead_.pop_front();
  place(packet);
  return packet;
}

Bytes TrackReader::bytes_of(const Block& block) const {
  // Noise takes a little more than its two bytes a pixel. Twelve leave room for a track of deep colour.
  constexpr uint64_t kLargestSide = 8192;
  const uint64_t limit =
      12 * std::min(track_->width, kLargestSide) * std::min(track_->height, kLargestSide) + (1 << 20);
  if (block.size > limit) return {};
  Bytes bytes = source_->read(block.offset, block.size);
  if (track_->is_deflated) {
    Bytes inflated(limit);
    uLongf size = inflated.size();
    inflated.resize(uncompress(inflated.data(), &size, bytes.data(), bytes.size()) == Z_OK ? size : 0);
    return inflated;
  }
  bytes.insert(bytes.begin(), track_->stripped_header.begin(), track_->stripped_header.end());
  return bytes;
}

}  // namespace thermal::matroska
