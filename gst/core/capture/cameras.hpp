// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "base/error.hpp"
#include "capture/node.hpp"
#include "wire/layout.hpp"

// Finding the nodes that thermal cameras route. Nothing here changes a device.
namespace thermal::v4l2 {

/// The value of `device` that stands for the one camera.
inline constexpr std::string_view kAutoDevice = "auto";

/// A node that is fed by this project's source driver, or a USB camera that lists the size of a model.
struct Camera {
  std::string path;
  std::string name;
  std::string bus;              ///< Where it is attached, which outlasts the node's number.
  std::vector<Layout> layouts;  ///< Those that its size allows.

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
/// The one camera, or the one that was found `before`: no other may go on with its stream. Anything else
/// throws, and says what there is or what is missing.
Camera the_camera(const Survey& found, const std::optional<Camera>& before = std::nullopt);
/// Why a survey has no camera, and what to do.
Error no_camera(const Survey& found);
/// The layouts with temperatures that a USB camera with these fixed sizes can send.
std::vector<Layout> usb_layouts(const std::vector<NodeFormat>& sizes);

}  // namespace thermal::v4l2
