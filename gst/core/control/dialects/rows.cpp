// SPDX-License-Identifier: LGPL-2.1-or-later
#include "control/dialects/rows.hpp"

#include <map>

#include "control/catalogue.hpp"

namespace thermal::rows {

Options with_nearest_palettes(Options options) {
  // Each chain ends at a palette that every model has: white-hot, black-hot, rainbow or ironbow1.
  static const std::map<std::string_view, const char*> kNearest = {{"fusion1", "ironbow1"},
                                                                   {"fusion2", "lava"},
                                                                   {"ironbow2", "ironbow1"},
                                                                   {"sepia", "white-hot"},
                                                                   {"color1", "rainbow-hc"},
                                                                   {"color2", "rainbow-hc"},
                                                                   {"ice-fire", "hottest"},
                                                                   {"rain", "rainbow-hc"},
                                                                   {"green-hot", "white-hot"},
                                                                   {"red-hot", "hottest"},
                                                                   {"dark-blue", "arctic"},
                                                                   {"rainbow-hc", "rainbow"},
                                                                   {"lava", "ironbow1"},
                                                                   {"sky", "arctic"},
                                                                   {"mid-grey", "white-hot"},
                                                                   {"grey-red", "graded-fire"},
                                                                   {"purple-orange", "ironbow1"},
                                                                   {"special1", "rainbow-hc"},
                                                                   {"warning-red", "hottest"},
                                                                   {"cyan-red", "rainbow"},
                                                                   {"special2", "rainbow"},
                                                                   {"gradient-red", "globow"},
                                                                   {"gradient-green", "white-hot"},
                                                                   {"gradient-blue", "arctic"},
                                                                   {"warning-green", "hottest"},
                                                                   {"warning-blue", "hottest"},
                                                                   {"arctic", "ironbow1"},
                                                                   {"globow", "ironbow1"},
                                                                   {"graded-fire", "hottest"},
                                                                   {"hottest", "white-hot"}};
  // The vendors that have it call Boson's hottest red-hot.
  if (const auto red = std::ranges::find(options, "red-hot", &Option::name); red != options.end())
    options.push_back({"hottest", red->bytes, false});
  const auto has = [&](const char* name) { return std::ranges::find(options, name, &Option::name); };
  for (const char* name :
       std::ranges::find(setting_catalogue(), std::string_view("palette"), &SettingInfo::name)->names) {
    const char* nearest = name;
    while (has(nearest) == options.end()) nearest = kNearest.at(nearest);
    if (nearest != name) options.push_back({name, has(nearest)->bytes, false});
  }
  return options;
}

}  // namespace thermal::rows
