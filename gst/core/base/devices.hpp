// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "base/descriptor.hpp"

// The files in /dev.
namespace thermal {

/// Lists existing device files in numeric order: "video" gives /dev/video0, /dev/video1 and so on.
std::vector<std::string> numbered_devices(std::string_view stem);

/// Notices video, subdevice and media nodes that come, go or change their owner. It needs no udev daemon.
class DeviceWatch {
 public:
  DeviceWatch();

  /// Waits for a change, then 200 ms more so that related changes count as one. False if interrupted.
  bool wait(const Interrupt& interrupt);

 private:
  /// Reads all pending inotify events. True if one concerns a video, subdevice or media node.
  bool take_events();

  Descriptor events_;
};

}  // namespace thermal
