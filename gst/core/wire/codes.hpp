// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <optional>

#include "base/bytes.hpp"

namespace thermal {

/// The meaning of a timing reference code's XY byte.
struct Code {
  bool field = false;       ///< F
  bool blanking = false;    ///< V
  bool end = false;         ///< H: EAV, not SAV.
  bool corrected = false;   ///< One bit of XY was wrong.
  bool full_width = false;  ///< Its preamble fills all 16 bits of a word bus.

  [[nodiscard]] bool same_line(const Code& other) const {
    return field == other.field && blanking == other.blanking;
  }
};

constexpr uint8_t xy_byte(bool f, bool v, bool h) {
  const auto bit = [](bool set, int place) { return set ? 1 << place : 0; };
  return static_cast<uint8_t>(0x80 | bit(f, 6) | bit(v, 5) | bit(h, 4) | bit(v != h, 3) | bit(f != h, 2) |
                              bit(f != v, 1) | bit((f != v) != h, 0));
}

/// The byte order in memory. SwappedAcross: the swapped pairs start one byte off from the sync codes.
enum class Pairing { Straight, Swapped, SwappedAcross };

/// How many bytes restore_order() reads past the end of its input.
constexpr size_t overhang(Pairing order) {
  return order == Pairing::SwappedAcross ? 2 : 0;
}

/// Copies an even number of bytes into their order on the wire.
void restore_order(const uint8_t* from, uint8_t* to, size_t size, Pairing order);

/// How sync codes are stored in memory: bus width, byte order and bit shift.
struct CodeStyle {
  bool words = false;  ///< A 14- or 16-bit bus.
  Pairing order = Pairing::Straight;
  int shift = 0;
  bool full_width = false;  ///< The bus is known to have 16 bits, so the top two count as well.

  [[nodiscard]] size_t size() const { return words ? 8 : 4; }
  /// Bytes that read() looks at.
  [[nodiscard]] size_t reach() const { return size() + overhang(order); }
  [[nodiscard]] std::optional<Code> read(const uint8_t* at) const;
  /// Whether fewer than size() bytes can be the start of a code.
  [[nodiscard]] bool starts_code(ByteView bytes) const;
  bool operator==(const CodeStyle&) const = default;
};

/// A fast pre-check: false if the bytes contain no sync code preamble in any CodeStyle.
bool may_hold_code(ByteView bytes, bool byte_swap);

}  // namespace thermal
