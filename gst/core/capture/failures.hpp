// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <string>

#include "base/error.hpp"

// One errno means different things at different steps.
namespace thermal::v4l2 {

inline constexpr const char* kListNodes = "'thermal-tool probe' lists the nodes";

/// `registered` says that the kernel still knows the node.
Error open_failure(const std::string& path, int error, bool registered);
/// `route` is the way from the source, if it is known.
Error start_failure(const std::string& path, int error, const std::string& route);
/// `action` completes "Cannot ...".
Error call_failure(const std::string& path, int error, const char* action);

}  // namespace thermal::v4l2
