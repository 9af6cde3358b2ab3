// SPDX-License-Identifier: LGPL-2.1-or-later
// The commands that talk to a running module: ports, info, get, set and do.
#include <utility>

#include "base/error.hpp"
#include "base/text.hpp"
#include "commands.hpp"
#include "common/module_connection.hpp"
#include "control/alarms.hpp"
#include "control/catalogue.hpp"
#include "control/command_queue.hpp"
#include "control/dialects.hpp"
#include "control/identity.hpp"
#include "control/settings_file.hpp"

namespace thermal::tool {
namespace {

/// Talks to the module that the arguments name, and gathers what goes wrong.
class Connection {
 public:
  Connection(const Arguments& arguments, const Target& target, Report& report)
      : target_(target),
        transport_(open_transport(arguments, target)),
        client_(target, *transport_),
        report_(report) {}

  void ping() {
    if (!client_.await_start()) throw Error(Error::Kind::Io, client_.silence("the first request"));
    if (const auto warning = model_mismatch(target_, client_)) warn(*warning);
  }

  void read(const CommandSpec& spec) {
    const Outcome outcome = client_.read(spec);
    if (!note(outcome)) return;
    const bool numeric =
        spec.type != WireType::Text && spec.type != WireType::Hex && spec.type != WireType::LongCount;
    if (std::string_view(spec.name) == "alarms") {
      report_alarms(outcome.value);
    } else if (const auto number = parse_number(outcome.value); number && numeric) {
      report_.add_number(spec.name, *number);
    } else {
      report_.add_text(spec.name, outcome.value);
    }
  }

  void execute(const Command& command) {
    if (const auto warning = warning_about(target_, command)) warn(*warning);
    const Outcome outcome = client_.execute(command);
    note(outcome);
    report_.add_text(command.name, outcome.status_name());
    if (command.name == "send-raw" && outcome.succeeded()) report_.add_text("reply", outcome.value);
  }

  Client& client() { return client_; }

  void throw_if_failed() const {
    if (!problems_.empty()) throw Error(Error::Kind::Io, join(problems_, " "));
  }

 private:
  bool note(const Outcome& outcome) {
    if (!outcome.succeeded()) problems_.push_back(outcome.problem);
    return outcome.succeeded();
  }

  void report_alarms(const std::string& hex) {
    std::vector<std::string> lines;
    for (const HeatSource& source : read_heat_sources(*from_hex(hex)).value_or(std::vector<HeatSource>())) {
      lines.push_back(cat("value=", source.grey, " x=", source.hottest.x, " y=", source.hottest.y,
                          " left=", source.bounds.x, " top=", source.bounds.y, " width=", source.bounds.width,
                          " height=", source.bounds.height));
    }
    report_.add_list("alarms", lines);
  }

  Target target_;
  std::unique_ptr<CommandTransport> transport_;
  Client client_;
  Report& report_;
  std::vector<std::string> problems_;
};

void report_unreadable(const Target& target, Report& report) {
  bool first = true;
  for (const CommandSpec& spec : target.dialect->commands) {
    if (spec.role != Role::Setting || spec.read != nullptr) continue;
    if (std::exchange(first, false)) {
      report.add_comment(cat("These cannot be read from model ", target.model,
                             ". To set one, remove its # and give one value."));
    }
    report.add_blank(spec.name, describe_values(spec));
  }
}

void read_values(const Arguments& arguments, Report& report, Role all_of) {
  const Target target = target_from(arguments);
  std::vector<const CommandSpec*> commands;
  for (const std::string& name : arguments.operands) commands.push_back(&target.spec(name, Role::Reading));
  for (const CommandSpec& spec : target.dialect->commands) {
    if (arguments.operands.empty() && spec.role == all_of && spec.read != nullptr) {
      commands.push_back(&spec);
    }
  }
  Connection connection(arguments, target, report);
  connection.ping();
  if (all_of == Role::Reading) report.add_text("model", target.model);
  for (const CommandSpec* spec : commands) connection.read(*spec);
  if (all_of == Role::Setting && arguments.operands.empty()) report_unreadable(target, report);
  connection.throw_if_failed();
}

void set(const Arguments& arguments, Report& report) {
  const Target target = target_from(arguments);
  std::vector<Command> commands;
  if (arguments.has("file")) {
    commands = read_settings_file(arguments.text("file"), target);
  } else if (arguments.operands.empty()) {
    refuse("Usage: thermal-tool set [OPTION...] NAME=VALUE..., or with --file FILE");
  }
  for (const std::string& operand : arguments.operands) {
    const size_t equals = operand.find('=');
    if (equals == std::string::npos) refuse(cat("Write each setting as NAME=VALUE, not '", operand, "'."));
    remember(commands, {operand.substr(0, equals), Role::Setting, operand.substr(equals + 1)});
  }
  for (const Command& command : commands) check(target, command);
  Connection connection(arguments, target, report);
  connection.ping();
  for (const Command& command : commands) connection.execute(command);
  connection.throw_if_failed();
}

void act(const Arguments& arguments, Report& report) {
  const Target target = target_from(arguments);
  Command command{arguments.operands.front(), Role::Action};
  for (size_t i = 1; i < arguments.operands.size(); ++i) {
    command.value += (i > 1 ? " " : "") + arguments.operands[i];
  }
  check(target, command);
  const Milliseconds drive(arguments.integer("drive", 0, 60000, 500));
  Connection connection(arguments, target, report);
  if (!is_for_the_bootloader(command)) connection.ping();
  try {
    connection.execute(command);
    if (!connection.client().moving_motors().empty() && termination().sleep_until(Clock::now() + drive)) {
      connection.client().execute({command.name, Role::Action, "stop"});
    }
  } catch (const Interrupted&) {
    connection.client().stop_motors();
    throw;
  }
  connection.client().stop_motors();
  connection.throw_if_failed();
}

template <class Catalogue>
std::string describe(const char* heading, const Catalogue& catalogue) {
  std::string text = cat(heading, ":\n");
  for (const auto& entry : catalogue) {
    text += cat("  ", entry.name, ": ", entry.description, "\n");
    const std::string support = describe_support(entry.name);
    for (const std::string_view group : split(support, ";")) {
      if (!group.empty()) text += cat("      ", trim(group), "\n");
    }
  }
  return text;
}

std::string describe_readable() {
  std::string text =
      "Without a name, it reads all settings that can be read and names the others, in a form that\n"
      "'set --file' takes. Readable values:\n";
  for (const Target& target : targets()) {
    std::vector<std::string> names;
    for (const CommandSpec& spec : target.dialect->commands) {
      if (spec.read != nullptr) names.emplace_back(spec.name);
    }
    text += cat("  ", target.model, ": ", join(names), "\n");
  }
  return text;
}

}  // namespace

std::vector<Subcommand> control_commands() {
  constexpr size_t kMany = 1024;
  std::vector<Option> action_options = connection_options();
  action_options.push_back({"drive", "MS", "How long focus and lens-zoom drive their motor (500)"});
  std::vector<Option> set_options = connection_options();
  set_options.push_back({"file", "FILE", "What get printed, as text or JSON; NAME=VALUE wins over it"});
  return {
      {"ports",
       "",
       "List the serial ports",
       "",
       {},
       0,
       0,
       [](const Arguments&, Report& report) { report.add_list("ports", list_ports()); }},
      {"info", "", "Read a module's versions, dates and serial number", "", connection_options(), 0, 0,
       [](const Arguments& arguments, Report& report) { read_values(arguments, report, Role::Reading); }},
      {"get", "[NAME...]", "Read settings", describe_readable(), connection_options(), 0, kMany,
       [](const Arguments& arguments, Report& report) { read_values(arguments, report, Role::Setting); }},
      {"set", "[NAME=VALUE...]", "Change settings, until the module is switched off or they are saved",
       describe("Settings", setting_catalogue()), set_options, 0, kMany, set},
      {"do", "ACTION [ARGUMENT]", "Run an action, such as an FFC", describe("Actions", action_catalogue()),
       action_options, 1, kMany, act},
  };
}

}  // namespace thermal::tool
