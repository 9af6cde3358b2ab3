// SPDX-License-Identifier: LGPL-2.1-or-later
#include <glib.h>

#include <algorithm>

#include "base/input_file.hpp"
#include "base/text.hpp"
#include "commands.hpp"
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

/// Quoted once for gst-launch's parser, and once for the shell.
std::string quoted_property(const std::string& name, const std::string& value) {
  const auto plain = [](char c) {
    return g_ascii_isalnum(c) || std::string_view("/._-+").find(c) != std::string_view::npos;
  };
  if (std::ranges::all_of(value, plain)) return name + "=" + value;
  std::string escaped;
  for (const char c : value) escaped += c == '"' || c == '\\' ? std::string{'\\', c} : std::string{c};
  g_autofree gchar* quoted = g_shell_quote(("\"" + escaped + "\"").c_str());
  return name + "=" + quoted;
}

std::string pipeline_for(const std::string& input, const Survey& survey, const StreamSettings& settings) {
  const Layout& layout = survey.layouts.front();
  std::string line = "gst-launch-1.0 thermalsrc name=t " + input;
  if (survey.layouts.size() == 1) line += " " + layout.properties();
  if (settings.sync != Sync::Auto) line += cat(" sync=", kSyncNames.at(static_cast<size_t>(settings.sync)));
  if (settings.stride != 0) line += cat(" stride=", settings.stride);
  if (settings.byte_swap) line += " byte-swap=true";
  if (settings.bit_shift != 0) line += cat(" bit-shift=", settings.bit_shift);
  const bool temperature = std::ranges::all_of(survey.layouts, &Layout::has_temperature);
  return line + (temperature ? " t.temperature ! thermalpalette" : " t.image") +
         " ! videoconvert ! autovideosink";
}

void report_layout(const Survey& survey, Report& report) {
  const Layout& layout = survey.layouts.front();
  report.add_text("model", layout.model != nullptr ? layout.model->name : "auto");
  report.add_text("format", name_of(layout.packing->format));
  report.add_text("sync", survey.embedded_sync ? "embedded" : "external");
  report.add_number("width", layout.width);
  report.add_number("height", layout.height);
  if (survey.layouts.size() > 1)
    report.add_text("then", list_properties({survey.layouts.begin() + 1, survey.layouts.end()}));
  if (!layout.has_temperature()) return;
  const auto [min, max] = std::ranges::minmax(survey.first_frame);
  const auto calibration = layout.calibration();
  const auto celsius = [&](uint16_t word) {
    return format_fixed(calibration->kelvin(word) - kZeroCelsius, 2);
  };
  report.add_text("first-frame", calibration ? cat(celsius(min), " to ", celsius(max), " C")
                                             : cat(min, " to ", max, " counts"));
}

void probe(const Arguments& arguments, Report& report) {
  const std::string& path = arguments.operands.front();
  const StreamSettings settings = stream_settings(arguments);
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
  const DecoderStats stats = decoder.stats();
  report.add_number("frames", static_cast<double>(stats.frames));
  report.add_number("dropped", static_cast<double>(stats.dropped));
  report.add_number("corrected", static_cast<double>(stats.corrected));
  report.add_number("resyncs", static_cast<double>(stats.resyncs));
  report.add_text("pipeline", pipeline_for(quoted_property("location", path), survey, settings));
}

}  // namespace

Command probe_command() {
  return {"probe",
          "FILE",
          "Say what a raw capture holds, how much is damaged, and how to play it",
          "A capture with sync codes needs no options. One without needs --model, and --format unless it is "
          "the model's first.\n",
          stream_options(),
          1,
          1,
          probe};
}

}  // namespace thermal::tool
