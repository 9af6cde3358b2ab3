// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <csignal>

#include "base/descriptor.hpp"

namespace thermal::tool {

/// Raised by SIGINT and SIGTERM, from the first call on.
inline const Interrupt& termination() {
  static const Interrupt interrupt;
  for (const int number : {SIGINT, SIGTERM}) std::signal(number, [](int) { interrupt.raise(); });
  return interrupt;
}

}  // namespace thermal::tool
