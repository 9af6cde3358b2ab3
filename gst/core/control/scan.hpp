// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <functional>

#include "control/client.hpp"
#include "control/transports/serial.hpp"

// Finds the rate and the model of an unknown module, by reading only.
namespace thermal {

struct ScanResult {
  int baud_rate;
  std::vector<const Target*> models;  ///< Several if they cannot be told apart.
};

/// Nothing if no module answers. `progress` gets the attempts that are done, and their total.
std::optional<ScanResult> scan(SerialTransport& transport,
                               const std::function<void(size_t, size_t)>& progress);

}  // namespace thermal
