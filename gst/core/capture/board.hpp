// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <filesystem>
#include <string>

namespace thermal::v4l2 {

/// For a machine on which no node is fed by the source driver: the first step that is missing between the
/// overlay and the node, and how to take it.
std::string what_is_missing(const std::filesystem::path& sysfs = "/sys");

}  // namespace thermal::v4l2
