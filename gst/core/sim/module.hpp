// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <map>
#include <memory>
#include <mutex>

#include "base/descriptor.hpp"
#include "control/command_spec.hpp"
#include "sim/camera.hpp"

namespace thermal::sim {

/// Whether a `device` property means a simulated module: "sim", or "sim:NAME" for further ones.
bool is_simulator(std::string_view device);

/// The state that a simulated module's serial side changes and its video side shows. Any thread may use it.
class Module {
 public:
  static constexpr Milliseconds kFfcTime{600};

  /// The module of that name in this process. It is switched off when its last user lets go.
  static std::shared_ptr<Module> named(const std::string& device);

  void set(const CommandSpec& setting, const std::string& value);
  /// The value that was set last, if any.
  [[nodiscard]] std::optional<std::string> get(const std::string& name) const;
  void run_ffc(Milliseconds time = kFfcTime);
  void save();
  void reset();
  /// It is dead for so long, and returns with the settings that were saved.
  void cut_power(Milliseconds time);

  [[nodiscard]] Clock::time_point ffc_end() const;
  /// When its power came on, or will.
  [[nodiscard]] Clock::time_point power_on() const;
  [[nodiscard]] ImageSettings image_settings() const;

 private:
  mutable std::mutex mutex_;
  std::map<std::string, std::string> values_;
  std::map<std::string, std::string> saved_values_;
  ImageSettings image_;
  ImageSettings saved_image_;
  Clock::time_point power_on_ = Clock::now();
  Clock::time_point ffc_end_;
};

}  // namespace thermal::sim
