// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "base/bytes.hpp"

// EBML (RFC 8794), the binary format that Matroska is written in. Each element is an ID, a size and its
// content.
namespace thermal::ebml {

/// A file that can be read anywhere.
struct Source {
  uint64_t length = 0;
  /// Returns fewer bytes at the end.
  std::function<Bytes(uint64_t offset, size_t size)> read;
};

/// The most bytes that an ID and a size take together.
constexpr size_t kLongestHeader = 12;

struct Element {
  uint32_t id = 0;
  uint64_t content = 0;          ///< Its offset in the file.
  std::optional<uint64_t> size;  ///< Unset if the muxer did not know it.

  [[nodiscard]] uint64_t end() const { return content + size.value_or(0); }
};

/// A number of variable length, as sizes and track numbers are written.
struct VariableInteger {
  uint64_t value;
  size_t length;
};

std::optional<VariableInteger> parse_integer(ByteView bytes);
/// `bytes` are those from `offset` on. Unset if no element can begin like that.
std::optional<Element> parse_element(ByteView bytes, uint64_t offset);
std::optional<Element> read_element(const Source& source, uint64_t offset);

/// Calls `visit` for each element in `content`. Returns false if it met damage.
bool for_each_child(ByteView content, const std::function<void(uint32_t id, ByteView content)>& visit);
uint64_t number_of(ByteView content);
std::string text_of(ByteView content);

/// The first offset from `from` on at which one of these four-byte IDs stands.
std::optional<uint64_t> find_id(const Source& source, uint64_t from, std::span<const uint32_t> ids);

}  // namespace thermal::ebml
