// SPDX-License-Identifier: LGPL-2.1-or-later
#include "sim/bootloader.hpp"

namespace thermal::sim {

std::optional<Bytes> Bootloader::answer(const Packet& packet) {
  const uint8_t opcode = packet.body.front();
  if (packet.head() == 0xF1) {
    if (!is_active()) return std::nullopt;
    return upgrade_codec().frame_reply(Bytes{opcode, take(opcode, ByteView(packet.body).subspan(1))});
  }
  if (is_active() || (packet.body != Bytes{0xE0, 0} && packet.body != Bytes{0xE1, 0})) return std::nullopt;
  const bool accepted = opcode == 0xE0 || stage_ == Stage::Asked;
  if (accepted) stage_ = opcode == 0xE0 ? Stage::Asked : Stage::Active;
  return hikvision_short_codec().frame_reply(Bytes{opcode, 0x03, accepted});
}

bool Bootloader::take(uint8_t opcode, ByteView data) {
  switch (opcode) {
    case 0xE3:
      received_.clear();
      return data.size() == 4;
    case 0xE4:
      announced_ = data.size() == 3 ? data[0] << 16 | data[1] << 8 | data[2] : 0;
      return announced_ > 0;
    case 0xEE:
      if ((refuse_every_ > 0 && ++blocks_ % refuse_every_ == 0) ||
          received_.size() + data.size() > announced_) {
        return false;
      }
      append(received_, data);
      return true;
    case 0xE5:
      if (received_.size() != announced_) return false;
      firmware_ = received_;
      return true;
    case 0xE6:
      stage_ = Stage::Off;
      return true;
    default:
      return false;
  }
}

}  // namespace thermal::sim
