// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "common/arguments.hpp"
#include "common/termination.hpp"
#include "control/client.hpp"
#include "device/control_device.hpp"

namespace thermal::tool {

/// The options that say how to reach a module.
std::vector<Option> connection_options();
/// The model that the options name. Warns if its commands are only assumed.
Target target_from(const Arguments& arguments);
/// The rate and the times that the options give.
CommandTransport::Setup setup_from(const Arguments& arguments, const Target& target, const Timing& defaults);
/// Opens the device that the options name.
std::unique_ptr<CommandTransport> open_transport(const Arguments& arguments, const Target& target,
                                                 const Timing& defaults = {});

}  // namespace thermal::tool
