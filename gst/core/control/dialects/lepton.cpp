// SPDX-License-Identifier: LGPL-2.1-or-later
// A body is the extension unit, the selector, the control's size and the value's offset in it, all in hex. A
// read adds the value's size. The units are 04 (OEM), 05 (radiometry) and 06 (system).
#include "base/error.hpp"
#include "control/dialects/rows.hpp"
#include "measure/calibration.hpp"

namespace thermal::rows {
namespace {

/// Names for the numbers 0, 1, 2 and so on, in 32 bits.
Options enumerated(std::initializer_list<const char*> names) {
  Options options = counted(names);
  for (Option& option : options) option.bytes.resize(4);
  return options;
}

std::vector<CommandSpec> lepton_commands() {
  constexpr LinearValue kFraction{2, 1.0 / 8192};
  constexpr LinearValue kCelsius{2, 0.01, -kZeroCelsius};
  constexpr double kColdest = -273;
  constexpr double kHottest = 382;
  return {
      choice("ffc-mode", "06 10 20 00", "06 10 20 00 04", enumerated({"off", "auto", "external"})),
      linear("ffc-interval", "06 10 20 14", "06 10 20 14 04", {4, 1.0 / 60'000}, 0, 65535),
      choice("gain", "06 13 04 00", "06 13 04 00 04", enumerated({"high", "low", "auto"})),
      choice("radiometry", "05 05 04 00", "05 05 04 00 04", enumerated({"off", "on"})),
      choice("tlinear", "05 31 04 00", "05 31 04 00 04", enumerated({"off", "on"})),
      unwatched(choice("tlinear-step", "05 32 04 00", "05 32 04 00 04", enumerated({"coarse", "fine"}))),
      choice("tlinear-auto-step", "05 33 04 00", "05 33 04 00 04", enumerated({"off", "on"})),
      linear("emissivity", "05 30 10 00", "05 30 10 00 02", kFraction, 0.01, 1),
      linear("reflected-temperature", "05 30 10 02", "05 30 10 02 02", kCelsius, kColdest, kHottest),
      linear("window-transmission", "05 30 10 04", "05 30 10 04 02", kFraction, 0.01, 1),
      linear("window-temperature", "05 30 10 06", "05 30 10 06 02", kCelsius, kColdest, kHottest),
      linear("air-transmission", "05 30 10 08", "05 30 10 08 02", kFraction, 0.01, 1),
      linear("air-temperature", "05 30 10 0A", "05 30 10 0A 02", kCelsius, kColdest, kHottest),
      linear("window-reflection", "05 30 10 0C", "05 30 10 0C 02", kFraction, 0, 1),
      linear("window-reflected-temperature", "05 30 10 0E", "05 30 10 0E 02", kCelsius, kColdest, kHottest),
      // Writing any one byte runs an action.
      action("ffc", "06 11 01 00 00"),
      reading("serial-number", "06 03 08 00 08", WireType::LongCount),
      reading("part-number", "04 08 20 00 20", WireType::Text),
      linear("detector-temperature", nullptr, "06 06 02 00 02", kCelsius),
      reading("ffc-state", "06 14 04 00 04", WireType::Choice,
              enumerated({"never", "imminent", "running", "done"})),
  };
}

void check_lepton_raw(ByteView bytes) {
  if (bytes.size() < 2) {
    refuse(
        "On a Lepton, send-raw takes a unit and a selector in hex, such as '06 13'. To write, add all bytes "
        "of the control.");
  }
  // The board has further units, which pass any command to the Lepton.
  if (bytes[0] < 3 || bytes[0] > 7)
    refuse(
        "On a Lepton, send-raw takes only the units 03 to 07. Others can reach its one-time memory, and are "
        "never sent.");
  // Reading it is refused too, since the board may run an action for any request.
  if (bytes[0] == 4 && bytes[1] == 24) {
    refuse("That control writes the Lepton's one-time memory, which cannot be undone. It is never sent.");
  }
}

}  // namespace

Dialect lepton_dialect() {
  return {.name = "lepton",
          .source = "the PureThermal firmware's source, and the Lepton Engineering Datasheet",
          .byte_order = std::endian::little,
          .ping_command = "serial-number",
          .commands = lepton_commands(),
          .link = Link::UvcExtension,
          .check_raw = check_lepton_raw};
}

}  // namespace thermal::rows
