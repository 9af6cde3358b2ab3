// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <optional>
#include <vector>

#include "base/plane.hpp"
#include "control/codecs/codec.hpp"

namespace thermal {

/// A heat source that the DS-2TM06-LF/A's grey-scale detection has found. Coordinates count from 0.
struct HeatSource {
  int grey;  ///< The highest grey value.
  Point hottest;
  Rect bounds;
  bool operator==(const HeatSource&) const = default;
};

struct ModuleAlarm {
  const char* type;  ///< "grey-scale", "fire" or "strong-light"
  bool active = true;
  std::optional<HeatSource> source = {};
};

/// Reads the data of the reply to 78 27, if it is well-formed.
std::optional<std::vector<HeatSource>> read_heat_sources(ByteView data);
/// The alarm in a packet that an F-series module sends unasked.
std::optional<ModuleAlarm> as_alarm(const Packet& packet);

}  // namespace thermal
