// SPDX-License-Identifier: LGPL-2.1-or-later
#include "base/hex.hpp"

#include <charconv>

#include "base/text.hpp"

namespace thermal {

std::string to_hex(ByteView bytes, std::string_view separator) {
  std::string text;
  for (const uint8_t byte : bytes) {
    if (!text.empty()) text += separator;
    text += {"0123456789ABCDEF"[byte >> 4], "0123456789ABCDEF"[byte & 15]};
  }
  return text;
}

std::optional<Bytes> from_hex(std::string_view text) {
  Bytes bytes;
  for (std::string_view digits : split(text, " ,:\t\r\n")) {
    if (digits.starts_with("0x") || digits.starts_with("0X")) digits.remove_prefix(2);
    if (digits.size() % 2 != 0) return std::nullopt;
    for (; !digits.empty(); digits.remove_prefix(2)) {
      if (std::from_chars(digits.data(), digits.data() + 2, bytes.emplace_back(), 16).ptr !=
          digits.data() + 2) {
        return std::nullopt;
      }
    }
  }
  return bytes;
}

}  // namespace thermal
