// SPDX-License-Identifier: LGPL-2.1-or-later
#include "commands.hpp"
#include "common/input_options.hpp"
#include "common/termination.hpp"
#include "measure/event_printer.hpp"

namespace thermal::tool {
namespace {

void measure(const Arguments& given, Report& /*report*/) {
  termination();
  const Arguments arguments = with_properties_as_options(given, 1, measure_options());
  InputPipeline input(input_of(arguments), arguments.seconds("seconds", 0.001), warn);
  input.keep_up();
  EventPrinter printer(input, arguments);
  printer.run([] {});
  if (!printer.has_had_frame() && !is_terminating())
    throw Error(Error::Kind::Stream, "The input gave no frame. Check it with thermal-tool probe.");
}

}  // namespace

Subcommand measure_command() {
  return {"measure",
          "INPUT",
          "Print readings and alarms as a table, CSV or JSON lines",
          kInputHelp,
          measure_options(),
          1,
          1 + measure_options().size(),
          measure};
}

}  // namespace thermal::tool
