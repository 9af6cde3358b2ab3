// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalpalette/settings/settings.hpp"
#include "render/paint/magnifier.hpp"

namespace thermal {
namespace {

using Table = PropertyTable<PaletteSettings>;

/// Beyond any temperature or count.
constexpr double kLimit = 1e6;

void add_colours(Table& table) {
  std::vector<Choice> choices;
  for (const NamedPalette& palette : palettes()) choices.push_back({palette.name, palette.description});
  table.choice("palette", "Colours from cold to hot", register_enum("GstThermalPaletteName", choices),
               &PaletteSettings::palette);
  table.text("palette-file",
             "Colours from a file instead: FLIR .pal, ImageJ .lut, 768-byte .raw, CSV or hex colours",
             &PaletteSettings::palette_file);
  table.boolean("invert", "Reverse the palette", &PaletteSettings::invert);
}

void add_agc(Table& table) {
  const GType mode =
      register_enum("GstThermalAgc", {{"auto", "plateau for 16-bit input, none for 8-bit input"},
                                      {"plateau", "Equalise, with a cap on large even areas"},
                                      {"linear", "Stretch the scene's range"},
                                      {"manual", "Stretch from range-min to range-max"},
                                      {"none", "Take the top eight bits as they are"}});
  table.choice("agc", "How temperatures are spread over the palette", mode, &PaletteSettings::agc,
               &AgcSettings::mode);
  table.optional_number(
      "range-min",
      "Temperature of the coldest colour, in unit or counts; at the default it follows the scene", -kLimit,
      kLimit, -kLimit, &PaletteSettings::agc, &AgcSettings::range_min);
  table.optional_number(
      "range-max",
      "Temperature of the hottest colour, in unit or counts; at the default it follows the scene", -kLimit,
      kLimit, kLimit, &PaletteSettings::agc, &AgcSettings::range_max);
  table.optional_number("min-span",
                        "The smallest range that the AGC spreads over the palette, in unit or counts. -1 "
                        "means 3 K, or for raw counts about 40 times their noise",
                        -1, kLimit, -1, &PaletteSettings::agc, &AgcSettings::min_span);
  table.number("damping", "Time constant of the AGC, in seconds of stream time; 0 follows at once", 0, 3600,
               &PaletteSettings::agc, &AgcSettings::damping);
  table.number("tail",
               "The AGC ignores this percentage of the pixels at the cold end, and at the hot end. 0 takes "
               "the exact extremes",
               0, 49, &PaletteSettings::agc, &AgcSettings::tail);
  table.number("plateau",
               "For agc=plateau: the largest share of the pixels, from 0 to 1, that one temperature counts "
               "for. A lower value gives large even areas less contrast",
               0, 1, &PaletteSettings::agc, &AgcSettings::plateau);
  table.number("linearity",
               "For agc=plateau: the share of the colours that is spread evenly over the range, from 0 to 1",
               0, 1, &PaletteSettings::agc, &AgcSettings::linearity);
  table.number("gamma", "Gamma of the AGC. Above 1 brightens the middle temperatures", 0.1, 10,
               &PaletteSettings::agc, &AgcSettings::gamma);
  table.text("agc-region",
             "The part of the picture that the AGC looks at, as x,y,width,height in pixels. Unset is the "
             "whole picture",
             &PaletteSettings::agc_region);
  table.boolean("hold", "Keep the present range of the colours, whatever the scene does",
                &PaletteSettings::agc, &AgcSettings::hold);
  table.number("detail", "Local contrast of fine structure, from 0 (off) to 1; readings are not affected", 0,
               1, &PaletteSettings::detail);
  table.number("sharpness",
               "Steepens edges, from 0 (off) to 1, without halos or more noise; readings are not affected", 0,
               1, &PaletteSettings::sharpness);
  table.number("denoise", "Takes grain out of the picture, from 0 (off) to 1; readings are not affected", 0,
               1, &PaletteSettings::denoise);
  table.integer("magnify",
                "Makes the picture so many times as wide and high. Coordinates in properties and messages "
                "stay those of the input",
                1, kMaxMagnification, &PaletteSettings::magnify);
}

void add_readings(Table& table) {
  table.choice("unit",
               "The unit of all temperatures in properties, messages and overlays. Without a calibration "
               "they are counts",
               register_enum("GstThermalUnit", kUnitNames), &PaletteSettings::unit);
  table.calibration("the calibration of 16-bit input from its caps, meta or tags");
  table.number("emissivity",
               "The emissivity of the objects, such as 0.95. 1 corrects nothing. It needs a calibration",
               0.01, 1, &PaletteSettings::emissivity);
  table.optional_number("reflected-temperature",
                        "The temperature of the surroundings that the objects reflect, in unit. The default "
                        "means 20 degrees Celsius",
                        -kLimit, kLimit, -kLimit, &PaletteSettings::reflected);
  table.text("isotherms",
             "Paints ranges of temperature in their own ARGB colours: "
             "\"hot,min=60,color=0xffff0000;frost,max=0,color=0x800000ff\". Both ends are included",
             &PaletteSettings::isotherms);
  table.text("regions",
             "Areas to measure, in pixels, with alarm limits in unit: "
             "\"motor,x=10,y=20,width=40,height=30,above=80;door,x=100,y=50,below=5\". "
             "No size means a spot, and \"frame\" is the whole picture. Further keys: hysteresis (1, in "
             "unit), duration (0, in seconds) and area (1, the pixels that must pass a limit)",
             &PaletteSettings::regions);
  table.text("dead-pixels",
             "Pixels that are left out of readings and drawn from their neighbours: \"x,y;x,y\"",
             &PaletteSettings::dead_pixels);
  // Saved presets name these flags by their descriptions, so the descriptions must not change.
  const GType parts = register_flags("GstThermalOverlay", {{"scale", "Colour scale"},
                                                           {"center", "Value at the centre"},
                                                           {"min", "Coldest pixel"},
                                                           {"max", "Hottest pixel"},
                                                           {"regions", "Boxes of the regions"}});
  table.flag_set("overlay", "What to draw over the picture", parts, &PaletteSettings::overlay);
  table.boolean("post-messages",
                "Post thermal-measurement messages; thermal-alarm and thermal-status are posted regardless",
                &PaletteSettings::post_messages);
  table.nanoseconds("interval", "Nanoseconds between measurement messages; 0 is every frame",
                    &PaletteSettings::interval);
  table.boolean(
      "interactive",
      "Act on the video sink's pointer and keys: read a pixel, set and remove regions, and show help with h",
      &PaletteSettings::interactive);
  table.text("caption", "Plain text, of one or more lines, for the bottom left corner",
             &PaletteSettings::caption);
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
