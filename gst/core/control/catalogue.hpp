// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <string_view>
#include <vector>

// What the dialects' settings and actions mean, whichever module has them.
namespace thermal {

enum class ValueType { Integer, Number, Switch, Name, Text };

struct SettingInfo {
  const char* name;
  ValueType type;
  const char* description;
  /// For a Name: the choices of all models. Their order gives the public enum values, so new ones go last.
  std::vector<const char*> names = {};
};

struct ActionInfo {
  enum class Argument { None, Name, Number };

  const char* name;
  const char* description;
  Argument argument = Argument::None;
  bool slow = false;      ///< Its reply may take seconds.
  bool runs_ffc = false;  ///< It runs an FFC, during which frames do not show the scene.
};

const std::vector<SettingInfo>& setting_catalogue();
const std::vector<ActionInfo>& action_catalogue();
/// For a name that is in the catalogue.
const ActionInfo& action_info(std::string_view name);

/// These settings and this action all move the same cursor.
inline bool is_about_the_cursor(std::string_view name) {
  return name.starts_with("cursor");
}

/// What these actions do to the settings is not known.
inline bool changes_any_setting(std::string_view action) {
  return action == "menu" || action == "send-raw";
}

}  // namespace thermal
