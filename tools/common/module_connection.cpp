// SPDX-License-Identifier: LGPL-2.1-or-later
#include "common/module_connection.hpp"

#include "base/text.hpp"
#include "control/dialects.hpp"
#include "sim/uart.hpp"

namespace thermal::tool {

std::vector<Option> connection_options() {
  return {{"device", "PORT", "Serial port, link to one, pty or sim (required)"},
          {"model", "NAME", join(names_of(targets(), &Target::model)) + " (required)"},
          {"baud-rate", "RATE", "If it is not the model's"},
          {"command-interval", "MS", "Least gap between commands"},
          {"timeout", "MS", "Wait for a reply"},
          {"startup-timeout", "MS", "Wait for a module that is still starting"},
          {"width", "PIXELS", "Of the sensor, for zoom on a micro3 that is not 640x512"},
          {"height", "PIXELS", "Likewise"}};
}

Target target_from(const Arguments& arguments) {
  const bool simulated = sim::is_simulator(arguments.text("device"));
  Target target = target_of(arguments.has("model") ? &model_named(arguments.text("model"))
                            : simulated            ? &models().front()
                                                   : nullptr);
  target.width = static_cast<int>(arguments.integer("width", 1, kMaxSize, target.width));
  target.height = static_cast<int>(arguments.integer("height", 1, kMaxSize, target.height));
  if (target.dialect->caveat != nullptr && !simulated) warn(target.dialect->caveat);
  return target;
}

Channel open_channel(const Arguments& arguments, const Target& target, const Timing& defaults) {
  const auto time = [&](const char* option, Milliseconds fallback) {
    return Milliseconds(arguments.integer(option, 0, 3'600'000, fallback.count()));
  };
  const Timing timing{time("command-interval", defaults.interval), time("timeout", defaults.timeout),
                      time("startup-timeout", defaults.startup)};
  const auto rate = static_cast<int>(arguments.integer("baud-rate", 1, 4'000'000, target.dialect->baud_rate));
  const std::string& device = arguments.text("device");
  return {sim::is_simulator(device) ? sim::open_port({target}, rate) : open_port(device, rate),
          target.dialect->framing, rate, timing, termination()};
}

}  // namespace thermal::tool
