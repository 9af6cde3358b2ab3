// SPDX-License-Identifier: LGPL-2.1-or-later
#include "capture/board.hpp"

#include <fstream>
#include <iterator>
#include <optional>

#include "base/text.hpp"

namespace thermal::v4l2 {
namespace {

namespace fs = std::filesystem;

std::string property(const fs::path& node, const char* name) {
  std::ifstream file(node / name, std::ios::binary);
  return {std::istreambuf_iterator<char>(file), {}};
}

bool is_enabled(const fs::path& node) {
  const std::string status = property(node, "status");
  return status.empty() || status.starts_with("ok");
}

std::optional<fs::path> find_source(const fs::path& tree) {
  std::error_code error;
  for (fs::recursive_directory_iterator file(tree, error), end; file != end; file.increment(error)) {
    const fs::path node = file->path().parent_path();
    if (file->path().filename() == "compatible" &&
        property(node, "compatible").find("gst-thermal,source") != std::string::npos && is_enabled(node)) {
      return node;
    }
  }
  return std::nullopt;
}

/// Whether thermal-source is bound to this device tree node. Each bound device links to it as of_node.
bool is_bound(const fs::path& sysfs, const fs::path& node) {
  for (const char* bus : {"platform", "i2c"}) {
    std::error_code error;
    for (fs::directory_iterator file(sysfs / "bus" / bus / "drivers/thermal-source", error), end; file != end;
         file.increment(error)) {
      if (std::error_code absent; fs::equivalent(file->path() / "of_node", node, absent)) return true;
    }
  }
  return false;
}

}  // namespace

std::string what_is_missing(const fs::path& sysfs) {
  const fs::path tree = sysfs / "firmware/devicetree/base";
  std::error_code error;
  if (!fs::exists(tree, error)) {
    return "This machine has no device tree, so only USB cameras are looked for: check the cable, and that "
           "uvcvideo is loaded. To try without a camera, set device=sim.";
  }
  const auto source = find_source(tree);
  if (!source) {
    return "The overlay is absent: the device tree has no node that is compatible with gst-thermal,source. "
           "Install your board's overlay, and reboot.";
  }
  const std::string name = printable(source->filename().string());
  if (!fs::exists(sysfs / "module/thermal_source", error)) {
    return cat("The overlay declares '", name,
               "', but the source driver is not loaded. Run 'sudo modprobe thermal-source'; if that fails, "
               "install gst-thermal-dkms and this kernel's headers.");
  }
  if (!is_bound(sysfs, *source)) {
    return cat("The source driver has not accepted '", name,
               "'. 'sudo dmesg | grep thermal-source' says what to change in the overlay.");
  }
  return cat(
      "The source '", name,
      "' is ready, but no receiver has taken it. Check that the receiver's driver is loaded and that the "
      "overlay is your board's. On Rockchip, boot with initcall_blacklist=rkcif_clr_unready_dev.");
}

}  // namespace thermal::v4l2
