// SPDX-License-Identifier: LGPL-2.1-or-later
#include "common/module_connection.hpp"

#include "base/text.hpp"
#include "control/dialects.hpp"
#include "sim/module.hpp"

namespace thermal::tool {

std::vector<Option> connection_options() {
  return {{"device", "PORT", "Serial port; a USB camera's video node, or auto; or sim (required)"},
          {"model", "NAME", join(names_of(targets(), &Target::model))},
          {"baud-rate", "RATE", "The baud rate, if it is not the model's"},
          {"command-interval", "MS", "The shortest time between two commands"},
          {"timeout", "MS", "How long to wait for a reply"},
          {"startup-timeout", "MS", "How long to wait for a module that is still starting"},
          {"width", "PIXELS", "The sensor's width, for zoom on a micro3 that is not 640x512"},
          {"height", "PIXELS", "The sensor's height, for the same"}};
}

Target target_from(const Arguments& arguments) {
  const bool simulated = sim::is_simulator(arguments.text("device"));
  Target target = ControlDevice(arguments.text("device"))
                      .target_for(arguments.has("model") ? &model_named(arguments.text("model")) : nullptr);
  target.width = static_cast<int>(arguments.integer("width", 1, kMaxSize, target.width));
  target.height = static_cast<int>(arguments.integer("height", 1, kMaxSize, target.height));
  if (target.dialect->caveat != nullptr && !simulated) warn(target.dialect->caveat);
  return target;
}

CommandTransport::Setup setup_from(const Arguments& arguments, const Target& target, const Timing& defaults) {
  const auto time = [&](const char* option, Milliseconds fallback) {
    return Milliseconds(arguments.integer(option, 0, 3'600'000, fallback.count()));
  };
  const Timing timing{time("command-interval", defaults.interval), time("timeout", defaults.timeout),
                      time("startup-timeout", defaults.startup)};
  const auto rate = static_cast<int>(arguments.integer("baud-rate", 1, 4'000'000, target.dialect->baud_rate));
  return {rate, timing, termination()};
}

std::unique_ptr<CommandTransport> open_transport(const Arguments& arguments, const Target& target,
                                                 const Timing& defaults) {
  return ControlDevice(arguments.text("device")).open(target, setup_from(arguments, target, defaults));
}

}  // namespace thermal::tool
