// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <filesystem>

#include "base/error.hpp"
#include "capture/node.hpp"
#include "capture/usb_device.hpp"
#include "wire/layout.hpp"

// Finds the video nodes of thermal cameras. Nothing here changes a device.
namespace thermal::v4l2 {

/// The value of `device` that selects the only connected camera.
inline constexpr std::string_view kAutoDevice = "auto";

/// A node that is fed by this project's source driver, or a USB camera that lists the size of a model.
struct Camera {
  std::string path;
  std::string name;
  std::string bus;               ///< V4L2 bus_info. It stays the same if the node is renumbered.
  std::vector<Layout> layouts;   ///< The layouts that fit its frame size.
  const Model* model = nullptr;  ///< Of a USB camera, unless its id and sizes leave that open.
  std::optional<usb::Device> usb = {};

  bool operator==(const Camera& other) const {
    return path == other.path && name == other.name && bus == other.bus && layouts == other.layouts;
  }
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
/// What device=auto means for capture: the_camera() among those that suit the settings best.
Camera auto_camera(const StreamSettings& settings, const std::optional<Camera>& before, const Warn& warn);
/// Why a survey has no camera, and what to do.
Error no_camera(const Survey& found);

/// Explains why no video node is fed by the source driver. It names the first missing step (overlay, driver,
/// binding or receiver) and how to fix it.
std::string what_is_missing(const std::filesystem::path& sysfs = "/sys");

/// The layouts with temperatures that a USB camera with this id and these fixed sizes can send, the best
/// first.
std::vector<Layout> usb_layouts(uint32_t id, const std::vector<NodeFormat>& sizes);
/// Unset unless the node is that of a thermal camera on USB.
std::optional<Camera> usb_camera(const Node& node);
/// The model that the node's camera has shown itself to be, if the settings leave that to it.
const Model* model_of(const Node& node, const StreamSettings& settings);

}  // namespace thermal::v4l2
