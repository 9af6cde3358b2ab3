// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalpalette/settings.hpp"

namespace thermal {
namespace {

using Table = PropertyTable<PaletteSettings>;

/// Beyond any temperature or count.
constexpr double kLimit = 1e6;

void add_colours(Table& table) {
  std::vector<Choice> choices;
  for (const NamedPalette& palette : palettes()) choices.push_back({palette.name, palette.description});
  table.choice("palette", "Colours from cold to hot", register_enum("GstThermalPaletteName", choices),
               THERMAL_FIELD(palette));
  table.boolean("invert", "Reverse the palette", THERMAL_FIELD(invert));
}

void add_agc(Table& table) {
  const GType mode = register_enum(
      "GstThermalAgc",
      {{"auto", "plateau for 16-bit input; for 8-bit input none, or linear once an end is pinned"},
       {"plateau", "Equalise, with a cap on large even areas"},
       {"linear", "Stretch the scene's range"},
       {"manual", "Stretch from range-min to range-max"},
       {"none", "Take the top eight bits as they are"}});
  table.choice("agc", "How temperatures are spread over the palette", mode, THERMAL_FIELD(agc.mode));
  table.optional_number(
      "range-min",
      "Temperature of the coldest colour, in unit or counts; at the default it follows the scene", -kLimit,
      kLimit, -kLimit, THERMAL_FIELD(agc.range_min));
  table.optional_number(
      "range-max",
      "Temperature of the hottest colour, in unit or counts; at the default it follows the scene", -kLimit,
      kLimit, kLimit, THERMAL_FIELD(agc.range_max));
  table.optional_number("min-span",
                        "Smallest range that is stretched over the palette, in unit or counts; -1 is 4 K, or "
                        "for counts 64 times their noise",
                        -1, kLimit, -1, THERMAL_FIELD(agc.min_span));
  table.number("damping", "Time constant of the AGC, in seconds of stream time; 0 follows at once", 0, 3600,
               THERMAL_FIELD(agc.damping));
}

void add_readings(Table& table) {
  table.choice("unit", "Of every temperature in and out; uncalibrated input is always in counts",
               register_enum("GstThermalUnit", kUnitNames), THERMAL_FIELD(unit));
  table.calibration("the calibration of 16-bit input from its caps or its tag");
}

}  // namespace

const Table& palette_properties() {
  static const Table table = [] {
    Table rows(GST_PARAM_MUTABLE_PLAYING);
    add_colours(rows);
    add_agc(rows);
    add_readings(rows);
    return rows;
  }();
  return table;
}

}  // namespace thermal
