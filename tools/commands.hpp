// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "common/arguments.hpp"

namespace thermal::tool {

Subcommand probe_command();
std::vector<Subcommand> control_commands();
Subcommand view_command();
Subcommand measure_command();
Subcommand record_command();
Subcommand export_command();
Subcommand scan_command();
Subcommand upgrade_command();
Subcommand simulate_command();

}  // namespace thermal::tool
