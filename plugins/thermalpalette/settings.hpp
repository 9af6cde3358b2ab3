// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "common/properties.hpp"
#include "render/agc.hpp"
#include "render/palettes.hpp"

namespace thermal {

struct PaletteSettings {
  int palette = palette_index("ironbow1");
  bool invert = false;
  AgcSettings agc;
  double detail = 0;
  CalibrationOverride calibration;
  Unit unit = Unit::Celsius;
};

const PropertyTable<PaletteSettings>& palette_properties();

}  // namespace thermal
