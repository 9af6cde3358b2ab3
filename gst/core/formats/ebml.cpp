// SPDX-License-Identifier: LGPL-2.1-or-later
#include "formats/ebml.hpp"

namespace thermal::ebml {

std::optional<VariableInteger> parse_integer(ByteView bytes) {
  if (bytes.empty() || bytes[0] == 0) return std::nullopt;
  const size_t length = std::countl_zero(bytes[0]) + 1;
  if (length > bytes.size()) return std::nullopt;
  return VariableInteger{number_of(bytes.first(length)) ^ uint64_t{1} << 7 * length, length};
}

std::optional<Element> parse_element(ByteView bytes, uint64_t offset) {
  const auto id = parse_integer(bytes);
  const auto size = id && id->length <= 4 ? parse_integer(bytes.subspan(id->length)) : std::nullopt;
  if (!size) return std::nullopt;
  const bool is_unknown = size->value == (uint64_t{1} << 7 * size->length) - 1;
  return Element{static_cast<uint32_t>(number_of(bytes.first(id->length))),
                 offset + id->length + size->length, is_unknown ? std::nullopt : std::optional(size->value)};
}

std::optional<Element> read_element(const Source& source, uint64_t offset) {
  return parse_element(source.read(offset, kLongestHeader), offset);
}

bool for_each_child(ByteView content, const std::function<void(uint32_t id, ByteView content)>& visit) {
  while (!content.empty()) {
    const auto child = parse_element(content, 0);
    if (!child || !child->size || child->end() > content.size()) return false;
    visit(child->id, content.subspan(child->content, *child->size));
    content = content.subspan(child->end());
  }
  return true;
}

uint64_t number_of(ByteView content) {
  uint64_t number = 0;
  for (const uint8_t byte : content) number = number << 8 | byte;
  return number;
}

std::string text_of(ByteView content) {
  return {content.begin(), std::ranges::find(content, 0)};
}

std::optional<uint64_t> find_id(const Source& source, uint64_t from, std::span<const uint32_t> ids) {
  constexpr size_t kPiece = 64 << 10;
  for (; from < source.length; from += kPiece) {
    // An ID may begin in the last bytes of a piece.
    const Bytes piece = source.read(from, kPiece + 3);
    size_t first = piece.size();
    for (const uint32_t id : ids) {
      const uint32_t stored = __builtin_bswap32(id);
      if (const void* found =
              piece.empty() ? nullptr : memmem(piece.data(), piece.size(), &stored, sizeof(stored)))
        first = std::min<size_t>(first, static_cast<const uint8_t*>(found) - piece.data());
    }
    if (first < piece.size()) return from + first;
  }
  return std::nullopt;
}

}  // namespace thermal::ebml
