// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "wire/layout.hpp"

namespace thermal {

/// What a camera will send, as far as that is known before it starts. The likeliest comes first.
std::vector<Layout> likely_layouts(const std::string& device, const StreamSettings& settings);

}  // namespace thermal
