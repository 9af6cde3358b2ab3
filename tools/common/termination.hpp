// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "base/descriptor.hpp"

namespace thermal::tool {

/// The Interrupt that SIGINT, SIGTERM and SIGHUP raise. Calling this installs the signal handlers. If the
/// program is still there 3 s after one signal, the next ends it at once.
const Interrupt& termination();
/// Whether such a signal has come. It installs nothing.
bool is_terminating();

}  // namespace thermal::tool
