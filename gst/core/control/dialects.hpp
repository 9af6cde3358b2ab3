// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "control/command_spec.hpp"
#include "model/models.hpp"

namespace thermal {

/// The models that have a command set, in the order of models().
const std::vector<Target>& targets();
/// Those on a serial line, which are the ones that the simulator has.
std::vector<Target> serial_targets();
/// Throws an Error that lists those models, if this is null or none of them.
Target target_of(const Model* model);

/// The models that have a command, and what each takes, such as "f384, f640: 0..100; micro3: 0..511".
std::string describe_support(std::string_view command_name, bool with_values = true);

}  // namespace thermal
