// SPDX-License-Identifier: LGPL-2.1-or-later
#include "control/dialects.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"
#include "control/dialects/rows.hpp"

namespace thermal {

const std::vector<Target>& targets() {
  static const std::array vendors = {
      rows::iray_dialects(), rows::hikvision_dialects(),
      std::vector{rows::boson_dialect(), rows::lepton_dialect(), rows::tiny1_dialect()}};
  static const std::vector<Target> all = [] {
    std::vector<Target> found;
    for (const Model& model : models()) {
      for (const std::vector<Dialect>& dialects : vendors) {
        const auto dialect = std::ranges::find(
            dialects, std::string_view(model.dialect != nullptr ? model.dialect : ""), &Dialect::name);
        if (dialect != dialects.end()) {
          found.push_back({model.name, &*dialect, model.modes.front().width, model.modes.front().height});
        }
      }
    }
    return found;
  }();
  return all;
}

std::vector<Target> serial_targets() {
  std::vector<Target> serial = targets();
  std::erase_if(serial, [](const Target& target) { return target.dialect->link != Link::Serial; });
  return serial;
}

Target target_of(const Model* model) {
  for (const Target& target : targets()) {
    if (model != nullptr && target.model == model->name) return target;
  }
  const std::string cause =
      model != nullptr
          ? cat("Model ", model->name, " has no known commands.")
          : "The model must be named, since the same bytes mean different things to different modules.";
  refuse(cat(cause, " Set model to one of: ", join(names_of(targets(), &Target::model)), "."));
}

std::string describe_support(std::string_view command_name, bool with_values) {
  std::vector<std::pair<std::string, std::vector<std::string>>> groups;
  for (const Target& target : targets()) {
    const CommandSpec* spec = target.dialect->find(command_name);
    if (spec == nullptr) continue;
    const std::string values = with_values ? describe_values(*spec) : "";
    auto group = std::ranges::find(groups, values, &decltype(groups)::value_type::first);
    if (group == groups.end()) group = groups.insert(group, {values, {}});
    group->second.emplace_back(target.model);
  }
  std::vector<std::string> parts;
  parts.reserve(groups.size());
  for (const auto& [values, names] : groups) {
    parts.push_back(cat(join(names), values.empty() ? "" : ": ", values));
  }
  return join(parts, "; ");
}

}  // namespace thermal
