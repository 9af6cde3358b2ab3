// SPDX-License-Identifier: LGPL-2.1-or-later
#include "measure/event_printer.hpp"

#include <csignal>
#include <filesystem>

#include "common/input_options.hpp"
#include "common/termination.hpp"

namespace thermal::tool {
namespace {

LineFormat format_of(const Arguments& arguments) {
  if (arguments.has("csv") && arguments.has("json")) refuse("Choose one of --csv and --json.");
  return arguments.has("csv")    ? LineFormat::Csv
         : arguments.has("json") ? LineFormat::Json
                                 : LineFormat::Table;
}

Properties palette_properties_of(const Arguments& arguments) {
  Properties properties = properties_of("thermalpalette", reading_options(), arguments);
  properties["interval"] =
      cat((arguments.has("every") ? arguments.seconds("every", 0) : std::chrono::seconds(1)).count());
  return properties;
}

}  // namespace

std::vector<Option> measure_options() {
  return std::vector<Option>{
             {"seconds", "SECONDS", "Stop after this time"},
             {"every", "SECONDS", "The time between readings. The default is 1, and 0 means every frame"},
             {"name", "TEXT", "The camera's name in each line. The default is INPUT"},
             {"csv", nullptr, "Print CSV"}} +
         reading_options() + input_options();
}

EventPrinter::EventPrinter(InputPipeline& input, const Arguments& arguments)
    : input_(input),
      format_(format_of(arguments)),
      camera_(arguments.has("name") ? arguments.text("name")
                                    : std::filesystem::path(input.input().path).filename().string()),
      monitor_(input, palette_properties_of(arguments), [this](const Event& event) { take(event); }) {}

void EventPrinter::take(const Event& event) {
  constexpr size_t kMostLines = 10'000;
  // A file waits for a slow reader. A camera leaves out its readings first, so that alarms still find room.
  if (!input_.input().is_live) {
    await_output(kMostLines);
  } else if (unprinted() >=
             (gst_structure_has_name(event.message, "thermal-measurement") ? 1 : 2) * kMostLines) {
    ++left_out_;
    return;
  }
  std::call_once(heading_, [&] { print(heading_of(format_, camera_)); });
  print(line_of(format_, event, camera_));
}

void EventPrinter::run(const std::function<void()>& tick) {
  // A reader that has gone is then an error, after which a recording still ends in order.
  std::signal(SIGPIPE, SIG_IGN);
  input_.run(termination(), [&] {
    tick();
    if (const uint64_t lines = unprinted() == 0 ? left_out_.exchange(0) : 0; lines > 0)
      warn(cat(lines, " lines were left out, since nothing read them. Check the program that they go to."));
    return output_error() == 0;
  });
  await_output();
  // A terminal that has hung up takes no more lines.
  if (output_error() != 0 && !is_terminating()) {
    throw Error(Error::Kind::Io, cat("Cannot print the readings: ", system_message(output_error()),
                                     ". Check the program or the disk that they go to."));
  }
}

}  // namespace thermal::tool
