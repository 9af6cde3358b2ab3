// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "control/client.hpp"

// Checks that the connected module is the model that the user named.
namespace thermal {

/// The reading (part number or width) that tells this model from similar ones; null if there is none.
const CommandSpec* identifying_reading(const Target& target);
/// Sends at most one read. Returns a warning for the user if the module is another model.
std::optional<std::string> model_mismatch(const Target& target, Client& client);

}  // namespace thermal
