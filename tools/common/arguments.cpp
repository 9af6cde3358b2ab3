// SPDX-License-Identifier: LGPL-2.1-or-later
#include "common/arguments.hpp"

#include <glib.h>

#include <algorithm>
#include <memory>

#include "base/error.hpp"
#include "base/text.hpp"

namespace thermal::tool {

const std::string& Arguments::text(const std::string& option) const {
  if (!has(option)) refuse(cat("--", option, " is required. See --help."));
  return options.at(option);
}

int64_t Arguments::integer(const std::string& option, int64_t min, int64_t max,
                           std::optional<int64_t> fallback) const {
  if (!has(option) && fallback) return *fallback;
  const std::string& digits = text(option);
  const bool hexadecimal = digits.starts_with("0x") || digits.starts_with("0X");
  gint64 number = 0;
  if (!g_ascii_string_to_signed(&digits[hexadecimal ? 2 : 0], hexadecimal ? 16 : 10, min, max, &number,
                                nullptr)) {
    refuse(cat("--", option, " takes a whole number from ", min, " to ", max, ", not '", digits, "'."));
  }
  return number;
}

double Arguments::number(const std::string& option, double min, double max) const {
  if (!has(option)) return 0;
  std::string digits = text(option);
  std::ranges::replace(digits, ',', '.');
  const auto value = parse_number(digits);
  if (!value || *value < min || *value > max) {
    refuse(cat("--", option, " takes a number from ", min, " to ", max, ", not '", text(option), "'."));
  }
  return *value;
}

std::chrono::nanoseconds Arguments::seconds(const std::string& option, double min) const {
  constexpr double kYear = 366 * 86400;
  return std::chrono::round<std::chrono::nanoseconds>(
      std::chrono::duration<double>(number(option, min, kYear)));
}

Arguments parse(const Subcommand& command, const std::vector<std::string>& words) {
  std::vector<Option> options = command.options;
  options.push_back({"json", nullptr, "Print JSON"});
  struct Slot {
    gboolean on = FALSE;
    gchar* text = nullptr;
    ~Slot() { g_free(text); }
  };
  std::vector<Slot> slots(options.size());
  std::vector<GOptionEntry> entries;
  for (size_t i = 0; i < options.size(); ++i) {
    const bool is_switch = options[i].value == nullptr;
    entries.push_back({options[i].name, 0, 0, is_switch ? G_OPTION_ARG_NONE : G_OPTION_ARG_FILENAME,
                       is_switch ? static_cast<gpointer>(&slots[i].on) : &slots[i].text,
                       options[i].help.c_str(), options[i].value});
  }
  entries.emplace_back();

  const std::string name = cat("thermal-tool ", command.name);
  g_set_prgname(name.c_str());
  const std::unique_ptr<GOptionContext, decltype(&g_option_context_free)> context(
      g_option_context_new(command.operands), g_option_context_free);
  g_option_context_set_summary(context.get(), command.summary);
  if (!command.details.empty()) g_option_context_set_description(context.get(), command.details.c_str());
  g_option_context_add_main_entries(context.get(), entries.data(), nullptr);

  // The const_casts are safe: GLib reorders the pointers, but does not change the strings.
  std::vector<char*> argv{const_cast<char*>(name.c_str())};
  for (const std::string& word : words) argv.push_back(const_cast<char*>(word.c_str()));
  int argc = static_cast<int>(argv.size());
  argv.push_back(nullptr);
  char** rest = argv.data();
  g_autoptr(GError) error = nullptr;
  if (!g_option_context_parse(context.get(), &argc, &rest, &error)) {
    refuse(cat(error->message, ". See ", name, " --help."));
  }

  Arguments arguments{{}, {rest + 1, rest + argc}};
  std::erase(arguments.operands, "--");
  for (size_t i = 0; i < options.size(); ++i) {
    if (slots[i].on || slots[i].text != nullptr) {
      arguments.options[options[i].name] = slots[i].on ? "" : slots[i].text;
    }
  }
  if (arguments.operands.size() < command.min_operands || arguments.operands.size() > command.max_operands) {
    refuse(cat("Usage: ", name, " [OPTION...] ", command.operands));
  }
  return arguments;
}

}  // namespace thermal::tool
