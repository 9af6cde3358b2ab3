// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <functional>

#include "control/client.hpp"

namespace thermal {

struct Firmware {
  /// The length is sent in three bytes.
  static constexpr size_t kMaxBytes = 0xFFFFFF;
  static constexpr size_t kMaxBlockBytes = 4096;

  ByteView image;
  uint32_t address;
  size_t block_bytes = 256;  ///< The manuals give no block size.
};

/// Throws unless the model can be upgraded and the image has a possible size.
void check_upgrade(const Target& target, const Firmware& firmware);
/// Writes firmware to a DS-2TM06 module. If it stops, the Error says what state the module is in.
void upgrade(const Target& target, CommandTransport& transport, const Firmware& firmware,
             const std::function<void(size_t bytes_done)>& progress);

}  // namespace thermal
