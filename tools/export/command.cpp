// SPDX-License-Identifier: LGPL-2.1-or-later
#include <gst/gst.h>

#include <cmath>
#include <filesystem>

#include "base/input_file.hpp"
#include "capture/cameras.hpp"
#include "commands.hpp"
#include "common/capture_reader.hpp"
#include "common/stream_options.hpp"
#include "common/termination.hpp"
#include "export/date.hpp"
#include "export/exporter.hpp"
#include "export/read_recording.hpp"

namespace thermal::tool {
namespace {

enum class InputKind { Recording, Capture, Fifo, Node };

std::vector<Option> export_options() {
  std::vector<Option> options = {
      {"every", "SECONDS", "Take one frame in so long, not all"},
      {"frames", "COUNT", "Stop after so many"},
      {"overwrite", nullptr, "Replace files of those names"},
      {"palette", "NAME|FILE", "The colours of a .jpg or .seq"},
      {"focal-length", "MM", "Of the lens, for mapping"},
      {"pixel-pitch", "MICROMETRES", "Of the sensor, for mapping"},
      {"start", "TIME", "When the input's first frame was taken, as 2026-05-17T09:30:00Z"},
      {"track", "NUMBER", "Which of a recording's video tracks, from 0"},
      {"framerate", "RATE", "Frames a second of a raw capture, if not the model's"},
      {"temperature-scale", "KELVIN", "For each count, in place of the input's"},
      {"temperature-offset", "KELVIN", "At a word of 0"},
      {"calibration-points", "COUNT=CELSIUS,...", "Two or more, for raw counts"},
      {"temperature-encoding", "NAME", "linear, two-range"}};
  for (const Option& option : stream_options()) options.push_back(option);
  return options;
}

Calibrator calibrator_of(const Arguments& arguments) {
  CalibrationOverride linear{arguments.number("temperature-scale", 1e-6, 1000)};
  if (arguments.has("temperature-offset")) linear.offset = arguments.number("temperature-offset", -1e5, 1e5);
  return {linear,
          {arguments.has("calibration-points") ? arguments.text("calibration-points") : "",
           choice<Encoding>(arguments, "temperature-encoding", kEncodingNames)}};
}

ExportPlan plan_of(const Arguments& arguments, const Destination& destination) {
  ExportPlan plan;
  plan.every = std::chrono::nanoseconds(std::llround(1e9 * arguments.number("every", 0.001, 1e6)));
  if (arguments.has("frames")) plan.frames = arguments.integer("frames", 1, 1'000'000'000, std::nullopt);
  if (arguments.has("start")) plan.start = parse_date(arguments.text("start"));
  plan.optics = {arguments.number("focal-length", Optics::kLeast, Optics::kMost),
                 arguments.number("pixel-pitch", Optics::kLeast, Optics::kMost)};
  if (destination.takes_several()) return plan;
  if (arguments.has("every") || (arguments.has("frames") && plan.frames > 1)) {
    refuse("Several frames need a number in their names, as in frame%05d.tiff, or a .seq.");
  }
  plan.frames = 1;
  return plan;
}

InputKind kind_of(const std::string& path) {
  std::error_code ignored;
  if (std::filesystem::is_character_file(path, ignored)) return InputKind::Node;
  // Opening one and closing it again would end its writer.
  if (std::filesystem::is_fifo(path, ignored)) return InputKind::Fifo;
  std::array<uint8_t, 4> start{};
  InputFile(path).read(start, Interrupt());
  return start == std::array<uint8_t, 4>{0x1A, 0x45, 0xDF, 0xA3} ? InputKind::Recording : InputKind::Capture;
}

void read_capture(const std::string& path, InputKind kind, const Arguments& arguments,
                  const Calibrator& calibrator, const FrameHandler& handler) {
  const StreamSettings settings = stream_settings(arguments);
  Rate rate;
  if (kind != InputKind::Node && arguments.has("framerate"))
    gst_util_double_to_fraction(arguments.number("framerate", 0.001, 10000), &rate.numerator,
                                &rate.denominator);
  CaptureReader reader(
      settings, calibrator, rate,
      [&](const InputFrame& frame) {
        if (reader.layout().has_temperature()) return handler(frame);
        throw Error(Error::Kind::Stream,
                    cat("The input is ", reader.layout().properties(),
                        ", which is only a picture. Switch the module to a format with temperatures."));
      },
      warn);
  if (kind != InputKind::Node) return reader.read_file(path, termination());

  // A module can take this long to start.
  constexpr std::chrono::seconds kTimeout(15);
  v4l2::Capture capture(path, {settings}, std::nullopt);
  if (reader.read_camera(capture, kTimeout, termination())) return;
  throw Error(
      Error::Kind::Io,
      cat("No frame for ", kTimeout.count(), " s. ",
          reader.has_had_data() ? reader.stream().why_no_frames()
                                : "Check the module's power and cable, and that its video output is on."));
}

void read(const std::string& path, InputKind kind, const Arguments& arguments, const Calibrator& calibrator,
          const FrameHandler& handler) {
  if (kind == InputKind::Recording) {
    for (const Option& option : stream_options()) {
      if (arguments.has(option.name))
        refuse(cat("--", option.name, " is for raw captures and nodes, and ", path,
                   " is a recording. Leave it out."));
    }
    if (arguments.has("framerate")) refuse("A recording has its own times. Leave --framerate out.");
    const auto track = static_cast<int>(arguments.integer("track", 0, 1000, -1));
    return read_recording(path, track >= 0 ? std::optional(track) : std::nullopt, calibrator, handler);
  }
  if (arguments.has("track")) refuse(cat("--track is for recordings, and ", path, " is none. Leave it out."));
  read_capture(path, kind, arguments, calibrator, handler);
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

void export_frames(const Arguments& given, Report& report) {
  const Arguments arguments = with_properties_as_options(given, 2, export_options());
  // A limit on the size of files is then an error like a full disk.
  std::signal(SIGXFSZ, SIG_IGN);
  const Interrupt& interrupt = termination();
  Destination destination(arguments.operands[1],
                          palette_called(arguments.has("palette") ? arguments.text("palette") : "", warn),
                          arguments.has("overwrite"));
  const Calibrator calibrator = calibrator_of(arguments);
  Exporter exporter(plan_of(arguments, destination), destination);
  const std::string& input = arguments.operands[0];
  const std::string path =
      input == v4l2::kAutoDevice ? v4l2::the_camera(v4l2::survey(), std::nullopt).path : input;
  if (std::error_code ignored; std::filesystem::equivalent(path, destination.path(0), ignored))
    refuse(cat(path, " is the input. Write to another name."));
  const InputKind kind = kind_of(path);
  const bool is_live = kind == InputKind::Node || kind == InputKind::Fifo;

  try {
    read(path, kind, arguments, calibrator, [&](const InputFrame& frame) { return exporter.take(frame); });
    if (interrupt.is_raised() && (!is_live || destination.frames() == 0))
      throw Error(Error::Kind::Io, "Interrupted before the end.");
    if (destination.frames() == 0) {
      throw Error(
          Error::Kind::Stream,
          "No frame of the input is a measurement. Check that the shutter is open, and the calibration.");
    }
    exporter.end_progress(true);
    destination.finish();
  } catch (const Error& error) {
    exporter.end_progress(false);
    // Frames from a camera or a damaged file are kept, since a second try would not bring them back.
    if (const auto kept = destination.abandon(is_live || error.kind() == Error::Kind::Stream))
      report.add_text("partial", *kept);
    if (destination.frames() > 0) report_files(destination, exporter, report);
    throw;
  }
  report_files(destination, exporter, report);
}

}  // namespace

Subcommand export_command() {
  return {"export",
          "INPUT PATTERN",
          "Write temperatures as float TIFF, radiometric JPEG, SEQ or CSV",
          "INPUT is a Matroska recording, a raw capture, a V4L2 node, or auto for the one camera.\n"
          "PATTERN is like out/frame%05d.tiff, .jpg or .csv, or one .seq. A name without a number takes the "
          "first frame.\n",
          export_options(),
          2,
          2 + export_options().size(),
          export_frames};
}

}  // namespace thermal::tool
