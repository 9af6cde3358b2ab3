// SPDX-License-Identifier: LGPL-2.1-or-later
#include "input/input.hpp"

#include <filesystem>

#include "base/file_kind.hpp"
#include "capture/cameras.hpp"
#include "common/stream_options.hpp"
#include "common/termination.hpp"
#include "input/capture_reader.hpp"
#include "sim/module.hpp"

namespace thermal::tool {

Calibrator calibrator_of(const Arguments& arguments) {
  CalibrationOverride linear{arguments.number("temperature-scale", 1e-6, 1000)};
  if (arguments.has("temperature-offset")) linear.offset = arguments.number("temperature-offset", -1e5, 1e5);
  return {linear,
          {arguments.has("calibration-points") ? arguments.text("calibration-points") : "",
           choice<Encoding>(arguments, "temperature-encoding", kEncodingNames)}};
}

InputKind kind_of(const std::string& path) {
  std::error_code ignored;
  // A file called sim has always been read as one.
  if (sim::is_simulator(path) && !std::filesystem::is_regular_file(path, ignored))
    return InputKind::Simulator;
  // Opening one and closing it again would end its writer.
  if (std::filesystem::is_fifo(path, ignored)) return InputKind::Fifo;
  const bool is_absent_node = path.starts_with("/dev/v") && !std::filesystem::exists(path, ignored);
  if (path == v4l2::kAutoDevice || is_absent_node || std::filesystem::is_character_file(path, ignored))
    return InputKind::Node;
  const InputFile file(path);
  if (is_matroska(file)) return InputKind::Recording;
  refuse_other_kinds(file, path);
  return InputKind::Capture;
}

void Input::read_capture(const FrameHandler& handler) const {
  CaptureReader reader(
      stream, recording.calibrator, rate,
      [&](const InputFrame& frame) {
        if (reader.layout().has_temperature()) return handler(frame);
        throw Error(Error::Kind::Stream,
                    cat("The input is ", reader.layout().properties(),
                        ", which is only a picture. Switch the module to a format with temperatures."));
      },
      warn);
  if (kind == InputKind::Simulator) return reader.read_simulator(stream, termination());
  if (kind != InputKind::Node) return reader.read_file(path, termination());

  // A module can take this long to start.
  constexpr std::chrono::seconds kTimeout(15);
  v4l2::Capture capture(path == v4l2::kAutoDevice ? v4l2::auto_camera(stream, std::nullopt, warn).path : path,
                        {stream}, std::nullopt);
  if (reader.read_camera(capture, kTimeout, termination())) return;
  throw Error(
      Error::Kind::Io,
      cat("No frame for ", kTimeout.count(), " s. ",
          reader.has_had_data() ? reader.stream().why_no_frames()
                                : "Check the module's power and cable, and that its video output is on."));
}

void Input::read(const FrameHandler& handler, const std::function<Nanoseconds()>& next_wanted) const {
  if (kind != InputKind::Recording) return read_capture(handler);
  const Interrupt& interrupt = termination();
  RecordingReader reader(path, recording, warn);
  while (const InputFrame* frame = reader.read(next_wanted(), interrupt)) {
    if (!handler(*frame)) return;
  }
}

}  // namespace thermal::tool
