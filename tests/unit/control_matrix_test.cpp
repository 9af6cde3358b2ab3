// SPDX-License-Identifier: LGPL-2.1-or-later
#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <set>

#include "base/text.hpp"
#include "control/catalogue.hpp"
#include "control/dialects.hpp"
#include "support/data.hpp"

namespace thermal::test {
namespace {

std::string cell(const CommandSpec* spec) {
  if (spec == nullptr) return "";
  std::string values = describe_values(*spec);
  if (std::string_view(spec->name) == "palette") {
    values = cat(std::ranges::count(spec->options, true, &Option::listed), " palettes");
  }
  return cat(values.empty() || spec->role == Role::Reading ? "yes" : values,
             spec->role == Role::Setting && spec->read != nullptr ? " ✓" : "");
}

std::string table(const std::string& title, const std::vector<std::pair<std::string, std::string>>& rows) {
  std::string text = cat("\n## ", title, "\n\n| Name |");
  std::string rule = "|---|";
  for (const Target& target : targets()) {
    text += cat(" ", target.model, " |");
    rule += "---|";
  }
  text += "\n" + rule + "\n";
  for (const auto& [name, description] : rows) {
    text += cat("| `", name, "`", description.empty() ? "" : "<br>", description, " |");
    for (const Target& target : targets()) {
      text += cat(" ", name == "send-raw" ? "yes" : cell(target.dialect->find(name)), " |");
    }
    text += "\n";
  }
  return text;
}

std::string palette_table() {
  std::string text =
      "\n## Palettes\n\nEvery name works on every model that has palettes. Where a vendor lacks it, the one "
      "shown is our "
      "choice of the nearest.\n\n| Name | IRay | Hikvision, HIKMICRO | Boson | Tiny1-C "
      "|\n|---|---|---|---|---|\n";
  for (const char* name :
       std::ranges::find(setting_catalogue(), std::string_view("palette"), &SettingInfo::name)->names) {
    text += cat("| `", name, "` |");
    for (const char* model : {"c256", "hm-tm5x", "boson", "tiny1"}) {
      const Target target = target_of(&model_named(model));
      const CommandSpec& palette = target.spec("palette", Role::Setting);
      const std::string own = target.decode(palette, target.encode(palette, name)).value();
      text += cat(" ", own == name ? "yes" : own, " |");
    }
    text += "\n";
  }
  return text;
}

std::string page() {
  std::string text =
      "# Commands by model\n\n<!-- Made from the dialect tables: THERMAL_UPDATE_DOCS=1 tests/run unit "
      "-->\n\n"
      "None of these has been tried on a real module. A ✓ marks a setting that is read back.\n\n| Model | "
      "Connection | Source of its table |\n|---|---|---|\n";
  std::vector<std::pair<std::string, std::string>> settings;
  std::vector<std::pair<std::string, std::string>> actions;
  std::set<std::pair<std::string, std::string>> readings;
  for (const Target& target : targets()) {
    text += cat("| ", target.model, " | ",
                target.dialect->link == Link::Serial ? cat(target.dialect->baud_rate, " baud") : "USB", " | ",
                target.dialect->source, " |\n");
    for (const CommandSpec& spec : target.dialect->commands) {
      if (spec.role == Role::Reading) readings.emplace(spec.name, "");
    }
  }
  for (const SettingInfo& setting : setting_catalogue()) {
    settings.emplace_back(setting.name, setting.description);
  }
  for (const ActionInfo& action : action_catalogue()) actions.emplace_back(action.name, action.description);
  return text + table("Settings", settings) + table("Actions", actions) +
         table("Readings", {readings.begin(), readings.end()}) + palette_table();
}

TEST(Docs, TheSupportMatrixIsUpToDate) {
  const std::string path = THERMAL_SOURCE_DIR "/docs/commands.md";
  if (std::getenv("THERMAL_UPDATE_DOCS") != nullptr) std::ofstream(path) << page();
  const Bytes stored = read_file(path);
  EXPECT_EQ(std::string(stored.begin(), stored.end()), page());
}

}  // namespace
}  // namespace thermal::test
