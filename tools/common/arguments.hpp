// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <chrono>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "common/report.hpp"

namespace thermal::tool {

struct Option {
  const char* name;
  const char* value;  ///< What to call its value in the help; null for a switch.
  std::string help;
};

/// A command's parsed arguments. Getters throw an Error for a value that is missing or malformed.
struct Arguments {
  std::map<std::string, std::string> options;
  std::vector<std::string> operands;

  [[nodiscard]] bool has(const std::string& option) const { return options.contains(option); }
  [[nodiscard]] const std::string& text(const std::string& option) const;
  /// Decimal, or hexadecimal with the prefix 0x.
  [[nodiscard]] int64_t integer(const std::string& option, int64_t min, int64_t max,
                                std::optional<int64_t> fallback) const;
  /// With a decimal point or comma. 0 if it is not given.
  [[nodiscard]] double number(const std::string& option, double min, double max) const;
  /// Likewise, up to a year.
  [[nodiscard]] std::chrono::nanoseconds seconds(const std::string& option, double min) const;
};

struct Subcommand {
  const char* name;
  const char* operands;
  const char* summary;
  std::string details;
  std::vector<Option> options;
  size_t min_operands;
  size_t max_operands;
  /// Fills the report, which is printed even if this throws.
  void (*run)(const Arguments& arguments, Report& report);
};

/// `words` follow the command's name. With --help, it prints the help and exits.
Arguments parse(const Subcommand& command, const std::vector<std::string>& words);

}  // namespace thermal::tool
