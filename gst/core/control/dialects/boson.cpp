// SPDX-License-Identifier: LGPL-2.1-or-later
// Only the commands that flirpy and PyBoson3 send. Take nothing from FLIR's SDK or its documents: their
// licence excludes programs that also serve other makers' cameras.
#include "control/dialects/rows.hpp"

namespace thermal::rows {
namespace {

/// Names for the numbers 0, 1, 2 and so on, in so many bytes.
Options counted_in(size_t size, std::initializer_list<const char*> names) {
  Options options = counted(names);
  for (Option& option : options) option.bytes.insert(option.bytes.begin(), size - 1, 0);
  return options;
}

std::vector<CommandSpec> boson_commands() {
  CommandSpec reset = action("factory-reset", "0005001B", {{"", {}}}, "it lasts only after save-settings");
  reset.may_lose_reply = true;
  return {
      number("detail", "00090015", "00090016", WireType::Float, 0, 8),
      // A palette shows only with colour on.
      followed_by("000B0001 00000001",
                  choice("palette", "000B0003", "000B0004",
                         with_nearest_palettes(
                             counted_in(4, {"white-hot", "black-hot", "rainbow", "rainbow-hc", "ironbow1",
                                            "lava", "arctic", "globow", "graded-fire", "hottest"})))),
      unwatched(choice("color", "000B0001", "000B0002", counted_in(4, {"off", "on"}))),
      choice("ffc-mode", "00050012", "00050013", counted_in(4, {"off", "auto", "external", "shutter-test"})),
      linear("ffc-interval", "0005000A", "0005000B", {4, 1.0 / 60}, 0, 65535),
      number("ffc-temperature-step", "00050008", "00050009", WireType::Word, 0, 65535),
      choice("gain", "00050014", "00050015", counted_in(4, {"high", "low", "auto", "dual", "manual"})),
      action("ffc", "00050007"),
      action("save-settings", "00050018"),
      reset,
      reading("serial-number", "00050002", WireType::Count),
      reading("part-number", "00050004", WireType::Text),
      reading("software-version", "00050022", WireType::ThreeNumbers),
      linear("detector-temperature", nullptr, "00050030", {2, 0.1, 0, true}),
      reading("ffc-state", "0005000C", WireType::Choice,
              counted_in(2, {"never", "imminent", "running", "done"})),
  };
}

}  // namespace

Dialect boson_dialect() {
  return {"boson",          "what flirpy and PyBoson3 send, and a published capture from a camera",
          &boson_codec(),   std::endian::big,
          921600,           "serial-number",
          boson_commands(), {"serial-number"}};
}

}  // namespace thermal::rows
