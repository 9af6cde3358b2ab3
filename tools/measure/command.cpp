// SPDX-License-Identifier: LGPL-2.1-or-later
#include "commands.hpp"
#include "common/stream_options.hpp"
#include "common/termination.hpp"
#include "measure/monitor.hpp"

namespace thermal::tool {
namespace {

void measure(const Arguments& given, Report& /*report*/) {
  termination();
  const Arguments arguments = with_properties_as_options(given, 1, measure_options());
  InputPipeline input(arguments, InputPipeline::Purpose::Watching);
  Monitor monitor(input, arguments);
  try {
    input.run([&] {
      monitor.print();
      return true;
    });
  } catch (const Error&) {
    monitor.finish();
    throw;
  }
  monitor.finish();
  if (!monitor.has_had_frame() && !termination().is_raised())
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
