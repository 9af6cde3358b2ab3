// SPDX-License-Identifier: LGPL-2.1-or-later
#include "control/catalogue.hpp"

#include <algorithm>

namespace thermal {

const std::vector<SettingInfo>& setting_catalogue() {
  using enum ValueType;
  static const std::vector<SettingInfo> settings = {
      {"brightness", Integer, "Brightness of the module's picture, in its own steps"},
      {"contrast", Integer, "Contrast of the module's picture, in its own steps"},
      {"detail", Integer, "Strength of detail enhancement, in the module's own steps"},
      {"detail-enhancement", Switch, "Detail enhancement"},
      {"denoise", Switch, "Noise reduction"},
      {"denoise-spatial", Integer, "Noise reduction within a frame, in the module's own steps"},
      {"denoise-temporal", Integer, "Noise reduction across frames, in the module's own steps"},
      {"palette",
       Name,
       "Colours of the module's picture; another vendor's name picks the nearest match",
       {"white-hot", "black-hot",    "fusion1",        "rainbow",       "fusion2",       "ironbow1",
        "ironbow2",  "sepia",        "color1",         "color2",        "ice-fire",      "rain",
        "green-hot", "red-hot",      "dark-blue",      "rainbow-hc",    "lava",          "sky",
        "mid-grey",  "grey-red",     "purple-orange",  "special1",      "warning-red",   "cyan-red",
        "special2",  "gradient-red", "gradient-green", "gradient-blue", "warning-green", "warning-blue",
        "arctic",    "globow",       "graded-fire",    "hottest"}},
      {"mirror", Name, "Mirroring", {"none", "horizontal", "vertical", "both"}},
      {"zoom", Number, "Digital zoom factor"},
      {"freeze", Switch, "Freeze the picture"},
      {"agc-mode", Name, "The module's own AGC", {"manual", "auto", "auto2"}},
      {"ffc-mode",
       Name,
       "When the module runs an FFC",
       {"off", "timer", "temperature", "auto", "external", "shutter-test"}},
      {"ffc-interval", Integer, "Minutes between automatic FFCs"},
      {"ffc-temperature-step", Integer, "Change of the module's temperature that starts an FFC, in 0.1 K"},
      {"shutter", Name, "Hold the shutter open or closed", {"open", "closed"}},
      {"nuc", Switch, "Non-uniformity correction (NUC)"},
      {"video-format",
       Name,
       "Digital video output",
       {"off", "bt656", "bt601", "bt1120", "cds2", "cds3", "lvcmos", "raw-yuv"}},
      {"video-source",
       Name,
       "Stage of processing that lvcmos carries: original, corrected, displayable, temperature or denoised",
       {"org", "nuc", "drc", "temp", "dns"}},
      {"analog-video", Switch, "CVBS output"},
      {"gain",
       Name,
       "Measuring range: high gain is for low temperatures",
       {"high", "low", "auto", "dual", "manual"}},
      {"emissivity", Number, "Emissivity that the module measures with"},
      {"distance", Number, "Distance to the object that the module measures with, in metres"},
      {"reflected-temperature", Number,
       "Reflected temperature that the module measures with, in degrees Celsius"},
      {"air-temperature", Number, "Air temperature that the module measures with, in degrees Celsius"},
      {"cursor-x", Integer, "Column of the defective-pixel cursor, from 1"},
      {"cursor-y", Integer, "Row of the defective-pixel cursor, from 1"},
      {"cursor-position", Text, "Column and row of the defective-pixel cursor"},
      {"grey-detection", Switch, "Grey-scale detection, whose alarms are then polled"},
      {"grey-marking", Switch, "Mark what grey-scale detection finds in the picture"},
      {"grey-sensitivity", Integer, "Sensitivity of grey-scale detection, in the module's own steps"},
      {"color", Switch, "Colour in the module's picture; setting a palette turns it on"},
      {"ffc-min-interval", Integer, "Fewest seconds between automatic FFCs"},
      {"radiometry", Switch, "Counts that do not drift with the camera's own temperature"},
      {"tlinear", Switch, "Temperatures in place of counts"},
      {"tlinear-step",
       Name,
       "Step of the temperatures: coarse is 0.1 K; fine is 0.01 K, up to 382 C",
       {"coarse", "fine"}},
      {"tlinear-auto-step", Switch, "The camera chooses that step by the scene"},
      {"air-transmission", Number, "Share of the radiation that passes the air"},
      {"window-transmission", Number, "Share of the radiation that passes a window in front of the lens"},
      {"window-reflection", Number, "Share of the radiation that this window reflects"},
      {"window-temperature", Number, "Temperature of this window, in degrees Celsius"},
      {"window-reflected-temperature", Number, "Temperature that this window reflects, in degrees Celsius"},
  };
  return settings;
}

const std::vector<ActionInfo>& action_catalogue() {
  using enum ActionInfo::Argument;
  static const std::vector<ActionInfo> actions = {
      {"ffc", "Run an FFC (flat-field correction) against the closed shutter", None, true, true},
      {"background-correction", "Correct the picture against an even scene", None, true, true},
      {"vignetting-correction", "Correct the lens's shading against an even scene", None, true, true},
      {"save-settings", "Store the settings in the module's flash", None, true},
      {"factory-reset", "Restore the factory's settings", None, true},
      {"focus", "Drive the focus motor, until stopped", Name},
      {"auto-focus", "Focus once", None, true},
      {"lens-zoom", "Drive the zoom motor, until stopped", Name},
      {"cursor", "Show or move the defective-pixel cursor", Name},
      {"defective-pixel", "Mark or unmark the pixel under the cursor", Name},
      {"menu", "Press a key of the on-screen menu", Name},
      {"change-baud-rate", "Switch module and port to another rate", Number},
      {"send-raw", "Send bytes in hex to any model: a whole serial frame, or a USB command", Name},
  };
  return actions;
}

const ActionInfo& action_info(std::string_view name) {
  return *std::ranges::find(action_catalogue(), name, &ActionInfo::name);
}

}  // namespace thermal
