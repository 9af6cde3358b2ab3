// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <algorithm>

#include "control/command_spec.hpp"

// Helpers that build the rows of the dialects' command tables.
namespace thermal::rows {

using Options = std::vector<Option>;

/// Names with their bytes in hex.
inline Options named(std::initializer_list<std::pair<const char*, const char*>> rows) {
  Options options;
  for (const auto& [name, bytes] : rows) options.push_back({name, *from_hex(bytes)});
  return options;
}

/// Names for the bytes 00, 01, 02 and so on.
inline Options counted(std::initializer_list<const char*> names) {
  Options options;
  for (const char* name : names) options.push_back({name, {static_cast<uint8_t>(options.size())}});
  return options;
}

/// Adds other names, each for the option that it is paired with.
inline Options with_aliases(Options options,
                            std::initializer_list<std::pair<const char*, const char*>> aliases) {
  for (const auto& [alias, name] : aliases) {
    options.push_back({alias, std::ranges::find(options, name, &Option::name)->bytes, false});
  }
  return options;
}

/// Adds every other palette of the catalogue, each for the nearest of these.
Options with_nearest_palettes(Options options);

inline CommandSpec number(const char* name, const char* write, const char* read, WireType type, double min,
                          double max, const char* note = "") {
  return {name, Role::Setting, write, read, type, min, max, {}, note};
}

/// A setting, or without `write` a reading.
inline CommandSpec linear(const char* name, const char* write, const char* read, const LinearValue& form,
                          double min = 0, double max = 0) {
  CommandSpec spec{name, write != nullptr ? Role::Setting : Role::Reading, write, read, WireType::Linear, min,
                   max};
  spec.linear = form;
  return spec;
}

inline CommandSpec followed_by(const char* then, CommandSpec spec) {
  spec.then = then;
  return spec;
}

inline CommandSpec unwatched(CommandSpec spec) {
  spec.is_watched = false;
  return spec;
}

inline CommandSpec choice(const char* name, const char* write, const char* read, Options options) {
  return {name, Role::Setting, write, read, WireType::Choice, 0, 0, std::move(options)};
}

inline CommandSpec toggle(const char* name, const char* write, const char* read = nullptr) {
  return choice(name, write, read, counted({"off", "on"}));
}

inline CommandSpec action(const char* name, const char* write, Options options = {{"", {}}},
                          const char* note = "") {
  return {name, Role::Action, write, nullptr, WireType::Choice, 0, 0, std::move(options), note};
}

inline CommandSpec reading(const char* name, const char* read, WireType type, Options options = {}) {
  return {name, Role::Reading, nullptr, read, type, 0, 0, std::move(options)};
}

inline CommandSpec answered_as(const char* address, CommandSpec spec) {
  spec.answered_as = address;
  return spec;
}

inline std::vector<CommandSpec> joined(std::vector<CommandSpec> first,
                                       const std::vector<CommandSpec>& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

std::vector<Dialect> hikvision_dialects();
std::vector<Dialect> iray_dialects();
Dialect boson_dialect();
Dialect lepton_dialect();
Dialect tiny1_dialect();

}  // namespace thermal::rows
