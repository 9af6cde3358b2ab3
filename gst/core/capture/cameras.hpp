// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <filesystem>

#include "base/error.hpp"
#include "capture/node.hpp"
#include "wire/layout.hpp"

// Finds the video nodes of thermal cameras. Nothing here changes a device.
namespace thermal::v4l2 {

/// The value of `device` that selects the only connected camera.
inline constexpr std::string_view kAutoDevice = "auto";

/// A node that is fed by this project's source driver, or a USB camera that lists the size of a model.
struct Camera {
  std::string path;
  std::string name;
  std::string bus;              ///< V4L2 bus_info. It stays the same if the node is renumbered.
  std::vector<Layout> layouts;  ///< The layouts that fit its frame size.

  bool operator==(const Camera&) const = default;
};

struct Survey {
  std::vector<Camera> cameras;
  /// The best node of each source that has another driver.
  std::vector<std::string> other_nodes;
  /// Nodes that this user may not open.
  std::vector<std::string> forbidden;
};

Survey survey();
/// Returns the only camera. With `before`, it returns that same camera, so that a reconnect never switches to
/// another. Otherwise it throws an Error that lists the cameras or says what is missing.
Camera the_camera(const Survey& found, const std::optional<Camera>& before = std::nullopt);
/// Why a survey has no camera, and what to do.
Error no_camera(const Survey& found);

/// Explains why no video node is fed by the source driver. It names the first missing step (overlay, driver,
/// binding or receiver) and how to fix it.
std::string what_is_missing(const std::filesystem::path& sysfs = "/sys");

/// The layouts with temperatures that a USB camera with these fixed sizes can send.
std::vector<Layout> usb_layouts(const std::vector<NodeFormat>& sizes);

}  // namespace thermal::v4l2
