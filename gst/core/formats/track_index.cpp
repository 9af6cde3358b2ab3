// SPDX-License-Identifier: LGPL-2.1-or-later
#include "formats/track_index.hpp"

namespace thermal::matroska {
namespace {

/// A smaller stretch of the file is walked through.
constexpr uint64_t kShortestSearch = 64 << 10;

}  // namespace

TrackIndex::TrackIndex(const TrackReader& start, uint64_t end)
    : origin_(start), first_{{}, start}, last_(first_) {
  std::optional<Packet> packet = origin_.next();
  while (packet && !packet->time_is_certain) packet = origin_.next();
  for (uint64_t back = kShortestSearch; packet && back < end; back *= 3) {
    if (auto anchor = anchor_after(end - back); anchor && anchor->packet.offset < end) {
      last_ = std::move(*anchor);
      break;
    }
  }
  for (TrackReader rest = last_.reader; (packet = rest.next());) last_position_ = packet->position;
}

/// A damaged time shows only beside those of its neighbours, so the first cluster serves just for that.
std::optional<TrackIndex::Anchor> TrackIndex::anchor_after(uint64_t offset) const {
  TrackReader reader = origin_.moved_to(offset);
  const auto first = reader.next();
  while (first) {
    TrackReader before = reader;
    const auto packet = reader.next();
    if (!packet) break;
    if (packet->cluster != first->cluster && packet->time_is_certain && !packet->follows_loss)
      return Anchor{*packet, std::move(before)};
  }
  return std::nullopt;
}

TrackReader TrackIndex::reader_before(Nanoseconds position) const {
  if (position >= last_.packet.position) return last_.reader;
  Anchor low = first_;
  Packet high = last_.packet;
  // Frames have much the same size, so a guess by proportion is good. Where it is not, as around the hole
  // that a lost camera leaves, every other guess still halves the rest.
  for (bool halves = false;
       position - low.packet.position > kNear && high.offset > low.packet.offset + kShortestSearch;
       halves = !halves) {
    const double share = halves ? 0.5
                                : std::chrono::duration<double>(position - kNear / 2 - low.packet.position) /
                                      (high.position - low.packet.position);
    const uint64_t guess =
        low.packet.offset +
        static_cast<uint64_t>(share * static_cast<double>(high.offset - low.packet.offset));
    auto anchor = anchor_after(guess);
    if (anchor && anchor->packet.position <= position && anchor->packet.position > low.packet.position) {
      low = std::move(*anchor);
    } else {
      high.offset = guess;
      if (anchor && anchor->packet.position > position) high.position = anchor->packet.position;
    }
  }
  return low.reader;
}

}  // namespace thermal::matroska
