// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <memory>

#include "capture/cameras.hpp"
#include "control/command_spec.hpp"
#include "control/transports/port.hpp"
#include "control/transports/transport.hpp"

namespace thermal {

/// The value of `device` for control: a serial port, the simulator, a USB camera's video node, or auto.
class ControlDevice {
 public:
  explicit ControlDevice(std::string name, Log log = {}) : name_(std::move(name)), log_(std::move(log)) {}

  /// For a `model` of null: the camera's own, or the simulator's first. Throws if there is none with
  /// commands.
  Target target_for(const Model* model);
  /// Each call looks for the device anew. Throws if it does not open, or does not fit the target.
  std::unique_ptr<CommandTransport> open(const Target& target, const CommandTransport::Setup& setup);
  /// Likewise, for a serial dialect.
  std::unique_ptr<Port> open_port(const Target& target, int baud_rate);

 private:
  /// Whether the name is auto or a video node.
  [[nodiscard]] bool names_camera() const;
  v4l2::Camera find_camera(const Target* target);

  std::string name_;
  Log log_;
  std::optional<v4l2::Camera> camera_;  ///< What auto has meant so far.
};

}  // namespace thermal
