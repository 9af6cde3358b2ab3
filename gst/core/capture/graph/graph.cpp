// SPDX-License-Identifier: LGPL-2.1-or-later
#include "capture/graph/graph.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "capture/graph/bus_codes.hpp"

namespace thermal::media {

std::string PadFormat::text() const {
  return cat(bus_code_name(code), " ", width, "x", height, field == V4L2_FIELD_ALTERNATE ? " fields" : "");
}

std::string Graph::text(Pad pad) const {
  return cat("'", entity(pad).name, "':", pad.index);
}

std::string Graph::text(const Link& link) const {
  return cat(text(link.source), " -> ", text(link.sink));
}

int Graph::set_link(const Link& link, bool enabled) {
  const int error = switch_link(link, enabled);
  if (error == 0) std::ranges::find(links_, link)->enabled = enabled;
  return error;
}

}  // namespace thermal::media
