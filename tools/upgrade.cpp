// SPDX-License-Identifier: LGPL-2.1-or-later
#include "control/upgrade.hpp"

#include <unistd.h>

#include <iostream>

#include "base/error.hpp"
#include "base/input_file.hpp"
#include "commands.hpp"
#include "common/module_connection.hpp"
#include "common/progress_bar.hpp"

namespace thermal::tool {
namespace {

void confirm(const Arguments& arguments, const Target& target, const Firmware& firmware) {
  if (arguments.has("yes")) return;
  if (isatty(STDIN_FILENO) != 0) {
    flush_console();
    std::cerr << "This writes " << firmware.image.size() << " bytes to address "
              << without_control_characters(arguments.text("address")) << " of the " << target.model
              << ".\nA wrong image or address can ruin the module. Type 'yes' to go on: ";
    if (std::string answer; std::getline(std::cin, answer) && answer == "yes") return;
  }
  refuse("The upgrade was not confirmed, and nothing was sent. Confirm it with --yes.");
}

void run(const Arguments& arguments, Report& report) {
  const Target target = target_from(arguments);
  const Bytes image = read_whole_file(arguments.operands.front(), Firmware::kMaxBytes);
  const Firmware firmware{image,
                          static_cast<uint32_t>(arguments.integer("address", 0, UINT32_MAX, std::nullopt)),
                          static_cast<size_t>(arguments.integer("block-size", 1, Firmware::kMaxBlockBytes,
                                                                Firmware{}.block_bytes))};
  check_upgrade(target, firmware);
  confirm(arguments, target, firmware);

  // Each block waits for its answer, so the usual gap would only make the upgrade take hours.
  const auto transport = open_transport(arguments, target, {.interval = Milliseconds(2)});
  ProgressBar bar;
  upgrade(target, *transport, firmware, [&](size_t done) { bar.show(done, image.size()); });
  report.add_number("written", static_cast<double>(image.size()));
  report.add_number("baud-rate", transport->baud_rate());
}

}  // namespace

Subcommand upgrade_command() {
  std::vector<Option> options = connection_options();
  options.insert(options.end(),
                 {{"address", "ADDRESS", "Where in the flash the image goes, such as 0x100000 (required)"},
                  {"block-size", "BYTES", "Bytes in one block (256)"},
                  {"yes", nullptr, "Do not ask for confirmation"}});
  return {"upgrade",
          "IMAGE",
          "Write firmware to a ds-2tm06-nf or ds-2tm06-lf",
          "This has been tried only against the simulator, never on a real module. The manuals give neither\n"
          "the address nor the block size: get both from the vendor, with the image. A wrong one can ruin "
          "the module.\n",
          options,
          1,
          1,
          run};
}

}  // namespace thermal::tool
