// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <gst/gst.h>

#include <optional>
#include <string>

#include "control/catalogue.hpp"

// A module's settings as properties. Each starts out unset, and the core holds its value as text.
namespace thermal {

GParamSpec* make_param_spec(const SettingInfo& setting);
/// Nothing for the value that means unset.
std::optional<std::string> text_of_value(GParamSpec* spec, const GValue* value);
void set_value_from_text(GParamSpec* spec, const std::optional<std::string>& text, GValue* value);

}  // namespace thermal
