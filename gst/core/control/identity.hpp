// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "control/client.hpp"

// Whether a module is the model that it is taken for.
namespace thermal {

/// The reading that can show a module to be another model than this one; null if there is none.
const CommandSpec* telling_reading(const Target& target);
/// The model that the module plainly is instead of `target`, by the bytes of that reading; else null.
const Target* other_model(const Target& target, ByteView reading);
/// Asks the module at most one question, and gives the warning for the user if it is another model.
std::optional<std::string> model_mismatch(const Target& target, Client& client);

}  // namespace thermal
