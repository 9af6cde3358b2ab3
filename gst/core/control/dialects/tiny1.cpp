// SPDX-License-Identifier: LGPL-2.1-or-later
// The commands that begin with 14 name a parameter in their fourth byte, and take its value in their last
// two.
#include <cmath>

#include "base/error.hpp"
#include "base/text.hpp"
#include "control/dialects/rows.hpp"
#include "measure/calibration.hpp"

namespace thermal::rows {
namespace {

/// The maker's library takes 230 to 900 K, and only up to 500 K in high gain.
CommandSpec temperature_setting(const char* name, const char* write, const char* read) {
  CommandSpec spec = linear(name, write, read, {2, 1, -kZeroCelsius}, -273, 2000);
  spec.warning = [](std::string_view value) -> const char* {
    const double kelvin = std::round(parse_number(trim(value)).value_or(0) + kZeroCelsius);
    if (kelvin >= 230 && kelvin <= 500) return nullptr;
    return "This camera is made for air and reflected temperatures from -43 to 227 C, or up to 627 C in low "
           "gain. Beyond that, its readings may be wrong. Set a value in that range.";
  };
  return spec;
}

std::vector<CommandSpec> tiny1_commands() {
  CommandSpec gain =
      choice("gain", "14C5 0005 0000", "1485 0005 00000000", named({{"high", "0001"}, {"low", "0000"}}));
  gain.takes = Milliseconds(7000);
  gain.warning = [](std::string_view value) -> const char* {
    if (value != "low") return nullptr;
    return "Low gain is not accurate on this camera without data that only the maker's app has. It can read "
           "30 K too high at 280 C. Check it against a known temperature, or set gain=high.";
  };
  CommandSpec distance = linear("distance", "14C5 0000 0000", "1485 0000 00000000", {2, 1.0 / 128}, 0, 511);
  distance.warning = [](std::string_view value) -> const char* {
    if (parse_number(trim(value)) <= 200) return nullptr;
    return "This camera is made for distances up to 200 m. Beyond that, its readings may be wrong. Set "
           "distance=200.";
  };
  return {
      number("brightness", "14C3 0003 0000", "1483 0003 00000000", WireType::Word, 0, 255),
      number("contrast", "14C3 0004 0000", "1483 0004 00000000", WireType::Word, 0, 255),
      number("detail", "14C3 0002 0000", "1483 0002 00000000", WireType::Word, 0, 6),
      number("denoise-spatial", "14C3 0001 0000", "1483 0001 00000000", WireType::Word, 0, 3),
      number("denoise-temporal", "14C3 0000 0000", "1483 0000 00000000", WireType::Word, 0, 3),
      choice("palette", "09C4000000000001", "0984000000000001",
             with_nearest_palettes(
                 named({{"white-hot", "01"}, {"black-hot", "0B"}, {"ironbow1", "03"}, {"rainbow", "04"}}))),
      choice("mirror", "14C3 0009 0000", "1483 0009 00000000",
             named({{"none", "0000"}, {"horizontal", "0001"}, {"vertical", "0002"}, {"both", "0003"}})),
      choice("ffc-mode", "14C2 0000 0000", "1482 0000 00000000", named({{"off", "0000"}, {"auto", "0001"}})),
      // The camera counts from 5 to 655 s.
      linear("ffc-interval", "14C2 0002 0000", "1482 0002 00000000", {2, 1.0 / 60}, 0.0833, 10.9167),
      number("ffc-min-interval", "14C2 0001 0000", "1482 0001 00000000", WireType::Word, 5, 655),
      choice("shutter", "0C42", nullptr, named({{"open", "00 0000000000"}, {"closed", "01 0000000000"}})),
      gain,
      linear("emissivity", "14C5 0003 0000", "1485 0003 00000000", {2, 1.0 / 128}, 0.0078, 1),
      distance,
      temperature_setting("reflected-temperature", "14C5 0001 0000", "1485 0001 00000000"),
      temperature_setting("air-temperature", "14C5 0002 0000", "1485 0002 00000000"),
      // The first command enables the shutter.
      followed_by("0DC1000000000000", action("ffc", "0C41010000000000")),
      reading("serial-number", "0584 07 00000000 10", WireType::Text),
      reading("part-number", "0584 06 00000000 30", WireType::Text),
      reading("software-version", "0584 05 00000000 32", WireType::Text),
  };
}

void check_tiny1_raw(ByteView bytes) {
  // The groups 01 and 10 read, write and erase the flash. The other three reset the camera or its firmware.
  for (const char* start : {"01", "10", "0507", "0508", "05C4"}) {
    if (starts_with(bytes, *from_hex(start)))
      refuse(
          "That command resets the camera to its ROM, or reaches the flash that holds its firmware and its "
          "calibration. It is never sent.");
  }
  const bool has_data = bytes.size() == 9 && starts_with(bytes, *from_hex("09C4"));
  if (bytes.size() != 8 && !has_data)
    refuse("On a Tiny1-C, send-raw takes a command of 8 bytes in hex, such as '0584070000000010'.");
}

}  // namespace

Dialect tiny1_dialect() {
  return {.name = "tiny1",
          .source = "what P2Pro-Viewer and tc01a-python send, with the meanings in the maker's sample code",
          .byte_order = std::endian::big,
          .ping_command = "serial-number",
          .commands = tiny1_commands(),
          .link = Link::UsbVendor,
          .check_raw = check_tiny1_raw};
}

}  // namespace thermal::rows
