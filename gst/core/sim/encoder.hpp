// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <vector>

#include "base/bytes.hpp"
#include "wire/recognition.hpp"

namespace thermal::sim {

/// The two planes of a frame, without padding. The image is in the layout's pixel format.
struct SensorFrame {
  Bytes image;
  std::vector<uint16_t> temperature;
  bool ffc_is_running = false;  ///< For its telemetry.
  bool operator==(const SensorFrame&) const = default;
};

/// How frames are put on the wire, and what the receiver then does to them.
struct Wiring {
  bool codes = false;
  int stride = 0;
  bool byte_swap = false;
  int bit_shift = 0;
  /// Blanking is not documented, and differs between modules. BT.656 ignores these and uses the standard's.
  int blanking_clocks = 64;
  int blanking_lines = 2;
  int header_bytes = 0;
  int trailer_bytes = 0;
  std::vector<int> data_lines;  ///< The receiver's line for each of the module's. Empty if they are straight.
};

/// The bytes of one frame, as a receiver leaves them in memory.
Bytes encode(const Layout& layout, const SensorFrame& frame, const Wiring& wiring);
/// How a V4L2 receiver would describe those bytes.
Transport transport_of(const Layout& layout, const Wiring& wiring);

}  // namespace thermal::sim
