// SPDX-License-Identifier: LGPL-2.1-or-later
// A body is the group, the command, the operation (00 read, 01 write, 02 action) and parameters.
#include "control/dialects/rows.hpp"

namespace thermal::rows {
namespace {

Options iray_palettes() {
  return with_nearest_palettes(with_aliases(
      counted({"white-hot",     "black-hot",   "rainbow",  "rainbow-hc",    "ironbow1",       "lava",
               "sky",           "mid-grey",    "grey-red", "purple-orange", "special1",       "warning-red",
               "ice-fire",      "cyan-red",    "special2", "gradient-red",  "gradient-green", "gradient-blue",
               "warning-green", "warning-blue"}),
      {{"fusion1", "purple-orange"},
       {"fusion2", "lava"},
       {"ironbow2", "ironbow1"},
       {"sepia", "mid-grey"},
       {"color1", "rainbow-hc"},
       {"color2", "cyan-red"},
       {"rain", "rainbow-hc"},
       {"green-hot", "gradient-green"},
       {"red-hot", "warning-red"},
       {"dark-blue", "gradient-blue"}}));
}

CommandSpec thermometry(const char* name, const char* write, const char* read, double min, double max) {
  CommandSpec spec = number(name, write, read, WireType::Scaled, min, max);
  spec.then = "07 18 01 00";
  return spec;
}

CommandSpec video_format(const Options& more) {
  Options options = named({{"off", "00 00"}, {"lvcmos", "02 00"}, {"bt1120", "05 00"}, {"cds2", "05 80"}});
  options.insert(options.end(), more.begin(), more.end());
  return choice("video-format", "01 5D 02", nullptr, options);
}

CommandSpec defective_pixel(const char* save) {
  return action("defective-pixel", "",
                named({{"add", "01 90 01 01"}, {"remove", "01 90 01 02"}, {"save", save}}));
}

std::vector<CommandSpec> common_commands() {
  return {
      choice("mirror", "01 4C 01", nullptr,
             named({{"none", "01"}, {"horizontal", "02"}, {"vertical", "04"}, {"both", "08"}})),
      number("zoom", "01 40 02", nullptr, WireType::ZoomWindow, 1, 8),
      choice("ffc-mode", "01 01 01", nullptr, counted({"off", "auto"})),
      toggle("analog-video", "01 3D 02"),
      toggle("freeze", "01 3E 02"),
      choice("gain", "07 01 01", nullptr, named({{"high", "00"}, {"low", "01"}, {"auto", "03"}})),
      // No ranges are documented for these four.
      thermometry("emissivity", "07 12 01", "07 12 00 00", 0.01, 1),
      thermometry("distance", "07 13 01", "07 13 00 00", 0, 10000),
      thermometry("reflected-temperature", "07 0F 01", "07 0F 00 00", -273, 2000),
      thermometry("air-temperature", "07 10 01", "07 10 00 00", -273, 2000),
      action("cursor", "",
             named({{"show", "01 43 02 C1"},
                    {"hide", "01 43 02 40"},
                    {"up", "01 44 02 01"},
                    {"down", "01 44 02 02"},
                    {"left", "01 44 02 03"},
                    {"right", "01 44 02 04"},
                    {"up-20", "01 44 02 81"},
                    {"down-20", "01 44 02 82"},
                    {"left-20", "01 44 02 83"},
                    {"right-20", "01 44 02 84"}})),
      action("change-baud-rate", "01 77 02",
             named({{"9600", "02 00"},
                    {"19200", "04 00"},
                    {"38400", "08 00"},
                    {"57600", "40 00"},
                    {"115200", "10 00"}})),
      action("save-settings", "01 7F 02"),
      action("factory-reset", "01 82 02 00"),
      reading("serial-number", "01 71 00", WireType::Text),
      reading("detector-temperature", "01 C3 00", WireType::Hundredths),
      reading("core-temperature", "01 7C 00", WireType::Hundredths),
  };
}

std::vector<CommandSpec> micro3_commands(const Options& more_formats) {
  const char* const imaging = "on a core without thermometry";
  return joined(
      {
          number("brightness", "01 23 01", nullptr, WireType::Word, 0, 511, "with agc-mode=manual"),
          number("contrast", "01 22 01", nullptr, WireType::Byte, 0, 255, "with agc-mode=manual"),
          choice("agc-mode", "01 1F 01", nullptr, counted({"manual", "auto", "auto2"})),
          toggle("detail-enhancement", "01 1A 02"),
          number("detail", "01 19 01", nullptr, WireType::Byte, 1, 8),
          toggle("denoise", "01 1B 02"),
          choice("palette", "01 42 02", nullptr, iray_palettes()),
          number("ffc-interval", "01 03 01", nullptr, WireType::Byte, 0, 255),
          number("ffc-temperature-step", "01 04 01", nullptr, WireType::Byte, 0, 255),
          video_format(more_formats),
          choice("video-source", "01 5C 01", nullptr,
                 named({{"org", "00"}, {"nuc", "01"}, {"drc", "02"}, {"temp", "04"}, {"dns", "05"}})),
          action("ffc", "01 11 02", named({{"", "81"}, {"imaging", "01"}}), imaging),
          action("background-correction", "01 11 02", named({{"", "80"}, {"imaging", "00"}}), imaging),
          defective_pixel("01 90 01 05"),
          reading("part-number", "01 70 00", WireType::Text),
      },
      common_commands());
}

std::vector<CommandSpec> f_series_commands() {
  return joined(
      {
          number("brightness", "01 36 01", "01 36 00", WireType::Byte, 0, 100),
          number("contrast", "01 37 01", "01 37 00", WireType::Byte, 0, 100),
          number("detail", "01 38 01", "01 38 00", WireType::Byte, 0, 100),
          number("denoise-spatial", "01 39 01", "01 39 00", WireType::Byte, 0, 100),
          number("denoise-temporal", "01 3A 01", "01 3A 00", WireType::Byte, 0, 100),
          choice("palette", "01 42 02", "01 42 00 00", iray_palettes()),
          number("ffc-interval", "01 03 01", "01 03 00", WireType::Byte, 0, 255),
          number("ffc-temperature-step", "01 04 01", "01 04 00", WireType::Byte, 0, 255),
          video_format(named({{"bt601", "05 20"}, {"cds3", "05 40"}})),
          choice("video-source", "01 5C 01", nullptr,
                 named({{"org", "00"}, {"nuc", "01"}, {"drc", "02"}, {"dns", "05"}})),
          action("ffc", "01 02 02 01 01"),
          action("background-correction", "01 02 02 00 02"),
          defective_pixel("01 91 02"),
          action("focus", "",
                 named({{"near", "08 21 01 01 00"},
                        {"far", "08 21 01 02 00"},
                        {"near-fine", "08 21 01 01 01"},
                        {"far-fine", "08 21 01 02 01"},
                        {"stop", "08 22 01 00"}})),
          action("auto-focus", "08 2F 01 00"),
          action("lens-zoom", "",
                 named({{"wide", "08 31 01 01 00"},
                        {"tele", "08 31 01 02 00"},
                        {"wide-fine", "08 31 01 01 01"},
                        {"tele-fine", "08 31 01 02 01"},
                        {"stop", "08 32 01 00"}})),
          reading("width", "01 72 00", WireType::Word),
          reading("height", "01 73 00", WireType::Word),
      },
      common_commands());
}

}  // namespace

std::vector<Dialect> iray_dialects() {
  return {
      {"c256",
       "assumed to be the Micro III's, since none is public",
       &iray_codec(),
       std::endian::little,
       115200,
       "serial-number",
       micro3_commands(named({{"bt656", "04 00"}, {"cds3", "05 40"}})),
       {"serial-number", "part-number"},
       nullptr,
       "No command set is public for the C256, so that of the Micro III is assumed. Check that each setting "
       "has its effect."},
      {"iray-f",
       "a public transcription of the F384/F640 command manual V1.0.2",
       &iray_codec(),
       std::endian::little,
       115200,
       "serial-number",
       f_series_commands(),
       {"serial-number", "width", "brightness"}},
      {"micro3",
       "Xcore MicroIII command manual V1.0.5",
       &iray_codec(),
       std::endian::little,
       115200,
       "serial-number",
       micro3_commands(named({{"bt656", "04 00"}})),
       {"serial-number", "part-number"}},
  };
}

}  // namespace thermal::rows
