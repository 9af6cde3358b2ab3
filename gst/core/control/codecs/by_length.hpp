// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <numeric>

#include "control/codecs/codec.hpp"

// For codecs whose start and end markers also occur in data, so that frames are cut by their length.
namespace thermal::by_length {

inline uint8_t sum(ByteView bytes) {
  return std::accumulate(bytes.begin(), bytes.end(), uint8_t{0});
}

inline ByteView address_in(ByteView body, size_t size) {
  return body.first(std::min(size, body.size()));
}

/// `is_valid` gets the body, and the `tail` bytes after it.
template <class Valid>
Codec::Parsed cut(ByteView bytes, size_t body_at, size_t body_size, size_t tail, Valid is_valid) {
  const size_t size = body_at + body_size + tail;
  if (bytes.size() < size) return {.is_incomplete = true};
  const ByteView body = bytes.subspan(body_at, body_size);
  if (!is_valid(body, bytes.subspan(size - tail, tail))) return {};
  return {Packet{{bytes.begin(), bytes.begin() + static_cast<ptrdiff_t>(size)}, {body.begin(), body.end()}}};
}

}  // namespace thermal::by_length
