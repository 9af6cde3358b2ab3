// SPDX-License-Identifier: LGPL-2.1-or-later
#include "control/settings_file.hpp"

#include <algorithm>
#include <map>

#include "base/error.hpp"
#include "base/input_file.hpp"
#include "base/named_values.hpp"
#include "base/text.hpp"

namespace thermal {
namespace {

constexpr size_t kMaxBytes = 1 << 20;

/// "White Hot" and "WHITE_HOT" are white-hot.
std::string as_name(const std::string& written) {
  std::string text = lower_case(written);
  std::ranges::replace_if(
      text, [](char c) { return c == '_' || c == ' '; }, '-');
  return text;
}

/// 1,500 is 1.5 to some and 1500 to others.
bool may_group_thousands(std::string_view text) {
  const auto parts = split(text, ",");
  const auto whole = parse_number(parts.front());
  return parts.size() == 2 && parts.back().size() == 3 && whole && *whole != 0 && std::abs(*whole) < 1000;
}

std::string plain_value(const CommandSpec& setting, const std::string& written) {
  std::string value = written;
  if (setting.type == WireType::Position) {
    std::erase(value, ' ');
    return value;
  }
  if (std::ranges::find(setting.options, "on", &Option::name) != setting.options.end()) {
    value = as_name(value);
    if (value == "true" || value == "yes" || value == "1") return "on";
    if (value == "false" || value == "no" || value == "0") return "off";
  }
  std::ranges::replace(value, ',', '.');
  const auto number = parse_number(value);
  if (!number) return as_name(written) == "false" ? "off" : as_name(written);
  if (may_group_thousands(written)) {
    refuse(cat("'", written, "' can mean ", *number,
               " or a thousand times that. Write it with a point, or without the comma."));
  }
  return format_number(*number);
}

/// Unset for an entry that sets nothing: the model, a read-only value or an empty value.
std::optional<Command> command_of(const NamedValue& entry, const Target& target) {
  const std::string name = as_name(entry.name);
  if (name == "model") {
    if (as_name(entry.value) == target.model) return std::nullopt;
    refuse(cat("These settings are for model ", entry.value, ", not ", target.model,
               ". Check the model, or remove the line."));
  }
  if (const CommandSpec* found = target.dialect->find(name);
      found != nullptr && found->role == Role::Reading) {
    return std::nullopt;
  }
  const CommandSpec& setting = target.spec(name, Role::Setting);
  if (entry.value.empty()) return std::nullopt;
  Command command{name, Role::Setting, plain_value(setting, entry.value)};
  check(target, command);
  return command;
}

std::vector<Command> commands_of(const std::vector<NamedValue>& entries, const Target& target) {
  std::vector<Command> commands;
  std::map<std::string, int> lines;
  for (const NamedValue& entry : entries) {
    try {
      const auto command = command_of(entry, target);
      if (!command) continue;
      const auto earlier = std::ranges::find(commands, command->name, &Command::name);
      if (earlier == commands.end()) {
        commands.push_back(*command);
        lines[command->name] = entry.line;
      } else if (earlier->value != command->value) {
        refuse(cat(command->name, " has another value on line ", lines[command->name],
                   ". Remove one of the two."));
      }
    } catch (const Error& error) {
      refuse(cat("line ", entry.line, ": ", error.what()));
    }
  }
  return commands;
}

}  // namespace

std::vector<Command> parse_settings(ByteView bytes, const std::string& file_name, const Target& target) {
  const std::string start = cat("Settings file ", file_name);
  const auto text = as_text(bytes);
  if (!text) refuse(start + " is not text. Save it as plain text, or make one with 'thermal-tool get'.");
  std::vector<Command> commands;
  try {
    commands = commands_of(read_named_values(*text), target);
  } catch (const Error& error) {
    refuse(cat(start, ", ", error.what()));
  }
  if (commands.empty()) refuse(start + " sets nothing. Write a line such as 'brightness: 50' in it.");
  return commands;
}

std::vector<Command> read_settings_file(const std::string& path, const Target& target) {
  return parse_settings(read_whole_file(path, kMaxBytes), path, target);
}

}  // namespace thermal
