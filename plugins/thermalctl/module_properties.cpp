// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalctl/module_properties.hpp"

#include "base/text.hpp"
#include "common/properties.hpp"
#include "control/dialects.hpp"

namespace thermal {
namespace {

GType register_names(const SettingInfo& setting) {
  std::string type_name = "GstThermalCtl";
  for (const std::string_view word : split(setting.name, "-")) type_name += nick_of(std::string(word));
  std::vector<Choice> choices{{"unset", "Leave the module as it is"}};
  for (const char* name : setting.names) choices.push_back({name, name});
  return register_enum(type_name.c_str(), choices, -1);
}

}  // namespace

GParamSpec* make_param_spec(const SettingInfo& setting) {
  const auto flags =
      static_cast<GParamFlags>(G_PARAM_READWRITE | G_PARAM_EXPLICIT_NOTIFY | GST_PARAM_MUTABLE_PLAYING);
  const std::string nick = nick_of(setting.name);
  const std::string blurb =
      cat(setting.description, ". It is sent only if you set it. On ", describe_support(setting.name));
  // Ranges are wide open, since they depend on the model, and its check names the choices.
  switch (setting.type) {
    case ValueType::Integer:
      return g_param_spec_int(setting.name, nick.c_str(), blurb.c_str(), G_MININT, G_MAXINT, -1, flags);
    case ValueType::Number:
      return g_param_spec_double(setting.name, nick.c_str(), blurb.c_str(), -1e6, 1e6,
                                 std::string_view(setting.name).ends_with("-temperature") ? -1e6 : -1, flags);
    case ValueType::Switch:
      return g_param_spec_boolean(setting.name, nick.c_str(), blurb.c_str(), FALSE, flags);
    case ValueType::Name:
      return g_param_spec_enum(setting.name, nick.c_str(), blurb.c_str(), register_names(setting), -1, flags);
    case ValueType::Text:
      break;
  }
  return g_param_spec_string(setting.name, nick.c_str(), blurb.c_str(), nullptr, flags);
}

std::optional<std::string> text_of_value(GParamSpec* spec, const GValue* value) {
  if (G_VALUE_HOLDS_BOOLEAN(value)) return g_value_get_boolean(value) ? "on" : "off";
  if (g_param_value_defaults(spec, value)) return std::nullopt;
  if (G_VALUE_HOLDS_INT(value)) return cat(g_value_get_int(value));
  if (G_VALUE_HOLDS_DOUBLE(value)) return cat(g_value_get_double(value));
  if (G_VALUE_HOLDS_ENUM(value)) {
    return g_enum_get_value(G_PARAM_SPEC_ENUM(spec)->enum_class, g_value_get_enum(value))->value_nick;
  }
  const std::string text = g_value_get_string(value);
  return text.empty() ? std::nullopt : std::optional(text);
}

void set_value_from_text(GParamSpec* spec, const std::optional<std::string>& text, GValue* value) {
  g_param_value_set_default(spec, value);
  if (!text) return;
  if (G_VALUE_HOLDS_BOOLEAN(value)) g_value_set_boolean(value, text == "on");
  if (G_VALUE_HOLDS_INT(value)) g_value_set_int(value, static_cast<int>(*parse_number(*text)));
  if (G_VALUE_HOLDS_DOUBLE(value)) g_value_set_double(value, *parse_number(*text));
  if (G_VALUE_HOLDS_ENUM(value)) {
    g_value_set_enum(value,
                     g_enum_get_value_by_nick(G_PARAM_SPEC_ENUM(spec)->enum_class, text->c_str())->value);
  }
  if (G_VALUE_HOLDS_STRING(value)) g_value_set_string(value, text->c_str());
}

}  // namespace thermal
