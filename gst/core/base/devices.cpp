// SPDX-License-Identifier: LGPL-2.1-or-later
#include "base/devices.hpp"

#include <sys/inotify.h>
#include <unistd.h>

#include <array>
#include <filesystem>
#include <map>

#include "base/bytes.hpp"
#include "base/error.hpp"
#include "base/text.hpp"

namespace thermal {

std::vector<std::string> numbered_devices(std::string_view stem) {
  std::map<double, std::string> by_number;
  std::error_code error;
  for (std::filesystem::directory_iterator file("/dev", error), end; file != end; file.increment(error)) {
    const std::string name = file->path().filename();
    if (!name.starts_with(stem)) continue;
    if (const auto number = parse_number(name.substr(stem.size()))) by_number[*number] = file->path();
  }
  std::vector<std::string> paths;
  paths.reserve(by_number.size());
  for (const auto& [number, path] : by_number) paths.push_back(path);
  return paths;
}

DeviceWatch::DeviceWatch() : events_(inotify_init1(IN_CLOEXEC | IN_NONBLOCK)) {
  if (!events_ || inotify_add_watch(events_.get(), "/dev", IN_CREATE | IN_DELETE | IN_ATTRIB) < 0) {
    throw Error(Error::Kind::Io, cat("Cannot watch /dev for cameras: ", system_message(errno),
                                     ". Raise the sysctl fs.inotify.max_user_instances."));
  }
}

bool DeviceWatch::wait(const Interrupt& interrupt) {
  do {
    if (interrupt.wait_readable(events_.get(), Clock::time_point::max()) != Interrupt::Wait::Ready)
      return false;
  } while (!take_events());
  if (!interrupt.sleep_until(Clock::now() + Milliseconds(200))) return false;
  take_events();
  return true;
}

bool DeviceWatch::take_events() {
  bool found = false;
  std::array<uint8_t, 4096> bytes{};
  for (ssize_t count = 0; (count = read(events_.get(), bytes.data(), bytes.size())) > 0;) {
    for (ssize_t at = 0; at < count;) {
      const auto length = load<uint32_t>(&bytes[at + offsetof(inotify_event, len)]);
      at += sizeof(inotify_event);
      const std::string_view name(reinterpret_cast<const char*>(bytes.data() + at), length);
      // An event without a name can be a queue overflow, so treat it as a change.
      found = found || name.empty() || name.starts_with("video") || name.starts_with("v4l-") ||
              name.starts_with("media");
      at += length;
    }
  }
  return found;
}

}  // namespace thermal
