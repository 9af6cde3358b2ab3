// SPDX-License-Identifier: LGPL-2.1-or-later
#include "control/alarms.hpp"

#include <array>

namespace thermal {

std::optional<std::vector<HeatSource>> read_heat_sources(ByteView data) {
  constexpr size_t kGroupBits = 76;
  if (data.empty()) return std::nullopt;
  const size_t count = (data[0] & 0xF0) != 0 ? data[0] & 0x0F : 0;
  if (count * kGroupBits > (data.size() - 1) * 8) return std::nullopt;

  // Groups follow each other without gaps, the most significant bit first.
  size_t bit = 8;
  const auto take = [&](int bits) {
    int value = 0;
    for (; bits > 0; --bits, ++bit) value = value << 1 | (data[bit / 8] >> (7 - bit % 8) & 1);
    return value;
  };
  const auto take_point = [&] { return Point{take(10) - 1, take(10) - 1}; };
  std::vector<HeatSource> sources;
  for (size_t i = 0; i < count; ++i) {
    const int grey = take(16) & 0x3FFF;
    const Point hottest = take_point();
    const Point first = take_point();
    const Point last = take_point();
    sources.push_back({grey, hottest, {first.x, first.y, last.x - first.x + 1, last.y - first.y + 1}});
  }
  return sources;
}

std::optional<ModuleAlarm> as_alarm(const Packet& packet) {
  constexpr std::array<uint8_t, 5> kStart = {0xAA, 0x19, 0x01, 0x08, 0x01};
  if (packet.bytes.size() <= kStart.size() || !starts_with(packet.bytes, kStart)) return std::nullopt;
  const uint8_t type = packet.bytes[kStart.size()];
  if (type != 0x03 && type != 0x01) return std::nullopt;
  return ModuleAlarm{type == 0x03 ? "fire" : "strong-light"};
}

}  // namespace thermal
