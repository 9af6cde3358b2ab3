// SPDX-License-Identifier: LGPL-2.1-or-later
#include "control/codecs/by_length.hpp"

namespace thermal {
namespace {

class HikvisionCodec : public Codec {
 public:
  explicit HikvisionCodec(size_t address_size) : address_size_(address_size) {}

  /// A module changes to the upgrade's frames and back on the same line.
  [[nodiscard]] Parsed parse(ByteView bytes, Sender sender) const override {
    if (bytes[0] == kUpgradeHead) return parse_upgrade(bytes, sender);
    if (bytes[0] != kHead) return {};
    if (bytes.size() < 3) return {.is_incomplete = true};
    if (bytes[1] < 3 || bytes[2] != kDeviceAddress) return {};
    size_t body_size = bytes[1] - 1;
    // The DS-2TM06-LF/A manual prints the SIZE of every alarm list as 0F. Its count tells the true length.
    if (bytes[1] == 0x0F && bytes.size() > 6 &&
        starts_with(bytes.subspan(3), Bytes{0x78, 0x27, kFlagReply})) {
      body_size = 4 + ((bytes[6] & 0x0F) * 76 + 7) / 8;
    }
    return by_length::cut(bytes, 3, body_size, 2, [](ByteView body, ByteView tail) {
      return tail[0] == static_cast<uint8_t>(by_length::sum(body) + kDeviceAddress) && tail[1] == 0xFF;
    });
  }

  [[nodiscard]] std::optional<Reply> as_reply(const Request& request, const Packet& packet) const override {
    const auto rest = packet.head() == kHead ? behind_address(request, packet) : std::nullopt;
    if (rest && rest->front() == kFlagReply) return Reply{{rest->begin() + 1, rest->end()}};
    if (!rest || rest->front() != kFlagError) return std::nullopt;
    return Reply{{}, rest->back() == 1 ? "the value is out of its range" : "it has no such command"};
  }

  [[nodiscard]] Bytes frame_answer(const Packet& request, ByteView address, ByteView data) const override {
    return frame_with_flag(address.empty() ? by_length::address_in(request.body, address_size_) : address,
                           kFlagReply, data);
  }

  [[nodiscard]] Bytes frame_refusal(const Packet& request, bool is_out_of_range) const override {
    return frame_with_flag(by_length::address_in(request.body, address_size_), kFlagError,
                           Bytes{is_out_of_range});
  }

 protected:
  static constexpr uint8_t kUpgradeHead = 0xF1;

  /// The rest of the packet's body, if that begins with the request's address and goes on.
  [[nodiscard]] std::optional<ByteView> behind_address(const Request& request, const Packet& packet) const {
    const ByteView address = by_length::address_in(request.body, address_size_);
    const bool is_ours =
        starts_with(packet.body, address) ||
        (!request.also_answered_as.empty() && starts_with(packet.body, request.also_answered_as));
    if (!is_ours || packet.body.size() <= address.size()) return std::nullopt;
    return ByteView(packet.body).subspan(address.size());
  }

 private:
  static constexpr uint8_t kHead = 0xF0;
  static constexpr uint8_t kDeviceAddress = 0x36;
  static constexpr uint8_t kFlagReply = 0x03;
  static constexpr uint8_t kFlagError = 0x04;

  static Parsed parse_upgrade(ByteView bytes, Sender sender) {
    const auto is_valid = [](ByteView body, ByteView tail) {
      return static_cast<uint8_t>(tail[0] - by_length::sum(body)) <= 1 && tail[1] == 0xFF;
    };
    Parsed parsed;
    if (bytes.size() < 4) {
      parsed.is_incomplete = true;
    } else if (sender == Sender::Module) {
      if (bytes[1] == 1) parsed = by_length::cut(bytes, 2, 2, 2, is_valid);
    } else if (const size_t size = bytes[1] << 8 | bytes[2]; size > 0 && (bytes[3] & 0xF0) == 0xE0) {
      parsed = by_length::cut(bytes, 3, size, 2, is_valid);
    }
    // The host sends blocks of firmware.
    parsed.is_opaque = sender == Sender::Host;
    return parsed;
  }

  [[nodiscard]] Bytes frame_with_flag(ByteView address, uint8_t flag, ByteView data) const {
    Bytes body(address.begin(), address.end());
    body.push_back(flag);
    append(body, data);
    return frame_reply(body);
  }

  [[nodiscard]] Bytes frame(Sender /*sender*/, ByteView body, uint32_t /*sequence*/) const override {
    Bytes bytes{kHead, static_cast<uint8_t>(body.size() + 1), kDeviceAddress};
    append(bytes, body);
    append(bytes, Bytes{static_cast<uint8_t>(by_length::sum(body) + kDeviceAddress), 0xFF});
    return bytes;
  }

  size_t address_size_;
};

class UpgradeCodec : public HikvisionCodec {
 public:
  UpgradeCodec() : HikvisionCodec(1) {}

  [[nodiscard]] std::optional<Reply> as_reply(const Request& request, const Packet& packet) const override {
    const auto rest = packet.head() == kUpgradeHead ? behind_address(request, packet) : std::nullopt;
    return rest ? std::optional(Reply{{rest->begin(), rest->end()}}) : std::nullopt;
  }

 private:
  /// Replies have SIZE 01 although two bytes follow. Only the reply to EE adds SIZE to its checksum.
  [[nodiscard]] Bytes frame(Sender sender, ByteView body, uint32_t /*sequence*/) const override {
    const bool is_reply = sender == Sender::Module;
    Bytes bytes = is_reply ? Bytes{kUpgradeHead, 1}
                           : Bytes{kUpgradeHead, static_cast<uint8_t>(body.size() >> 8),
                                   static_cast<uint8_t>(body.size())};
    append(bytes, body);
    append(
        bytes,
        Bytes{static_cast<uint8_t>(by_length::sum(body) + (is_reply && body.front() == 0xEE ? 1 : 0)), 0xFF});
    return bytes;
  }
};

}  // namespace

const Codec& hikvision_codec() {
  static const HikvisionCodec codec(2);
  return codec;
}

const Codec& hikvision_short_codec() {
  static const HikvisionCodec codec(1);
  return codec;
}

const Codec& upgrade_codec() {
  static const UpgradeCodec codec;
  return codec;
}

}  // namespace thermal
