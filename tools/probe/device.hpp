// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "capture/node.hpp"
#include "common/report.hpp"
#include "wire/layout.hpp"

namespace thermal::tool {

// Neither changes the node.

/// Reports the node's driver and formats.
void report_node(const v4l2::Node& node, Report& report);
/// Reports the node's path, what fits it and a pipeline, in which `device` names it. Returns what fits.
std::vector<Layout> report_use(v4l2::Node& node, const std::string& device, const StreamSettings& settings,
                               Report& report);

}  // namespace thermal::tool
