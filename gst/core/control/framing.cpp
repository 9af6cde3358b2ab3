// SPDX-License-Identifier: LGPL-2.1-or-later
#include "control/framing.hpp"

#include <algorithm>
#include <charconv>
#include <numeric>

#include "base/text.hpp"

namespace thermal {
namespace {

constexpr uint8_t kHikvisionHead = 0xF0;
constexpr uint8_t kUpgradeHead = 0xF1;
constexpr uint8_t kDeviceAddress = 0x36;
constexpr uint8_t kFlagReply = 0x03;
constexpr uint8_t kFlagError = 0x04;
constexpr uint8_t kIrayRequestHead = 0xAA;
constexpr uint8_t kIrayReplyHead = 0x55;
constexpr uint8_t kIrayReplyMark = 0x33;
constexpr uint8_t kIrayError = 0xFF;

uint8_t sum(ByteView bytes) {
  return std::accumulate(bytes.begin(), bytes.end(), uint8_t{0});
}

Bytes frame(Framing framing, ByteView body, bool request) {
  const auto low = [](size_t size) { return static_cast<uint8_t>(size); };
  if (framing == Framing::Iray) {
    Bytes bytes{request ? kIrayRequestHead : kIrayReplyHead, low(body.size() + 1)};
    append(bytes, body);
    append(bytes, Bytes{sum(bytes), 0xEB, 0xAA});
    return bytes;
  }
  Bytes bytes{kHikvisionHead, low(body.size() + 1), kDeviceAddress};
  uint8_t checksum = sum(body) + kDeviceAddress;
  if (framing == Framing::Upgrade) {
    // Replies have SIZE 01 although two bytes follow. Only the reply to EE adds SIZE to its checksum.
    bytes = request ? Bytes{kUpgradeHead, low(body.size() >> 8), low(body.size())} : Bytes{kUpgradeHead, 1};
    checksum = sum(body) + (!request && body.front() == 0xEE ? 1 : 0);
  }
  append(bytes, body);
  append(bytes, Bytes{checksum, 0xFF});
  return bytes;
}

/// The result of trying to parse a frame at one position.
struct Cut {
  enum class Kind { Nothing, Incomplete, Frame } kind = Kind::Nothing;
  size_t body_at = 0;
  size_t body_size = 0;
  size_t size = 0;
};

template <class Valid>
Cut cut(ByteView bytes, size_t body_at, size_t body_size, size_t tail, Valid valid) {
  const size_t size = body_at + body_size + tail;
  if (bytes.size() < size) return {Cut::Kind::Incomplete};
  return valid(bytes.subspan(body_at, body_size), bytes.subspan(size - tail, tail))
             ? Cut{Cut::Kind::Frame, body_at, body_size, size}
             : Cut{};
}

Cut cut_iray(ByteView bytes) {
  if (bytes[0] != kIrayRequestHead && bytes[0] != kIrayReplyHead) return {};
  if (bytes.size() < 2) return {Cut::Kind::Incomplete};
  if (bytes[1] < 3) return {};
  return cut(bytes, 2, bytes[1] - 1, 3, [&](ByteView body, ByteView tail) {
    return tail[0] == sum(bytes.first(2 + body.size())) && tail[1] == 0xEB && tail[2] == 0xAA;
  });
}

Cut cut_hikvision(ByteView bytes) {
  if (bytes.size() < 3) return {Cut::Kind::Incomplete};
  if (bytes[1] < 3 || bytes[2] != kDeviceAddress) return {};
  size_t body_size = bytes[1] - 1;
  // The DS-2TM06-LF/A manual prints the SIZE of every alarm list as 0F. Its count tells the true length.
  if (bytes[1] == 0x0F && bytes.size() > 6 && starts_with(bytes.subspan(3), Bytes{0x78, 0x27, kFlagReply})) {
    body_size = 4 + ((bytes[6] & 0x0F) * 76 + 7) / 8;
  }
  return cut(bytes, 3, body_size, 2, [](ByteView body, ByteView tail) {
    return tail[0] == static_cast<uint8_t>(sum(body) + kDeviceAddress) && tail[1] == 0xFF;
  });
}

Cut cut_upgrade(ByteView bytes, PacketReader::Sender sender) {
  if (bytes.size() < 4) return {Cut::Kind::Incomplete};
  const auto valid = [](ByteView body, ByteView tail) {
    return static_cast<uint8_t>(tail[0] - sum(body)) <= 1 && tail[1] == 0xFF;
  };
  if (sender == PacketReader::Sender::Module) return bytes[1] == 1 ? cut(bytes, 2, 2, 2, valid) : Cut{};
  const size_t size = bytes[1] << 8 | bytes[2];
  return size > 0 && (bytes[3] & 0xF0) == 0xE0 ? cut(bytes, 3, size, 2, valid) : Cut{};
}

std::optional<Reply> as_iray_reply(ByteView address, const Packet& packet) {
  if (packet.head() != kIrayReplyHead) return std::nullopt;
  const ByteView body = packet.body;
  if (body[0] == kIrayError) {
    const uint8_t code = body.back();
    return Reply{{},
                 code == 0xFB   ? "it has no such command"
                 : code == 0xF1 ? "the command timed out in the module"
                                : "the command arrived damaged (error " + to_hex(body.last(1)) + ")"};
  }
  // Groups 01 and 02 are left out of the reply.
  if (address.front() <= 2) address = address.subspan(1);
  if (!starts_with(body, address) || body.size() <= address.size() ||
      body[address.size()] != kIrayReplyMark) {
    return std::nullopt;
  }
  return Reply{{body.begin() + address.size() + 1, body.end()}};
}

}  // namespace

std::string to_hex(ByteView bytes, std::string_view separator) {
  std::string text;
  for (const uint8_t byte : bytes) {
    if (!text.empty()) text += separator;
    text += {"0123456789ABCDEF"[byte >> 4], "0123456789ABCDEF"[byte & 15]};
  }
  return text;
}

std::optional<Bytes> from_hex(std::string_view text) {
  Bytes bytes;
  for (std::string_view digits : split(text, " ,:\t\r\n")) {
    if (digits.starts_with("0x") || digits.starts_with("0X")) digits.remove_prefix(2);
    if (digits.size() % 2 != 0) return std::nullopt;
    for (; !digits.empty(); digits.remove_prefix(2)) {
      if (std::from_chars(digits.data(), digits.data() + 2, bytes.emplace_back(), 16).ptr !=
          digits.data() + 2) {
        return std::nullopt;
      }
    }
  }
  return bytes;
}

Bytes frame_request(Framing framing, ByteView body) {
  return frame(framing, body, true);
}

Bytes frame_reply(Framing framing, ByteView body) {
  return frame(framing, body, false);
}

std::optional<Packet> PacketReader::next() {
  size_t keep_from = held_.size();
  for (size_t at = 0; at < held_.size(); ++at) {
    const ByteView bytes = ByteView(held_).subspan(at);
    const bool upgrade = !iray_ && bytes[0] == kUpgradeHead;
    const Cut found = iray_                        ? cut_iray(bytes)
                      : upgrade                    ? cut_upgrade(bytes, sender_)
                      : bytes[0] == kHikvisionHead ? cut_hikvision(bytes)
                                                   : Cut{};
    if (found.kind == Cut::Kind::Frame) {
      const ByteView body = bytes.subspan(found.body_at, found.body_size);
      Packet packet{{bytes.begin(), bytes.begin() + found.size}, {body.begin(), body.end()}};
      drop_front(held_, at + found.size);
      return packet;
    }
    if (found.kind == Cut::Kind::Incomplete) keep_from = std::min(keep_from, at);
    // Do not search inside an incomplete firmware block: its data may look like a frame.
    if (found.kind == Cut::Kind::Incomplete && upgrade && sender_ == Sender::Host) break;
  }
  drop_front(held_, keep_from);
  return std::nullopt;
}

ByteView address_of(const Request& request) {
  const size_t size = request.framing == Framing::Hikvision || request.framing == Framing::Iray ? 2 : 1;
  return ByteView(request.body).first(std::min(size, request.body.size()));
}

std::optional<Reply> as_reply(const Request& request, const Packet& packet) {
  const ByteView address = address_of(request);
  if (request.framing == Framing::Iray) return as_iray_reply(address, packet);
  const bool upgrade = request.framing == Framing::Upgrade;
  const bool ours = starts_with(packet.body, address) ||
                    (!request.also_answered_as.empty() && starts_with(packet.body, request.also_answered_as));
  if (packet.head() != (upgrade ? kUpgradeHead : kHikvisionHead) || !ours ||
      packet.body.size() <= address.size()) {
    return std::nullopt;
  }

  const ByteView rest = ByteView(packet.body).subspan(address.size());
  if (upgrade) return Reply{{rest.begin(), rest.end()}};
  if (rest[0] == kFlagReply) return Reply{{rest.begin() + 1, rest.end()}};
  if (rest[0] != kFlagError) return std::nullopt;
  return Reply{{}, rest.back() == 1 ? "the value is out of its range" : "it has no such command"};
}

}  // namespace thermal
