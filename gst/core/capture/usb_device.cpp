// SPDX-License-Identifier: LGPL-2.1-or-later
#include "capture/usb_device.hpp"

#include <linux/usb/ch9.h>
#include <sys/sysmacros.h>

#include <array>
#include <fstream>

#include "base/text.hpp"

namespace thermal::usb {
namespace {

namespace fs = std::filesystem;

/// 0 if there is no such file.
int number_in(const fs::path& file, bool is_hexadecimal = false) {
  int number = 0;
  std::ifstream(file) >> (is_hexadecimal ? std::hex : std::dec) >> number;
  return number;
}

std::vector<fs::path> entries_in(const fs::path& folder) {
  std::vector<fs::path> entries;
  std::error_code error;
  for (fs::directory_iterator entry(folder, error), end; entry != end; entry.increment(error))
    entries.push_back(*entry);
  return entries;
}

bool has_isochronous_endpoint(const fs::path& device) {
  std::ifstream file(device / "descriptors", std::ios::binary);
  // Each descriptor begins with its length and its type.
  for (std::array<char, 256> rest{}; file.peek() > 1;) {
    const int length = file.get();
    file.read(rest.data(), length - 1);
    if (rest[0] == USB_DT_ENDPOINT && (rest[2] & USB_ENDPOINT_XFERTYPE_MASK) == USB_ENDPOINT_XFER_ISOC)
      return true;
  }
  return false;
}

}  // namespace

Device::Device(fs::path folder)
    : folder_(std::move(folder)),
      id_(static_cast<uint32_t>(number_in(folder_ / "idVendor", true)) << 16 |
          number_in(folder_ / "idProduct", true)),
      number_(number_in(folder_ / "devnum")) {}

std::optional<Device> Device::of_node(dev_t number) {
  std::error_code error;
  // The node belongs to one of the device's interfaces.
  const Device device(
      fs::canonical(cat("/sys/dev/char/", major(number), ":", minor(number), "/device/.."), error));
  return !error && device.number_ != 0 ? std::optional(device) : std::nullopt;
}

std::string Device::node() const {
  const auto digits = [](int number) { return cat(1000 + number).substr(1); };
  return cat("/dev/bus/usb/", digits(number_in(folder_ / "busnum")), "/", digits(number_));
}

std::optional<std::string> Device::serial_port() const {
  for (const fs::path& interface : entries_in(folder_)) {
    if (const auto ports = entries_in(interface / "tty"); !ports.empty())
      return "/dev" / ports.front().filename();
  }
  return std::nullopt;
}

bool Device::is_connected() const {
  return number_in(folder_ / "devnum") == number_;
}

bool Device::may_be_streaming() const {
  // uvcvideo selects another setting than the first for as long as it streams.
  return std::ranges::any_of(
             entries_in(folder_),
             [](const fs::path& entry) { return number_in(entry / "bAlternateSetting") != 0; }) ||
         !has_isochronous_endpoint(folder_);
}

}  // namespace thermal::usb
