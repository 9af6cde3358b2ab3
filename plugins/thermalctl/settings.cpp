// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalctl/settings.hpp"

#include "common/model_property.hpp"

namespace thermal {

const PropertyTable<ControlSettings>& control_properties() {
  static const auto properties = [] {
    constexpr int kHour = 3'600'000;
    PropertyTable<ControlSettings> table(GST_PARAM_MUTABLE_READY);
    table.text("device",
               "Serial port; a USB camera's video node, or \"auto\" for the one USB camera; or \"sim\" for "
               "the simulated module, and \"sim:NAME\" for further ones",
               &ControlSettings::device);
    add_model_property(table,
                       "The module, which chooses the command set. Required for a serial port; sim defaults "
                       "to c256, and p2 has no commands",
                       &ControlSettings::model);
    table.integer(
        "baud-rate",
        "Bits per second; 0 takes the model's: 19200 for ds-2tm06-nf, 921600 for boson, otherwise 115200", 0,
        4'000'000, &ControlSettings::baud_rate);
    table.integer("command-interval", "The shortest time between two commands, in milliseconds", 0, kHour,
                  &ControlSettings::interval_ms);
    table.integer("timeout",
                  "Wait for a reply, in milliseconds; FFCs, palettes, saving and auto-focus get 3 s more", 1,
                  kHour, &ControlSettings::timeout_ms);
    table.integer("startup-timeout", "Wait for a module that is still starting, in milliseconds", 0, kHour,
                  &ControlSettings::startup_ms);
    table.integer("width",
                  "Pixels across the sensor, for zoom on a micro3 that is not 640x512; 0 takes the model's",
                  0, kMaxSize, &ControlSettings::width);
    table.integer("height",
                  "Pixels down the sensor, for zoom on a micro3 that is not 640x512; 0 takes the model's", 0,
                  kMaxSize, &ControlSettings::height);
    table.boolean(
        "thermometry",
        "Set this to false for a micro3 or c256 that is not radiometric. Its FFC command is different",
        &ControlSettings::thermometry);
    table.integer("heartbeat",
                  "After so many milliseconds without a command, a setting is read back, to notice a power "
                  "cut. 0 turns that off",
                  0, kHour, &ControlSettings::heartbeat_ms);
    table.text(
        "settings-file",
        "Settings to apply at the start, as 'thermal-tool get' prints them; properties that are set win",
        &ControlSettings::settings_file);
    return table;
  }();
  return properties;
}

}  // namespace thermal
