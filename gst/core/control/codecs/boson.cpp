// SPDX-License-Identifier: LGPL-2.1-or-later
// A body is the function's four bytes and the data. Numbers are big-endian.
#include <map>

#include "base/text.hpp"
#include "control/codecs/codec.hpp"

namespace thermal {
namespace {

class BosonCodec : public Codec {
 public:
  [[nodiscard]] Parsed parse(ByteView bytes, Sender sender) const override {
    constexpr size_t kLongestFrame = 2048;
    if (bytes[0] != kStart) return {};
    Bytes plain;
    for (size_t at = 1; at < std::min(bytes.size(), kLongestFrame); ++at) {
      if (bytes[at] == kStart) return {};
      if (bytes[at] == kEnd) return {packet_of(bytes.first(at + 1), plain, sender)};
      if (bytes[at] != kEscape) plain.push_back(bytes[at] + (bytes[at - 1] == kEscape ? kEscapeStep : 0));
    }
    return {.is_incomplete = bytes.size() < kLongestFrame};
  }

  [[nodiscard]] std::optional<Reply> as_reply(const Request& request, const Packet& packet) const override {
    static const std::map<uint32_t, const char*> kErrors = {{kUnknownFunction, "it has no such command"},
                                                            {0x162, "the data is bad"},
                                                            {0x170, "it does not say why"},
                                                            {0x17D, "the command has too few bytes"},
                                                            {0x17E, "the command has too many bytes"},
                                                            {0x17F, "its buffer is full"},
                                                            {kOutOfRange, "the value is out of its range"}};
    if (packet.sequence != request.sequence || !starts_with(request.body, function_of(packet)))
      return std::nullopt;
    if (packet.status == 0) return Reply{{packet.body.begin() + kFunctionSize, packet.body.end()}};
    const auto known = kErrors.find(packet.status);
    return Reply{
        {},
        known != kErrors.end() ? known->second : cat("its status is ", to_hex(bytes_of(packet.status), ""))};
  }

  [[nodiscard]] Bytes frame_answer(const Packet& request, ByteView /*address*/,
                                   ByteView data) const override {
    return frame_of(request.sequence, function_of(request), 0, data);
  }

  [[nodiscard]] Bytes frame_refusal(const Packet& request, bool is_out_of_range) const override {
    return frame_of(request.sequence, function_of(request), is_out_of_range ? kOutOfRange : kUnknownFunction,
                    {});
  }

 private:
  static constexpr uint8_t kStart = 0x8E;
  static constexpr uint8_t kEscape = 0x9E;
  static constexpr uint8_t kEnd = 0xAE;
  /// One of those three inside a frame is sent as kEscape, and itself less this.
  static constexpr uint8_t kEscapeStep = 0x0D;
  static constexpr size_t kFunctionSize = 4;
  static constexpr uint32_t kRequestStatus = 0xFFFFFFFF;
  static constexpr uint32_t kUnknownFunction = 0x161;
  static constexpr uint32_t kOutOfRange = 0x203;

  static ByteView function_of(const Packet& packet) { return ByteView(packet.body).first(kFunctionSize); }

  static Bytes bytes_of(uint32_t number) {
    Bytes bytes(sizeof number);
    store(bytes.data(), __builtin_bswap32(number));
    return bytes;
  }

  static uint16_t crc_of(ByteView bytes) {
    uint16_t crc = 0x1D0F;
    for (const uint8_t byte : bytes) {
      crc ^= byte << 8;
      for (int bit = 0; bit < 8; ++bit) crc = crc << 1 ^ (crc >> 15 != 0 ? 0x1021 : 0);
    }
    return crc;
  }

  /// `plain` is the channel, sequence, function, status, data and CRC, without escapes.
  static std::optional<Packet> packet_of(ByteView bytes, ByteView plain, Sender sender) {
    constexpr size_t kDataAt = 13;
    // Bytes that end in their own CRC have a CRC of 0.
    if (plain.size() < kDataAt + 2 || plain[0] != 0 || crc_of(plain) != 0) return std::nullopt;
    const auto number_at = [&](size_t at) { return __builtin_bswap32(load<uint32_t>(&plain[at])); };
    Packet packet{{bytes.begin(), bytes.end()}, bytes_of(number_at(5)), number_at(1), number_at(9)};
    append(packet.body, plain.subspan(kDataAt, plain.size() - kDataAt - 2));
    // A port that echoes gives our own requests back.
    return (packet.status == kRequestStatus) == (sender == Sender::Host) ? std::optional(packet)
                                                                         : std::nullopt;
  }

  static Bytes frame_of(uint32_t sequence, ByteView function, uint32_t status, ByteView data) {
    Bytes plain{0};
    append(plain, bytes_of(sequence));
    append(plain, function);
    append(plain, bytes_of(status));
    append(plain, data);
    const uint16_t crc = crc_of(plain);
    append(plain, Bytes{static_cast<uint8_t>(crc >> 8), static_cast<uint8_t>(crc)});
    Bytes bytes{kStart};
    for (const uint8_t byte : plain) {
      const bool is_special = byte == kStart || byte == kEscape || byte == kEnd;
      if (is_special) bytes.push_back(kEscape);
      bytes.push_back(is_special ? byte - kEscapeStep : byte);
    }
    bytes.push_back(kEnd);
    return bytes;
  }

  [[nodiscard]] Bytes frame(Sender sender, ByteView body, uint32_t sequence) const override {
    return frame_of(sequence, body.first(kFunctionSize), sender == Sender::Host ? kRequestStatus : 0,
                    body.subspan(kFunctionSize));
  }
};

}  // namespace

const Codec& boson_codec() {
  static const BosonCodec codec;
  return codec;
}

}  // namespace thermal
