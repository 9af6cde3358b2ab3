// SPDX-License-Identifier: LGPL-2.1-or-later
#include <csignal>
#include <filesystem>

#include "commands.hpp"
#include "common/input_options.hpp"
#include "common/progress_bar.hpp"
#include "common/termination.hpp"
#include "export/exporter.hpp"

namespace thermal::tool {
namespace {

std::vector<Option> export_options() {
  std::vector<Option> options = {
      {"every", "SECONDS", "Write one frame in this time, instead of all frames"},
      {"from", "SECONDS", "Begin at this time after the input's first frame"},
      {"to", "SECONDS", "End at this time after the input's first frame"},
      {"frames", "COUNT", "Stop after this number of frames"},
      {"overwrite", nullptr, "Replace files of those names"},
      {"palette", "NAME|FILE", "The colours of a .jpg or .seq"},
      {"focal-length", "MM", "The focal length of the lens, for mapping programs"},
      {"pixel-pitch", "MICROMETRES", "The size of the sensor's pixels, for mapping programs"},
      {"start", "TIME", "When the input's first frame was taken, as 2026-05-17T09:30:00Z"}};
  return options + emissivity_options() + input_options();
}

ExportPlan plan_of(const Arguments& arguments, const Destination& destination) {
  ExportPlan plan;
  plan.every = arguments.seconds("every", 0.001);
  plan.from = arguments.seconds("from", 0);
  if (arguments.has("to")) plan.to = arguments.seconds("to", 0);
  if (plan.to && *plan.to <= plan.from)
    refuse("--to must be later than --from. Both count from the input's first frame.");
  if (arguments.has("frames")) plan.frames = arguments.integer("frames", 1, 1'000'000'000, std::nullopt);
  if (arguments.has("emissivity")) plan.conversion.emissivity = arguments.number("emissivity", 0.01, 1);
  if (arguments.has("reflected-temperature"))
    plan.conversion.reflected = arguments.number("reflected-temperature", -kZeroCelsius, 1e4);
  plan.optics = {arguments.number("focal-length", Optics::kLeast, Optics::kMost),
                 arguments.number("pixel-pitch", Optics::kLeast, Optics::kMost)};
  if (destination.takes_several()) return plan;
  if (arguments.has("every") || (arguments.has("frames") && plan.frames > 1)) {
    refuse("Several frames need a number in their names, as in frame%05d.tiff, or a .seq.");
  }
  plan.frames = 1;
  return plan;
}

void report_files(const Destination& destination, const Exporter& exporter, Report& report) {
  report.add_number("frames", static_cast<double>(destination.frames()));
  report.add_number("no-measurement", static_cast<double>(exporter.skipped()));
  report.add_text("first", destination.path(0));
  report.add_text("last", destination.path(destination.frames() - 1));
  if (!exporter.has_dates())
    report.add_comment("The files have no time, since the input has none. --start gives it.");
  if (!destination.takes_several())
    report.add_comment("That is the first frame. A name such as frame%05d.tiff takes all.");
}

Input export_input_of(const Arguments& arguments) {
  Input input = input_of(arguments);
  if (arguments.has("start")) input.properties["start"] = arguments.text("start");
  // A module can take 15 s to start. After that, a camera that is lost ends the export.
  input.properties.emplace("timeout", input.kind == InputKind::Node ? "15000" : "0");
  if (!arguments.has("wait-for-device")) input.properties["reconnect"] = "false";
  return input;
}

/// Only long work shows its progress.
void run_with_progress(InputPipeline& input, const Exporter& exporter) {
  constexpr uint64_t kWhole = 1000;
  const Clock::time_point shown_from = Clock::now() + Milliseconds(300);
  ProgressBar bar;
  bool has_bar = false;
  input.run(
      termination(),
      [&] {
        if (Clock::now() < shown_from) return true;
        const auto part = exporter.progress();
        has_bar = has_bar || part;
        if (part) bar.show(static_cast<uint64_t>(*part * kWhole), kWhole);
        if (!has_bar) show_status_line(cat(exporter.written(), " frames; Ctrl-C ends"));
        return true;
      },
      Milliseconds(100));
  if (has_bar && !is_terminating()) bar.show(kWhole, kWhole);
}

void export_frames(const Arguments& given, Report& report) {
  const Arguments arguments = with_properties_as_options(given, 2, export_options());
  // A limit on the size of files is then an error like a full disk.
  std::signal(SIGXFSZ, SIG_IGN);
  const Interrupt& interrupt = termination();
  Destination destination(arguments.operands[1],
                          palette_called(arguments.has("palette") ? arguments.text("palette") : "", warn),
                          arguments.has("overwrite"), warn);
  const ExportPlan plan = plan_of(arguments, destination);
  const std::string& path = arguments.operands[0];
  if (std::error_code ignored; std::filesystem::equivalent(path, destination.path(0), ignored))
    refuse(cat(path, " is the input. Write to another name."));
  InputPipeline input(export_input_of(arguments), {}, warn);
  Exporter exporter(input, plan, destination, warn);
  const bool is_camera = !input.input().is_file();
  try {
    run_with_progress(input, exporter);
    if (interrupt.is_raised() && (!is_camera || destination.frames() == 0))
      throw Error(Error::Kind::Io, "Interrupted before the end.");
    if (destination.frames() == 0 && exporter.skipped() == 0 &&
        (arguments.has("from") || arguments.has("to")))
      refuse("The input has no frame between --from and --to. Both count seconds from its first frame.");
    if (destination.frames() == 0) {
      throw Error(
          Error::Kind::Stream,
          "No frame of the input is a measurement. Check that the shutter is open, and the calibration.");
    }
    destination.finish();
  } catch (const Error& error) {
    // Frames from a camera or a damaged file are kept, since a second try would not bring them back.
    if (const auto kept = destination.abandon(is_camera || error.kind() == Error::Kind::Stream))
      report.add_text("partial", *kept);
    if (destination.frames() > 0) report_files(destination, exporter, report);
    throw;
  }
  report_files(destination, exporter, report);
}

}  // namespace

Subcommand export_command() {
  return {
      "export",
      "INPUT PATTERN",
      "Write temperatures as float TIFF, radiometric JPEG, SEQ or CSV",
      cat(kInputHelp,
          "PATTERN is like out/frame%05d.tiff, .jpg or .csv, or one .seq. A name without a number takes the "
          "first frame.\n"),
      export_options(),
      2,
      2 + export_options().size(),
      export_frames};
}

}  // namespace thermal::tool
