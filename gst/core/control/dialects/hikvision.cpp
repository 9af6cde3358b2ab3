// SPDX-License-Identifier: LGPL-2.1-or-later
// A body is the address, the flag (00 write, 01 read) and data. With the long address, a command without
// data carries one 00. The DS-2TM06 manuals allow a read of whatever they do not call write-only.
#include "base/text.hpp"
#include "control/dialects/rows.hpp"

namespace thermal::rows {
namespace {

Options hikvision_palettes() {
  return with_nearest_palettes(with_aliases(
      counted({"white-hot", "black-hot", "fusion1", "rainbow", "fusion2", "ironbow1", "ironbow2", "sepia",
               "color1", "color2", "ice-fire", "rain", "green-hot", "red-hot", "dark-blue"}),
      {{"rainbow-hc", "rain"},
       {"lava", "fusion2"},
       {"sky", "dark-blue"},
       {"mid-grey", "white-hot"},
       {"grey-red", "red-hot"},
       {"purple-orange", "fusion1"},
       {"special1", "color1"},
       {"warning-red", "red-hot"},
       {"cyan-red", "color2"},
       {"special2", "color2"},
       {"gradient-red", "fusion2"},
       {"gradient-green", "green-hot"},
       {"gradient-blue", "dark-blue"},
       {"warning-green", "green-hot"},
       {"warning-blue", "dark-blue"}}));
}

Options ffc_modes() {
  return counted({"off", "timer", "temperature", "auto"});
}

Options baud_rates() {
  return counted({"1200", "2400", "4800", "9600", "14400", "19200", "38400", "56000", "115200"});
}

/// `series` names the moves of N = 1 to 15 pixels. The first is sent as hex 2N, the next as 3N, and so on.
CommandSpec cursor(const char* write, std::initializer_list<const char*> series, const char* note) {
  Options options = named({{"show", "0F"},
                           {"hide", "00"},
                           {"up", "02"},
                           {"down", "03"},
                           {"left", "04"},
                           {"right", "05"},
                           {"center", "06"}});
  int high = 0x20;
  for (const char* name : series) {
    for (int steps = 1; steps <= 15; ++steps) {
      options.push_back({cat(name, "-", steps), {static_cast<uint8_t>(high + steps)}, false});
    }
    high += 0x10;
  }
  return action("cursor", write, options, note);
}

/// The DS-2TM06 manuals give 2N as a move of N pixels, and no direction.
CommandSpec undirected_cursor(const char* write) {
  return cursor(write, {"move"}, "or move-N for N = 1..15 pixels");
}

Options defective_pixel() {
  return named({{"add", "0D"}, {"remove", "0E"}});
}

std::vector<CommandSpec> nf_commands() {
  return {
      // The manual gives these two also as 30..160 and as 0..100. The module may refuse part of the range.
      number("brightness", "17 00", "17 01", WireType::Byte, 0, 160),
      number("contrast", "18 00", "18 01", WireType::Byte, 0, 128),
      number("detail", "20 00", "20 01", WireType::Word, 0, 511),
      number("denoise-spatial", "25 00", "25 01", WireType::Byte, 0, 100),
      number("denoise-temporal", "26 00", "26 01", WireType::Byte, 0, 100),
      choice("palette", "39 00", "39 01", hikvision_palettes()),
      choice("ffc-mode", "13 00", nullptr, ffc_modes()),
      number("ffc-interval", "14 00", "14 01", WireType::Word, 0, 65535),
      choice("shutter", "10 00", nullptr, counted({"closed", "open"})),
      toggle("nuc", "16 00"),
      toggle("analog-video", "3A 00", "3A 01"),
      number("cursor-x", "31 00", "31 01", WireType::Word, 1, 640),
      number("cursor-y", "32 00", "32 01", WireType::Word, 1, 512),
      number("cursor-position", "33 00", "33 01", WireType::Position, 640, 512),
      action("ffc", "11 00"),
      action("background-correction", "12 00"),
      undirected_cursor("30 00"),
      action("defective-pixel", "30 00", defective_pixel()),
      action("change-baud-rate", "07 00", baud_rates()),
      action("factory-reset", "80 00"),
      action("save-settings", "81 00"),
      reading("part-number", "06 01", WireType::Hex),
      reading("fpga-version", "02 01", WireType::Version),
      reading("fpga-date", "03 01", WireType::YearMonthDay),
      reading("software-version", "04 01", WireType::Version),
      reading("software-date", "05 01", WireType::YearMonthDay),
      reading("manufacture-date", "0E 01", WireType::YearMonthDay),
      reading("hardware-date", "0F 01", WireType::YearMonthDay),
  };
}

/// What the DS-2TM06-LF/A and the HM-TM5X have in common.
std::vector<CommandSpec> long_address_commands() {
  return {
      number("brightness", "78 02 00", "78 02 01 00", WireType::Byte, 0, 100),
      number("contrast", "78 03 00", "78 03 01 00", WireType::Byte, 0, 100),
      number("denoise-spatial", "78 15 00", "78 15 01 00", WireType::Byte, 0, 100),
      number("denoise-temporal", "78 16 00", "78 16 01 00", WireType::Byte, 0, 100),
      choice("palette", "78 20 00", "78 20 01 00", hikvision_palettes()),
      // One table of the HM-TM5X manual prints the subclass as 0.
      number("ffc-interval", "7C 05 00", "7C 05 01 00", WireType::Word, 0, 65535),
      action("ffc", "7C 02 00 00"),
      action("background-correction", "7C 03 00 00"),
      action("defective-pixel", "78 1A 00", defective_pixel()),
      action("factory-reset", "74 0F 00 00"),
      action("save-settings", "74 10 00 00"),
      reading("fpga-version", "74 03 01 00", WireType::Version),
      reading("fpga-date", "74 04 01 00", WireType::YearMonthDay),
      reading("software-version", "74 05 01 00", WireType::Version),
      reading("software-date", "74 06 01 00", WireType::YearMonthDay),
  };
}

std::vector<CommandSpec> lf_commands() {
  return joined(
      long_address_commands(),
      {
          number("detail", "78 10 00", "78 10 01 00", WireType::Word, 0, 100),
          choice("mirror", "70 11 00", "70 11 01 00", counted({"none", "horizontal", "vertical", "both"})),
          choice("zoom", "70 12 00", "70 12 01 00", counted({"1", "2", "4"})),
          choice("ffc-mode", "7C 04 00", nullptr, ffc_modes()),
          choice("agc-mode", "78 23 00", "78 23 01 00", counted({"auto", "manual"})),
          choice("video-format", "7C 0D 00", "7C 0D 01 00", counted({"raw-yuv", "bt656"})),
          toggle("grey-detection", "70 1E 00", "70 1E 01 00"),
          // In the manual, the reply to this command has the address of grey-detection.
          answered_as("70 1E", toggle("grey-marking", "70 1F 00", "70 1F 01 00")),
          number("grey-sensitivity", "70 20 00", "70 20 01 00", WireType::Byte, 1, 100),
          undirected_cursor("78 1A 00"),
          action("menu", "70 17 00",
                 counted({"open", "next", "plus", "plus-hold", "minus", "minus-hold", "range-table",
                          "defective-pixels"})),
          // The manual calls the directions + and -.
          action("focus", "FD 01 00", counted({"far", "near", "stop"})),
          action("auto-focus", "FD 03 00 00"),
          action("lens-zoom", "FD 10 00", counted({"tele", "wide", "stop"})),
          action("change-baud-rate", "74 07 00", baud_rates()),
          reading("part-number", "74 02 01 00", WireType::Hex),
          reading("manufacture-date", "74 0B 01 00", WireType::YearMonthDay),
          reading("hardware-date", "74 0C 01 00", WireType::YearMonthDay),
          reading("alarms", "78 27 01 00", WireType::Hex),
      });
}

std::vector<CommandSpec> hm_commands() {
  return joined(
      long_address_commands(),
      {
          // The manual prints the read with flag 00, which would write a zero.
          number("detail", "78 10 00", "78 10 01 00", WireType::Byte, 0, 100),
          choice("mirror", "70 11 00", "70 11 01 00", counted({"none", "both", "horizontal", "vertical"})),
          choice("ffc-mode", "7C 04 00", "7C 04 01 00", ffc_modes()),
          action("vignetting-correction", "7C 0C 00 02"),
          cursor("78 1A 00", {"up", "down", "left", "right"},
                 "or up-N, down-N, left-N, right-N for N = 1..15 pixels"),
          reading("part-number", "74 02 01 00", WireType::Text),
          reading("calibration-date", "74 0B 01 00", WireType::YearMonthDay),
          reading("isp-version", "74 0C 01 00", WireType::Count),
          answered_as("7D 06", reading("state", "7C 14 00 00", WireType::Choice,
                                       counted({kStateWhileStarting, "ready"}))),
      });
}

/// The DS-2TM06-LF/A's part number is binary. Its manual's example is 00 52 71 00 00.
bool is_binary(ByteView part_number) {
  return part_number.size() == 5 && part_number[0] == 0 && part_number[1] != 0;
}

/// The HM-TM5X's part number is ASCII text.
bool is_ascii(ByteView part_number) {
  const ByteView text(part_number.begin(), std::ranges::find(part_number, 0));
  return text.size() >= 3 && std::ranges::all_of(text, [](uint8_t c) { return c >= ' ' && c <= '~'; });
}

}  // namespace

std::vector<Dialect> hikvision_dialects() {
  return {
      {"ds-2tm06-nf",
       "Thermal Camera Module Component Technical Manual (DS-2TM06-NF)",
       &hikvision_short_codec(),
       std::endian::big,
       19200,
       "software-version",
       nf_commands(),
       {"software-version"},
       nullptr,
       nullptr,
       true},
      {"ds-2tm06-lf",
       "the technical manual of the DS-2TM06-LF/A",
       &hikvision_codec(),
       std::endian::big,
       115200,
       "software-version",
       lf_commands(),
       {"software-version", "detail"},
       is_binary,
       nullptr,
       true},
      {"hm-tm5x",
       "Thermal Camera Module UART CVBS Communication Protocol Guide (HM-TM5X-XRG/C)",
       &hikvision_codec(),
       std::endian::big,
       115200,
       "state",
       hm_commands(),
       {"software-version", "detail"},
       is_ascii},
  };
}

}  // namespace thermal::rows
