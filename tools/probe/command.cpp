// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <filesystem>

#include "base/error.hpp"
#include "base/text.hpp"
#include "commands.hpp"
#include "common/stream_options.hpp"
#include "probe/board.hpp"
#include "probe/device.hpp"
#include "probe/pipeline_text.hpp"
#include "probe/stream_survey.hpp"

namespace thermal::tool {
namespace {

bool names_input(const std::string& operand) {
  std::error_code ignored;
  return operand.find('=') == std::string::npos || operand.find('/') != std::string::npos ||
         std::filesystem::exists(operand, ignored);
}

void probe(const Arguments& arguments, Report& report) {
  const bool has_input = !arguments.operands.empty() && names_input(arguments.operands.front());
  const StreamSettings settings =
      stream_settings(with_properties_as_options(arguments, has_input ? 1 : 0, stream_options()));
  if (!has_input) return probe_board(settings, report);

  const std::string& path = arguments.operands.front();
  std::error_code ignored;
  if (std::filesystem::is_character_file(path, ignored)) {
    v4l2::Node node(path);
    report_node(node, report);
    report_use(node, path, settings, report);
    return;
  }
  // A FIFO may never end.
  const bool ends = std::filesystem::is_regular_file(path, ignored);
  StreamSurvey survey(settings, ends ? UINT64_MAX : 100, ends ? UINT64_MAX : 500);
  survey.reader().read_file(path, Interrupt());
  survey.add_to(report);
  const DecoderStats stats = survey.reader().stream().stats();
  report.add_number("frames", static_cast<double>(stats.frames));
  report.add_number("dropped", static_cast<double>(stats.dropped));
  report.add_number("corrected", static_cast<double>(stats.corrected));
  report.add_number("resyncs", static_cast<double>(stats.resyncs));
  report.add_text("pipeline", viewing_command("location", path, survey.layouts(), settings));
}

}  // namespace

Subcommand probe_command() {
  return {
      "probe",
      "[FILE|DEVICE]",
      "Find the cameras, or say what a capture or V4L2 node holds, and how to play it",
      "Without an argument it shows each receiver, takes a frame from each thermal camera, and says what is "
      "missing.\nA capture with sync codes needs no options. One without needs --model, and --format unless "
      "it is the model's first.\n",
      stream_options(),
      0,
      11,
      probe};
}

}  // namespace thermal::tool
