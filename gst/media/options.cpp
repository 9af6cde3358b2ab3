// SPDX-License-Identifier: LGPL-2.1-or-later
#include "media/options.hpp"

#include <algorithm>

#include "base/text.hpp"

namespace thermal {

OptionReader::OptionReader(const GstStructure* structure, const std::vector<std::string>& known)
    : structure_(structure) {
  for (int i = 0; structure != nullptr && i < gst_structure_n_fields(structure); ++i) {
    const char* name = gst_structure_nth_field_name(structure, i);
    if (std::ranges::count(known, name) == 0)
      refuse(cat("There is no option ", name, ". Choose from: ", join(known), "."));
  }
}

const GValue* OptionReader::value(const char* name) const {
  return structure_ != nullptr ? gst_structure_get_value(structure_, name) : nullptr;
}

bool OptionReader::flag(const char* name) const {
  const GValue* given = value(name);
  if (given != nullptr && !G_VALUE_HOLDS_BOOLEAN(given)) refuse(cat("Set ", name, " to a boolean."));
  return given != nullptr && g_value_get_boolean(given);
}

std::optional<double> OptionReader::number(const char* name, double min, double max) const {
  const GValue* given = value(name);
  if (given == nullptr) return std::nullopt;
  g_auto(GValue) number = G_VALUE_INIT;
  if (!g_value_transform(given, g_value_init(&number, G_TYPE_DOUBLE)) ||
      !(g_value_get_double(&number) >= min && g_value_get_double(&number) <= max))
    refuse(cat("Set ", name, " to a number from ", min, " to ", max, "."));
  return g_value_get_double(&number);
}

std::string OptionReader::text(const char* name) const {
  if (value(name) == nullptr) return "";
  const gchar* given = gst_structure_get_string(structure_, name);
  if (given == nullptr) refuse(cat("Set ", name, " to a string."));
  return given;
}

Conversion OptionReader::conversion() const {
  return {.emissivity = number("emissivity", 0.01, 1).value_or(1),
          .reflected = number("reflected-temperature", -kZeroCelsius, 1e4)};
}

}  // namespace thermal
