// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <optional>
#include <string>

#include "base/bytes.hpp"

namespace thermal {

enum class Framing {
  Hikvision,       ///< F0 SIZE 36 class subclass flag data CHK FF
  HikvisionShort,  ///< F0 SIZE 36 command flag data CHK FF
  Upgrade,         ///< F1 SIZE command data CHK FF
  Iray,            ///< AA or 55, LEN, body, SUM EB AA
};

/// Converts bytes to and from text such as "F0 05 36". from_hex() also takes "f00536" and "0xF0, 0x05".
std::string to_hex(ByteView bytes, std::string_view separator = " ");
std::optional<Bytes> from_hex(std::string_view text);

/// A body is what lies between the frame's head and its checksum: address, flag or operation, and data.
Bytes frame_request(Framing framing, ByteView body);
Bytes frame_reply(Framing framing, ByteView body);

/// A frame with a valid length, checksum and end.
struct Packet {
  Bytes bytes;
  Bytes body;
  [[nodiscard]] uint8_t head() const { return bytes.front(); }
};

/// Finds frames in the received bytes. Start and end markers also occur in data, so frames are cut by length.
/// A false header whose length is never reached does not hide a complete frame after it.
class PacketReader {
 public:
  enum class Sender { Host, Module };

  /// A reader for one Hikvision framing reads the other two as well.
  PacketReader(Framing framing, Sender sender) : iray_(framing == Framing::Iray), sender_(sender) {}

  void feed(ByteView bytes) { append(held_, bytes); }
  std::optional<Packet> next();
  void clear() { held_.clear(); }

 private:
  bool iray_;
  Sender sender_;
  Bytes held_;
};

struct Request {
  Framing framing;
  Bytes body;
  Bytes also_answered_as = {};  ///< Another address that the reply may have.
  bool is_write = false;
};

struct Reply {
  Bytes data;
  std::string error = {};  ///< Why the module refuses; empty if it does not.

  /// Whether this accepts a write. Manuals and modules give no data, 01, or several bytes ending in 01.
  [[nodiscard]] bool is_acknowledgement() const {
    return error.empty() && (data.empty() || data.back() == 1);
  }
};

/// The first one or two bytes of the body, which identify the command.
ByteView address_of(const Request& request);
/// The packet as the answer to this request, if it is one.
std::optional<Reply> as_reply(const Request& request, const Packet& packet);

}  // namespace thermal
