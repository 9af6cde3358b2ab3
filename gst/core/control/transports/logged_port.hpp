// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "base/log.hpp"
#include "control/transports/port.hpp"

namespace thermal {

/// The same port, which also logs every byte that crosses it.
std::unique_ptr<Port> with_log(std::unique_ptr<Port> port, Log log);

}  // namespace thermal
