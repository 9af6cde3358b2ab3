// SPDX-License-Identifier: LGPL-2.1-or-later

#include <algorithm>
#include <filesystem>

#include "base/error.hpp"
#include "base/input_file.hpp"
#include "base/text.hpp"
#include "commands.hpp"
#include "pipeline_text.hpp"
#include "stream_options.hpp"
#include "wire/decoder.hpp"

namespace thermal::tool {
namespace {

/// Notes the layouts of a stream, and the temperatures of its first frame.
class Survey : public FrameSink {
 public:
  FramePlanes begin_frame(const Layout& layout) override {
    if (!layouts.empty() || !layout.has_temperature()) return {};
    first_frame.resize(static_cast<size_t>(layout.width) * layout.height);
    return {{}, {reinterpret_cast<uint8_t*>(first_frame.data()), 2 * static_cast<ptrdiff_t>(layout.width)}};
  }

  void end_frame(const FrameInfo& frame) override {
    if (layouts.empty()) embedded_sync = frame.embedded_sync;
    if (std::ranges::find(layouts, frame.layout) == layouts.end()) layouts.push_back(frame.layout);
  }

  std::vector<Layout> layouts;
  bool embedded_sync = false;
  std::vector<uint16_t> first_frame;
};

void report_layout(const Survey& survey, Report& report) {
  const Layout& layout = survey.layouts.front();
  report.add_text("model", layout.model != nullptr ? layout.model->name : "auto");
  report.add_text("format", name_of(layout.packing->format));
  report.add_text("sync", survey.embedded_sync ? "embedded" : "external");
  report.add_number("width", layout.width);
  report.add_number("height", layout.height);
  if (survey.layouts.size() > 1) {
    report.add_text("then", list_properties({survey.layouts.begin() + 1, survey.layouts.end()}));
  }
  if (!layout.has_temperature()) return;
  const auto [min, max] = std::ranges::minmax(survey.first_frame);
  const auto calibration = layout.calibration();
  const auto celsius = [&](uint16_t word) {
    return format_fixed(calibration->kelvin(word) - kZeroCelsius, 2);
  };
  report.add_text("first-frame", calibration ? cat(celsius(min), " to ", celsius(max), " C")
                                             : cat(min, " to ", max, " counts"));
}

/// Errors advise in thermalsrc's words, "model=c256", so those work here too.
Arguments with_properties_as_options(Arguments arguments) {
  for (size_t i = 1; i < arguments.operands.size(); ++i) {
    const auto parts = split(arguments.operands[i], "=");
    const std::vector<Option> known = stream_options();
    if (parts.size() != 2 || std::ranges::find(known, parts[0], &Option::name) == known.end()) {
      throw Error(Error::Kind::Settings,
                  cat("'", arguments.operands[i], "' is no option, and probe takes one file. See --help."));
    }
    if (parts[1] != "false") arguments.options[std::string(parts[0])] = parts[1];
  }
  return arguments;
}

void probe(const Arguments& arguments, Report& report) {
  const std::string& path = arguments.operands.front();
  const StreamSettings settings = stream_settings(with_properties_as_options(arguments));
  if (std::error_code ignored; std::filesystem::is_character_file(path, ignored)) {
    return probe_device(path, settings, report);
  }
  InputFile file(path);
  Survey survey;
  Decoder decoder(settings, survey);
  if (file.length()) decoder.set_length(*file.length());

  // A FIFO may never end.
  constexpr uint64_t kFramesOfFifo = 100;
  const Interrupt never;
  Bytes piece(124 << 10);
  while (file.length() || decoder.stats().frames < kFramesOfFifo) {
    const size_t count = file.read(piece, never).value_or(0);
    if (count == 0) break;
    decoder.feed(ByteView(piece).first(count));
  }
  decoder.finish();

  report_layout(survey, report);
  if (const auto doubt = decoder.take_doubt()) report.add_text("warning", *doubt);
  const DecoderStats stats = decoder.stats();
  report.add_number("frames", static_cast<double>(stats.frames));
  report.add_number("dropped", static_cast<double>(stats.dropped));
  report.add_number("corrected", static_cast<double>(stats.corrected));
  report.add_number("resyncs", static_cast<double>(stats.resyncs));
  report.add_text("pipeline", viewing_command("location", path, survey.layouts, settings));
}

}  // namespace

Command probe_command() {
  return {"probe",
          "FILE|DEVICE",
          "Say what a raw capture holds or a V4L2 node offers, and how to play it",
          "A capture with sync codes needs no options. One without needs --model, and --format unless it is "
          "the model's first.\n",
          stream_options(),
          1,
          9,
          probe};
}

}  // namespace thermal::tool
