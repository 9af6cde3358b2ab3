// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <filesystem>
#include <string>

namespace thermal::v4l2 {

/// Explains why no video node is fed by the source driver. It names the first missing step (overlay, driver,
/// binding or receiver) and how to fix it.
std::string what_is_missing(const std::filesystem::path& sysfs = "/sys");

}  // namespace thermal::v4l2
