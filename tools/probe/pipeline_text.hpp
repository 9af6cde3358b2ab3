// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <string>

#include "wire/layout.hpp"

namespace thermal::tool {

/// A shell command that shows a stream. `input` is "location" or "device", and `layouts` are those that
/// the stream has over time.
std::string viewing_command(const std::string& input, const std::string& path,
                            const std::vector<Layout>& layouts, const StreamSettings& settings);

}  // namespace thermal::tool
