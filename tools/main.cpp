// SPDX-License-Identifier: LGPL-2.1-or-later
#include <algorithm>
#include <clocale>
#include <iomanip>
#include <iostream>

#include "commands.hpp"

namespace thermal::tool {
namespace {

void print_usage(std::ostream& to, const std::vector<Subcommand>& commands) {
  to << "Usage: thermal-tool COMMAND [OPTION...]\n\n";
  for (const Subcommand& command : commands) {
    to << "  " << std::left << std::setw(10) << command.name << command.summary << "\n";
  }
  to << "\nEach command has --help and --json.\n";
}

int run(std::vector<std::string> words) {
  std::vector<Subcommand> commands = control_commands();
  commands.insert(commands.begin(),
                  {probe_command(), view_command(), measure_command(), record_command(), export_command()});
  commands.insert(commands.end(), {scan_command(), upgrade_command(), simulate_command()});
  const std::string first = words.empty() ? "" : words.front();
  if (first == "--version") {
    std::cout << "thermal-tool " THERMAL_VERSION "\n";
    return 0;
  }
  const auto name = words.begin() + (first == "--json" ? 1 : 0);
  const auto command =
      name == words.end() ? commands.end() : std::ranges::find(commands, *name, &Subcommand::name);
  if (command == commands.end()) {
    const bool asked = first == "--help" || first == "-h" || first == "help";
    if (!asked && name != words.end())
      std::cerr << "thermal-tool: There is no command '" << without_control_characters(*name) << "'.\n";
    print_usage(asked ? std::cout : std::cerr, commands);
    return asked ? 0 : 2;
  }
  words.erase(name);

  const bool json = std::ranges::find(words, "--json") != words.end();
  Report report;
  try {
    command->run(parse(*command, words), report);
    report.print(json);
    return 0;
  } catch (const std::exception& error) {
    if (json) report.add_text("error", error.what());
    report.print(json);
    // On a terminal, the error should come last.
    await_output();
    warn(error.what());
    return 1;
  }
}

}  // namespace
}  // namespace thermal::tool

int main(int argc, char** argv) {
  std::setlocale(LC_CTYPE, "");
  const int status = thermal::tool::run({argv + 1, argv + argc});
  thermal::tool::flush_console();
  return status;
}
