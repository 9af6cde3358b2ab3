// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "common/properties.hpp"
#include "control/transports/transport.hpp"
#include "model/models.hpp"

namespace thermal {

constexpr const char* kDefaultPort = "/dev/ttyUSB0";

/// How to reach the module. Its own settings are in module_properties.hpp.
struct ControlSettings {
  std::string device = kDefaultPort;
  const Model* model = nullptr;
  int baud_rate = 0;
  int interval_ms = static_cast<int>(Timing().interval.count());
  int timeout_ms = static_cast<int>(Timing().timeout.count());
  int startup_ms = static_cast<int>(Timing().startup.count());
  int width = 0;
  int height = 0;
  bool thermometry = true;
  int heartbeat_ms = 2000;
  std::string settings_file;
};

const PropertyTable<ControlSettings>& control_properties();

}  // namespace thermal
