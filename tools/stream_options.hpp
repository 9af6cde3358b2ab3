// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "arguments.hpp"
#include "wire/layout.hpp"

namespace thermal::tool {

/// The options that thermalsrc has as properties of the same names.
std::vector<Option> stream_options();
StreamSettings stream_settings(const Arguments& arguments);

}  // namespace thermal::tool
