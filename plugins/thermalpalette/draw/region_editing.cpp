// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalpalette/draw/region_editing.hpp"

#include "base/text.hpp"
#include "thermalpalette/settings/list_syntax.hpp"

namespace thermal {
namespace {

std::vector<Region> regions_in(const std::string& text) {
  // Any warning has been given when the text was set.
  return parse_regions(text, [](const std::string& /*warning*/) {});
}

}  // namespace

std::string with_region(const std::string& regions, const Rect& area) {
  const bool is_spot = area.width == 1 && area.height == 1;
  const std::vector<Region> known = regions_in(regions);
  if (std::ranges::count(known, area, &Region::rect) > 0) return regions;
  std::string name;
  for (int number = 1; name.empty() || std::ranges::count(known, name, &Region::name) > 0; ++number)
    name = cat(is_spot ? "spot" : "box", number);
  std::vector<std::string> entries = split_entries(regions);
  entries.push_back(cat(name, ",x=", area.x, ",y=", area.y,
                        is_spot ? "" : cat(",width=", area.width, ",height=", area.height)));
  return join(entries, ";");
}

std::string without_region_at(const std::string& regions, Point at, int reach) {
  const std::vector<Region> known = regions_in(regions);
  std::optional<size_t> chosen;
  std::pair<int64_t, int> best;
  for (size_t index = 0; index < known.size(); ++index) {
    if (!known[index].rect) continue;
    const Rect& area = *known[index].rect;
    const int distance = std::max({area.x - at.x, at.x - (area.x + area.width - 1), area.y - at.y,
                                   at.y - (area.y + area.height - 1), 0});
    const std::pair rank(int64_t{area.width} * area.height, distance);
    if (distance > reach || (chosen && rank > best)) continue;
    chosen = index;
    best = rank;
  }
  if (!chosen) return regions;
  std::vector<std::string> entries = split_entries(regions);
  entries.erase(entries.begin() + static_cast<ptrdiff_t>(*chosen));
  return join(entries, ";");
}

}  // namespace thermal
