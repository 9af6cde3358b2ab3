// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "common/arguments.hpp"

namespace thermal::tool {

Command probe_command();
std::vector<Command> control_commands();
Command export_command();
Command scan_command();
Command upgrade_command();
Command simulate_command();

}  // namespace thermal::tool
