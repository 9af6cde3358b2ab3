// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "base/hex.hpp"

// A codec puts a dialect's requests into frames for a serial line, and finds the replies in what comes back.
namespace thermal {

class Codec;

/// A body is a command's address, flag or operation, and data, without the frame around it.
struct Request {
  const Codec* codec;  ///< Null for a dialect that is not serial.
  Bytes body;
  Bytes also_answered_as = {};  ///< Another address that the reply may have.
  bool is_write = false;
  uint32_t sequence = 0;  ///< For a codec whose replies echo one.
};

struct Reply {
  Bytes data;
  std::string error = {};  ///< Why the module refuses; empty if it does not.

  /// Whether this accepts a write. Manuals and modules give no data, 01, or several bytes ending in 01.
  [[nodiscard]] bool is_acknowledgement() const {
    return error.empty() && (data.empty() || data.back() == 1);
  }
};

/// A frame with a valid length, checksum and end.
struct Packet {
  Bytes bytes;
  Bytes body;
  // Only a Boson has these.
  uint32_t sequence = 0;
  uint32_t status = 0;

  [[nodiscard]] uint8_t head() const { return bytes.front(); }
};

enum class Sender { Host, Module };

class Codec {
 public:
  /// What begins at one place in the received bytes.
  struct Parsed {
    std::optional<Packet> packet;
    bool is_incomplete = false;
    /// Its data may look like a frame, so no frame is looked for inside it.
    bool is_opaque = false;
  };

  virtual ~Codec() = default;

  [[nodiscard]] Bytes frame_request(ByteView body, uint32_t sequence = 0) const {
    return frame(Sender::Host, body, sequence);
  }
  [[nodiscard]] Bytes frame_reply(ByteView body) const { return frame(Sender::Module, body, 0); }
  /// `bytes` are not empty.
  [[nodiscard]] virtual Parsed parse(ByteView bytes, Sender sender) const = 0;
  /// The packet as the answer to this request, if it is one.
  [[nodiscard]] virtual std::optional<Reply> as_reply(const Request& request, const Packet& packet) const = 0;

  // The module's side, for the simulator. `address` replaces the request's own, unless it is empty.
  [[nodiscard]] virtual Bytes frame_answer(const Packet& request, ByteView address, ByteView data) const = 0;
  [[nodiscard]] virtual Bytes frame_refusal(const Packet& request, bool is_out_of_range) const = 0;

 protected:
  [[nodiscard]] virtual Bytes frame(Sender sender, ByteView body, uint32_t sequence) const = 0;
};

/// F0 SIZE 36 class subclass flag data CHK FF. This one and the next two parse each other's frames.
const Codec& hikvision_codec();
/// F0 SIZE 36 command flag data CHK FF
const Codec& hikvision_short_codec();
/// F1 SIZE command data CHK FF
const Codec& upgrade_codec();
/// AA or 55, LEN, body, SUM EB AA
const Codec& iray_codec();
/// 8E channel sequence function status data CRC AE
const Codec& boson_codec();

/// Finds frames in the received bytes. A false header whose length is never reached does not hide a complete
/// frame after it.
class PacketReader {
 public:
  PacketReader(const Codec* codec, Sender sender) : codec_(codec), sender_(sender) {}

  void feed(ByteView bytes) { append(held_, bytes); }
  std::optional<Packet> next();
  void clear() { held_.clear(); }

 private:
  const Codec* codec_;
  Sender sender_;
  Bytes held_;
};

}  // namespace thermal
