// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "arguments.hpp"
#include "wire/layout.hpp"

namespace thermal::tool {

Command probe_command();
void probe_device(const std::string& path, const StreamSettings& settings, Report& report);
std::vector<Command> control_commands();
Command upgrade_command();
Command simulate_command();

}  // namespace thermal::tool
