// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <optional>

#include "control/codecs/codec.hpp"

namespace thermal::sim {

/// The upgrade mode of a simulated DS-2TM06 module.
class Bootloader {
 public:
  /// It refuses every nth block that it is sent; 0 refuses none.
  explicit Bootloader(int refuse_every) : refuse_every_(refuse_every) {}

  /// The whole frame that answers a packet of the upgrade protocol.
  std::optional<Bytes> answer(const Packet& packet);

  [[nodiscard]] bool is_active() const { return stage_ == Stage::Active; }
  /// The last image that arrived whole.
  [[nodiscard]] const Bytes& firmware() const { return firmware_; }

 private:
  enum class Stage { Off, Asked, Active };

  bool take(uint8_t opcode, ByteView data);

  int refuse_every_;
  Stage stage_ = Stage::Off;
  size_t announced_ = 0;
  int blocks_ = 0;
  Bytes received_;
  Bytes firmware_;
};

}  // namespace thermal::sim
