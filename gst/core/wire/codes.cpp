// SPDX-License-Identifier: LGPL-2.1-or-later
#include "wire/codes.hpp"

#include <algorithm>
#include <array>

namespace thermal {
namespace {

constexpr unsigned kBus14 = 0x3FFF;

/// Decodes an XY byte. The eight valid values differ in at least four bits, so one wrong bit is corrected.
constexpr auto kXyMeanings = [] {
  std::array<std::optional<Code>, 256> meanings{};
  for (int fvh = 0; fvh < 8; ++fvh) {
    Code code{(fvh & 4) != 0, (fvh & 2) != 0, (fvh & 1) != 0};
    const uint8_t xy = xy_byte(code.field, code.blanking, code.end);
    meanings[xy] = std::optional(code);
    code.corrected = true;
    for (int bit = 0; bit < 8; ++bit) meanings[xy ^ (1 << bit)] = std::optional(code);
  }
  return meanings;
}();

/// The fourth word is XYXY, cut to the bus, or XY << 6. Word buses are progressive, so F is 0.
std::optional<Code> read_xy_word(unsigned word, bool full_width) {
  for (int vh = 0; vh < 4; ++vh) {
    Code code{false, (vh & 2) != 0, (vh & 1) != 0};
    const unsigned xy = xy_byte(false, code.blanking, code.end);
    const unsigned doubled = (word ^ (xy * 0x0101)) & (full_width ? 0xFFFF : kBus14);
    const unsigned shifted = (word ^ (xy << 6)) & kBus14;
    if (doubled == 0 || shifted == 0) return code;
    const unsigned wrong_in_either_copy = (doubled | doubled >> 8) & 0xFF;
    const auto one_bit = [](unsigned bits) { return (bits & (bits - 1)) == 0; };
    code.corrected = true;
    if (one_bit(wrong_in_either_copy) || one_bit(shifted)) return code;
  }
  return std::nullopt;
}

}  // namespace

void restore_order(const uint8_t* from, uint8_t* to, size_t size, Pairing order) {
  if (order == Pairing::Straight) {
    std::memcpy(to, from, size);
    return;
  }
  const size_t first = order == Pairing::Swapped ? 1 : 0;
  const size_t second = order == Pairing::Swapped ? 0 : 3;
  for (size_t i = 0; i + 1 < size; i += 2) {
    to[i] = from[i + first];
    to[i + 1] = from[i + second];
  }
}

std::optional<Code> CodeStyle::read(const uint8_t* at) const {
  std::array<uint8_t, 8> restored{};
  if (order != Pairing::Straight) {
    restore_order(at, restored.data(), size(), order);
    at = restored.data();
  }
  if (!words) return at[0] == 0xFF && at[1] == 0 && at[2] == 0 ? kXyMeanings[at[3]] : std::nullopt;

  // The two top pins of a 14-bit bus may float.
  const auto code = load<uint64_t>(at);
  if (((code >> shift) & 0x3FFF'3FFF'3FFF) != kBus14) return std::nullopt;
  auto meaning = read_xy_word(static_cast<unsigned>(code >> 48 >> shift), full_width);
  if (meaning) meaning->full_width = shift == 0 && (code << 16 >> 16) == 0xFFFF;
  return meaning;
}

bool CodeStyle::starts_code(ByteView bytes) const {
  // Complete the bytes with the rest of an EAV, and see whether they read as one.
  std::array<uint8_t, 10> whole{};
  const uint8_t xy = xy_byte(false, true, true);
  if (words) {
    store(whole.data(), (kBus14 | uint64_t{(xy * 0x0101U) & (full_width ? 0xFFFF : kBus14)} << 48) << shift);
  } else {
    whole = {0xFF, 0, 0, xy};
  }
  if (order != Pairing::Straight) return false;
  std::ranges::copy(bytes, whole.begin());
  return read(whole.data()).has_value();
}

bool may_hold_code(ByteView bytes, bool byte_swap) {
  // Each style has an FF with two zero bytes soon after it; swapped, one of those may come before it.
  constexpr size_t kReach = 5;
  for (size_t at = 0; at + kReach < bytes.size(); ++at) {
    const void* found = std::memchr(&bytes[at], 0xFF, bytes.size() - kReach - at);
    if (found == nullptr) break;
    at = static_cast<const uint8_t*>(found) - bytes.data();
    if (std::ranges::count(bytes.subspan(at, kReach), 0) >= (byte_swap ? 1 : 2)) return true;
  }
  return false;
}

}  // namespace thermal
