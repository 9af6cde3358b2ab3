// SPDX-License-Identifier: LGPL-2.1-or-later
#include "formats/ffv1.hpp"

#include <array>

namespace thermal::ffv1 {
namespace {

/// Each slice ends in a checksum that makes its CRC 0, so the CRC of a whole packet is 0 too.
uint32_t crc_of(ByteView bytes) {
  static constexpr auto kTable = [] {
    std::array<uint32_t, 256> table{};
    for (uint32_t byte = 0; byte < table.size(); ++byte) {
      uint32_t crc = byte << 24;
      for (int bit = 0; bit < 8; ++bit) crc = crc << 1 ^ (crc >> 31 != 0 ? 0x04C11DB7 : 0);
      table[byte] = crc;
    }
    return table;
  }();
  uint32_t crc = 0;
  for (const uint8_t byte : bytes) crc = crc << 8 ^ kTable[crc >> 24 ^ byte];
  return crc;
}

/// Whether it is made of slices that each end in their size, a status and a checksum.
bool has_footers(ByteView packet) {
  constexpr size_t kFooter = 8;
  while (packet.size() >= kFooter) {
    const ByteView footer = packet.last(kFooter);
    const size_t size = kFooter + (footer[0] << 16 | footer[1] << 8 | footer[2]);
    // Zeroed bytes would pass as empty slices.
    if (size == kFooter) return false;
    if (size >= packet.size()) return size == packet.size();
    packet = packet.first(packet.size() - size);
  }
  return false;
}

}  // namespace

bool passes_checksums(ByteView packet) {
  return has_footers(packet) && crc_of(packet) == 0;
}

bool is_key_frame(ByteView packet) {
  // The flag is the first bit that the range coder holds.
  return packet.size() >= 2 && (packet[0] << 8 | packet[1]) >= 0x7F80;
}

}  // namespace thermal::ffv1
