// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "common/properties.hpp"
#include "measure/region_monitor.hpp"
#include "render/agc/agc.hpp"
#include "render/paint/isotherm.hpp"
#include "render/palette/palettes.hpp"

namespace thermal {

/// The text properties, parsed.
struct ParsedSettings {
  std::optional<Palette> palette;
  std::optional<Rect> agc_region;
  std::vector<Isotherm> isotherms;
  std::vector<Region> regions;
  DeadPixels dead_pixels;
};

struct PaletteSettings {
  int palette = palette_index(kDefaultPalette);
  std::string palette_file;
  bool invert = false;
  AgcSettings agc;
  std::string agc_region;
  double detail = 0;
  double sharpness = 0;
  double denoise = 0;
  int magnify = 1;
  CalibrationOverride calibration;
  Unit unit = Unit::Celsius;
  double emissivity = 1;
  std::optional<double> reflected;
  std::string isotherms;
  std::string regions;
  std::string dead_pixels;
  unsigned overlay = 0;  ///< Of Overlay::Part.
  bool post_messages = false;
  GstClockTime interval = 100 * GST_MSECOND;
  bool interactive = false;
  std::string caption;
  ParsedSettings parsed;

  [[nodiscard]] bool has_readings() const {
    return post_messages || overlay != 0 || interactive || !parsed.regions.empty();
  }
  [[nodiscard]] bool has_overlay() const { return overlay != 0 || interactive || !caption.empty(); }
};

const PropertyTable<PaletteSettings>& palette_properties();

}  // namespace thermal
