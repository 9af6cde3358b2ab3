// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "common/report.hpp"
#include "wire/layout.hpp"

namespace thermal::tool {

/// Reports every receiver and thermal camera of this machine, and tries to get frames from the cameras.
/// Throws what is missing unless all of them work.
void probe_board(const StreamSettings& settings, Report& report);

}  // namespace thermal::tool
