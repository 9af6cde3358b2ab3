// SPDX-License-Identifier: LGPL-2.1-or-later
#include "control/codecs/by_length.hpp"

namespace thermal {
namespace {

class IrayCodec : public Codec {
 public:
  [[nodiscard]] Parsed parse(ByteView bytes, Sender /*sender*/) const override {
    if (bytes[0] != kRequestHead && bytes[0] != kReplyHead) return {};
    if (bytes.size() < 2) return {.is_incomplete = true};
    if (bytes[1] < 3) return {};
    return by_length::cut(bytes, 2, bytes[1] - 1, 3, [&](ByteView body, ByteView tail) {
      return tail[0] == by_length::sum(bytes.first(2 + body.size())) && tail[1] == 0xEB && tail[2] == 0xAA;
    });
  }

  [[nodiscard]] std::optional<Reply> as_reply(const Request& request, const Packet& packet) const override {
    if (packet.head() != kReplyHead) return std::nullopt;
    const ByteView body = packet.body;
    if (body[0] == kError) {
      const uint8_t code = body.back();
      return Reply{{},
                   code == kNoSuchCommand ? "it has no such command"
                   : code == 0xF1         ? "the command timed out in the module"
                                  : "the command arrived damaged (error " + to_hex(body.last(1)) + ")"};
    }
    const ByteView address = reply_address(request.body);
    if (!starts_with(body, address) || body.size() <= address.size() || body[address.size()] != kReplyMark)
      return std::nullopt;
    const ByteView data = body.subspan(address.size() + 1);
    return Reply{{data.begin(), data.end()}};
  }

  [[nodiscard]] Bytes frame_answer(const Packet& request, ByteView address, ByteView data) const override {
    Bytes body;
    append(body, reply_address(address.empty() ? ByteView(request.body) : address));
    body.push_back(kReplyMark);
    append(body, data);
    return frame_reply(body);
  }

  [[nodiscard]] Bytes frame_refusal(const Packet& request, bool is_out_of_range) const override {
    return is_out_of_range ? frame_answer(request, {}, Bytes{0})
                           : frame_reply(Bytes{kError, kReplyMark, kNoSuchCommand});
  }

 private:
  static constexpr uint8_t kRequestHead = 0xAA;
  static constexpr uint8_t kReplyHead = 0x55;
  static constexpr uint8_t kReplyMark = 0x33;
  static constexpr uint8_t kError = 0xFF;
  static constexpr uint8_t kNoSuchCommand = 0xFB;

  /// Groups 01 and 02 are left out of a reply.
  static ByteView reply_address(ByteView request) {
    const ByteView address = by_length::address_in(request, 2);
    return address.subspan(address.front() <= 2 ? 1 : 0);
  }

  [[nodiscard]] Bytes frame(Sender sender, ByteView body, uint32_t /*sequence*/) const override {
    Bytes bytes{sender == Sender::Host ? kRequestHead : kReplyHead, static_cast<uint8_t>(body.size() + 1)};
    append(bytes, body);
    append(bytes, Bytes{by_length::sum(bytes), 0xEB, 0xAA});
    return bytes;
  }
};

}  // namespace

const Codec& iray_codec() {
  static const IrayCodec codec;
  return codec;
}

}  // namespace thermal
