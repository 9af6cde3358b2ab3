// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <string>

#include "base/error.hpp"

// Turns an errno into advice for the user. The same errno has a different cause at each step.
namespace thermal::v4l2 {

inline constexpr const char* kListNodes = "'thermal-tool probe' lists the nodes";

/// `registered` says that the kernel still knows the node.
Error open_failure(const std::string& path, int error, bool registered);
/// `route` describes the media path from the source to the node, or is empty.
Error start_failure(const std::string& path, int error, const std::string& route);
/// `action` completes "Cannot ...".
Error call_failure(const std::string& path, int error, const char* action);

}  // namespace thermal::v4l2
