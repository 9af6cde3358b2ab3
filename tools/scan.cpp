// SPDX-License-Identifier: LGPL-2.1-or-later
#include "control/scan.hpp"

#include "base/error.hpp"
#include "base/text.hpp"
#include "commands.hpp"
#include "common/module_connection.hpp"
#include "common/progress_bar.hpp"
#include "control/dialects.hpp"

namespace thermal::tool {
namespace {

void run_scan(const Arguments& arguments, Report& report) {
  if (!arguments.has("device")) {
    report.add_list("ports", list_ports());
    report.add_text("next", "Name the module's port: thermal-tool scan --device PORT");
    return;
  }
  const Target& first = targets().front();
  const CommandTransport::Setup setup = setup_from(arguments, first, {.timeout = Milliseconds(200)});
  SerialTransport transport(ControlDevice(arguments.text("device")).open_port(first, setup.baud_rate),
                            first.dialect->codec, setup);
  ProgressBar bar;
  const auto found = scan(transport, [&](size_t done, size_t total) { bar.show(done, total); });
  if (!found) {
    throw Error(
        Error::Kind::Io,
        cat("No module answers on ", arguments.text("device"),
            " at any rate. Check its power, that TX and RX are crossed, and their voltage level. A module "
            "needs up to 10 s to start."));
  }
  const std::vector<std::string> models = names_of(found->models, &Target::model);
  report.add_number("baud-rate", found->baud_rate);
  report.add_list("models", models);
  if (models.size() > 1)
    report.add_text("note", "These answer alike. Read the model from the module's label.");
}

}  // namespace

Subcommand scan_command() {
  return {"scan",
          "",
          "Find the baud rate and the model of a module. It changes no setting",
          "Without --device, it lists the ports and opens none.\n",
          {{"device", "PORT", "Serial port, link to one, pty or sim"},
           {"command-interval", "MS", "The shortest time between two commands"},
           {"timeout", "MS", "How long to wait for a reply. The default is 200"}},
          0,
          0,
          run_scan};
}

}  // namespace thermal::tool
