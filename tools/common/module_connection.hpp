// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "common/arguments.hpp"
#include "common/termination.hpp"
#include "control/client.hpp"

namespace thermal::tool {

/// The options that say how to reach a module.
std::vector<Option> connection_options();
/// The model that the options name. Warns if its commands are only assumed.
Target target_from(const Arguments& arguments);
/// Opens the port that the options name.
Channel open_channel(const Arguments& arguments, const Target& target, const Timing& defaults = {});

}  // namespace thermal::tool
