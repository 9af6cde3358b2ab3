// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <sys/types.h>

#include <filesystem>
#include <optional>
#include <string>

namespace thermal::usb {

/// A USB device as sysfs shows it, from when it is plugged in until it is unplugged.
class Device {
 public:
  /// The device that has the video node of this number. Unset if that is not on USB.
  static std::optional<Device> of_node(dev_t number);

  /// Vendor and product, as 0x0BDA5830.
  [[nodiscard]] uint32_t id() const { return id_; }
  /// Such as "1-2.3".
  [[nodiscard]] std::string port() const { return folder_.filename(); }
  /// Its file in /dev/bus/usb.
  [[nodiscard]] std::string node() const;
  /// Its serial port, if it has one.
  [[nodiscard]] std::optional<std::string> serial_port() const;
  /// False once it has been unplugged, also if it has been plugged in again.
  [[nodiscard]] bool is_connected() const;
  /// False if its video is known to be off. That shows only where it has isochronous endpoints.
  [[nodiscard]] bool may_be_streaming() const;

 private:
  explicit Device(std::filesystem::path folder);

  std::filesystem::path folder_;
  uint32_t id_;
  int number_;  ///< On its bus. The kernel gives it a new one each time.
};

}  // namespace thermal::usb
