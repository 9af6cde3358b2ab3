// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "base/descriptor.hpp"

// The files in /dev.
namespace thermal {

/// "video" gives /dev/video0, /dev/video1 and so on, as far as they exist and by their numbers.
std::vector<std::string> numbered_devices(std::string_view stem);

/// Notices video, subdevice and media nodes that come, go or change their owner. It needs no udev daemon.
class DeviceWatch {
 public:
  DeviceWatch();

  /// Waits for a change, and then for the others of its burst. False if interrupted.
  bool wait(const Interrupt& interrupt);

 private:
  /// Whether the waiting events name such a node.
  bool take_events();

  Descriptor events_;
};

}  // namespace thermal
