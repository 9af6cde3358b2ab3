// SPDX-License-Identifier: LGPL-2.1-or-later
#include "control/codecs/codec.hpp"

namespace thermal {

std::optional<Packet> PacketReader::next() {
  size_t keep_from = held_.size();
  for (size_t at = 0; at < held_.size(); ++at) {
    Codec::Parsed found = codec_->parse(ByteView(held_).subspan(at), sender_);
    if (found.packet) {
      drop_front(held_, at + found.packet->bytes.size());
      return std::move(found.packet);
    }
    if (found.is_incomplete) keep_from = std::min(keep_from, at);
    if (found.is_incomplete && found.is_opaque) break;
  }
  drop_front(held_, keep_from);
  return std::nullopt;
}

}  // namespace thermal
