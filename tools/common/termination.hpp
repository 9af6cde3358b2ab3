// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <csignal>

#include "base/descriptor.hpp"

namespace thermal::tool {

/// The Interrupt that SIGINT and SIGTERM raise. Calling this installs the signal handlers.
inline const Interrupt& termination() {
  static const Interrupt interrupt;
  for (const int number : {SIGINT, SIGTERM}) std::signal(number, [](int) { interrupt.raise(); });
  return interrupt;
}

}  // namespace thermal::tool
