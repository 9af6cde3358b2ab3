// SPDX-License-Identifier: LGPL-2.1-or-later

#include <glib.h>

#include <algorithm>
#include <filesystem>

#include "base/error.hpp"
#include "base/text.hpp"
#include "capture/cameras.hpp"
#include "capture/capture.hpp"
#include "capture/pixel_formats.hpp"
#include "capture/route.hpp"
#include "commands.hpp"
#include "common/input_options.hpp"
#include "formats/date.hpp"
#include "media/playback/recording_source.hpp"
#include "probe/stream_survey.hpp"

namespace thermal::tool {
namespace {

/// Once for gst-launch's parser, and once for the shell.
std::string quoted_twice(const std::string& value) {
  const auto plain = [](char c) {
    return g_ascii_isalnum(c) || std::string_view("/._-+,").find(c) != std::string_view::npos;
  };
  if (std::ranges::all_of(value, plain)) return value;
  std::string escaped;
  for (const char c : value) escaped += c == '"' || c == '\\' ? std::string{'\\', c} : std::string{c};
  g_autofree gchar* quoted = g_shell_quote(("\"" + escaped + "\"").c_str());
  return quoted;
}

/// A shell command that shows a stream. `input` is "location" or "device", and `layouts` are those that
/// the stream has over time.
std::string viewing_command(const std::string& input, const std::string& path,
                            const std::vector<Layout>& layouts, const StreamSettings& settings) {
  std::string line = cat("gst-launch-1.0 thermalsrc name=t ", input, "=", quoted_twice(path));
  if (layouts.size() == 1) line += " " + layouts.front().properties();
  if (settings.sync != Sync::Auto) line += cat(" sync=", kSyncNames.at(static_cast<size_t>(settings.sync)));
  if (settings.stride != 0) line += cat(" stride=", settings.stride);
  if (settings.byte_swap) line += " byte-swap=true";
  if (settings.bit_shift != 0) line += cat(" bit-shift=", settings.bit_shift);
  if (settings.header_bytes != 0) line += cat(" header-bytes=", settings.header_bytes);
  if (settings.trailer_bytes != 0) line += cat(" trailer-bytes=", settings.trailer_bytes);
  if (!settings.data_lines.empty()) line += " data-lines=" + quoted_twice(settings.data_lines);
  const bool temperature = std::ranges::all_of(layouts, &Layout::has_temperature);
  return line + (temperature ? " t.temperature ! thermalpalette" : " t.image") +
         " ! videoconvert ! autovideosink";
}

struct Fit {
  Layout layout;
  std::string as;
};

void report_formats(const v4l2::Node& node, Report& report) {
  std::vector<std::string> usable;
  std::vector<std::string> others;
  for (const uint32_t fourcc : node.fourccs()) {
    std::string line = v4l2::fourcc_name(fourcc);
    if (v4l2::find_pixel_format(fourcc) == nullptr) {
      others.push_back(line);
      continue;
    }
    for (const v4l2::NodeFormat& size : node.fixed_sizes(fourcc)) {
      line += cat(" ", size.width, "x", size.height);
    }
    usable.push_back(line);
  }
  report.add_list("formats", usable);
  report.add_text("unusable-formats", join(others));
}

std::vector<Layout> report_fits(const std::vector<Fit>& fits, Report& report) {
  std::vector<std::string> lines;
  std::vector<Layout> layouts;
  for (const Fit& fit : fits) {
    const std::string line = cat(fit.layout.properties(), " as ", fit.as);
    if (std::ranges::count(lines, line) == 0) lines.push_back(line);
    layouts.push_back(fit.layout);
  }
  report.add_list("fits", lines);
  return layouts;
}

std::vector<Layout> fits_of_node(const v4l2::Node& node, const StreamSettings& settings, Report& report) {
  const std::vector<Layout> layouts = candidates(settings);
  std::vector<Fit> fits;
  for (const Layout& layout : layouts) {
    if (const auto format = v4l2::format_for(node, layout, std::nullopt))
      fits.push_back({layout, format->text()});
  }
  std::vector<Layout> possible = report_fits(fits, report);
  const v4l2::NodeFormat current = node.format();
  // A USB camera's other formats are its picture, whatever their sizes fit.
  if (const auto camera = v4l2::usb_camera(node);
      camera && camera->model != nullptr && settings.model == camera->model)
    return possible;
  return v4l2::carries_frames(current, {settings})
             ? carried_by(layouts, *v4l2::transport_of(current), settings)
             : possible;
}

/// Such a node grants any format, so only its source tells what fits.
std::vector<Layout> fits_of_route(const v4l2::Route& route, const StreamSettings& settings, Report& report) {
  report.add_text("path", route.text());
  const auto rate = route.rate();
  report.add_text("source", route.source_format().text() +
                                (rate ? cat(" at ", rate->numerator, "/", rate->denominator) : ""));
  const std::vector<Layout> layouts = candidates(settings);
  std::vector<Fit> fits;
  if (const auto picture = route.picture()) {
    for (const Layout& layout : carried_by(layouts, *v4l2::transport_of(*picture), settings)) {
      if (v4l2::find_pixel_format(picture->fourcc)->keeps_all_of(layout)) {
        fits.push_back({layout, route.source_format().text()});
      }
    }
  }
  // A source that can be set is shown with one format for each model.
  const bool fits_as_it_is = !fits.empty();
  for (const Layout& layout : layouts) {
    const auto has_model = [&](const Fit& fit) { return fit.layout.model == layout.model; };
    if (fits_as_it_is || std::ranges::any_of(fits, has_model)) continue;
    const auto format = route.source_format_for(layout);
    if (format && format->text() != route.source_format().text()) {
      fits.push_back({layout, format->text() + ", once the source is set to it"});
    }
  }
  return report_fits(fits, report);
}

/// Reports the node's driver and formats. It changes nothing.
void report_node(const v4l2::Node& node, Report& report) {
  report.add_text("driver", node.driver());
  report.add_text("card", node.card());
  report.add_text("api", node.is_multiplanar() ? "multi-planar" : "single-planar");
  const v4l2::NodeFormat current = node.format();
  report.add_text("current", cat(current.text(), ", ", current.bytes_per_line, " bytes a row"));
  report_formats(node, report);
}

/// Reports the node's path, what fits it and a pipeline, in which `device` names it. Returns what fits.
/// It changes nothing.
std::vector<Layout> report_use(v4l2::Node& node, const std::string& device, StreamSettings settings,
                               Report& report) {
  if (const Model* model = v4l2::model_of(node, settings)) settings.model = model;
  const v4l2::Config config{settings};
  const auto route = v4l2::Route::of(node, config);
  std::vector<Layout> layouts =
      route ? fits_of_route(*route, settings, report) : fits_of_node(node, settings, report);
  if (layouts.empty()) {
    if (route) report.add_text("advice", route->misfit().what());
    return layouts;
  }
  report.add_text("pipeline", viewing_command("device", device, {layouts.front()}, settings));
  if (!unambiguous(layouts, settings)) {
    report.add_text("advice", "Several fit. Give the pipeline your module's model and format from the list.");
  }
  return layouts;
}

void report_stream(const StreamSurvey& survey, Report& report) {
  const Layout& layout = survey.layouts.front();
  report.add_text("model", layout.model != nullptr ? layout.model->name : "auto");
  report.add_text("format", name_of(layout.packing->format));
  report.add_text("sync", survey.first && survey.first->embedded_sync ? "embedded" : "external");
  report.add_number("width", layout.width);
  report.add_number("height", layout.height);
  if (survey.layouts.size() > 1)
    report.add_text("then", list_properties({survey.layouts.begin() + 1, survey.layouts.end()}));
  if (!survey.first_range.empty()) report.add_text("first-frame", survey.first_range);
  if (!survey.warnings.empty()) report.add_text("warning", join(survey.warnings, " "));
}

/// A module can take seven seconds or so to send its first picture.
constexpr std::chrono::seconds kTimeout(10);

/// Takes a frame as thermalsrc would, and throws if none comes.
void try_capture(const std::string& path, const StreamSettings& settings, bool decodes, Report& report) {
  v4l2::Capture capture(path, {settings}, std::nullopt);
  StreamSurvey survey;
  const Interrupt never;
  const bool any = decodes ? survey.read_camera(capture, settings, kTimeout)
                           : capture.next(Clock::now() + kTimeout, never).has_value();
  report.add_text("buffers", capture.has_cached_buffers() ? "cached" : "copied once");
  if (!any) {
    throw Error(Error::Kind::Io,
                cat("The receiver started, but no frames came within ", kTimeout.count(),
                    " s. Check the module's power and cable, that its video output is on and in this format, "
                    "and the lanes or sync polarities in the overlay."));
  }
  const Rate rate = capture.rate();
  report.add_text("rate", cat(rate.numerator, "/", rate.denominator));
  if (decodes) report_stream(survey, report);
}

/// Returns the problem, if there is one.
std::optional<std::string> probe_node(const std::string& path, const std::string& device, bool is_camera,
                                      const StreamSettings& settings, Report& report) {
  report.add_text("device", path);
  try {
    v4l2::Node node(path);
    report.add_text("card", node.card());
    const std::vector<Layout> fits = report_use(node, device, settings, report);
    // Where several fit, frames can be waited for, but not read.
    if (is_camera) try_capture(path, settings, fits.empty() || unambiguous(fits, settings), report);
    return std::nullopt;
  } catch (const Error& error) {
    report.add_text("problem", error.what());
    return error.what();
  }
}

/// Reports every receiver and thermal camera of this machine, and tries to get frames from the cameras.
/// Throws what is missing unless all of them work.
void probe_board(const StreamSettings& settings, Report& report) {
  const v4l2::Survey found = v4l2::survey();
  std::vector<Report> receivers;
  std::vector<std::string> problems;
  for (const v4l2::Camera& camera : found.cameras) {
    const std::string device = found.cameras.size() == 1 ? std::string(v4l2::kAutoDevice) : camera.path;
    if (const auto problem = probe_node(camera.path, device, true, settings, receivers.emplace_back())) {
      problems.push_back(cat(camera.path, ": ", *problem));
    }
  }
  // These may be ordinary cameras, so they are only looked at.
  for (const std::string& path : found.other_nodes)
    probe_node(path, path, false, settings, receivers.emplace_back());
  report.add_reports("receivers", receivers);
  if (found.cameras.empty()) throw v4l2::no_camera(found);
  if (!problems.empty()) throw Error(Error::Kind::Io, join(problems, " "));
}

void probe_recording(const std::string& path, Report& report) {
  StreamSurvey survey;
  RecordingSource recording(path, {}, survey);
  report.add_text("format", "recording");
  report.add_text("codec", recording.codec() == matroska::Codec::Ffv1 ? "ffv1" : "huffyuv");
  bool goes_on = true;
  while (goes_on && !survey.first) goes_on = recording.read();
  if (survey.first) {
    report.add_number("width", survey.layouts.back().width);
    report.add_number("height", survey.layouts.back().height);
    report.add_text("metadata-rows", recording.has_rows() ? "yes" : "no");
    report.add_text("first-frame", survey.first_range);
    if (const auto date = date_of(survey.first->utc)) report.add_text("time", iso_text(*date));
  }
  recording.check_rest();
  report.add_number(
      "seconds",
      std::chrono::duration<double>(std::chrono::round<Milliseconds>(*recording.duration())).count());
  if (!survey.warnings.empty()) report.add_text("warning", join(survey.warnings, " "));
  report.add_text("pipeline", cat("gst-launch-1.0 thermalsrc name=t location=", quoted_twice(path),
                                  " t.temperature ! thermalpalette ! videoconvert ! autovideosink"));
}

void probe_simulator(const std::string& device, const StreamSettings& settings, Report& report) {
  StreamSurvey survey;
  survey.read_simulator(settings);
  report_stream(survey, report);
  report.add_text("pipeline", viewing_command("device", device, survey.layouts, settings));
}

bool names_input(const std::string& operand) {
  std::error_code ignored;
  return operand.find('=') == std::string::npos || operand.find('/') != std::string::npos ||
         std::filesystem::exists(operand, ignored);
}

void probe(const Arguments& arguments, Report& report) {
  const bool has_input = !arguments.operands.empty() && names_input(arguments.operands.front());
  const StreamSettings settings =
      stream_settings(with_properties_as_options(arguments, has_input ? 1 : 0, stream_options()));
  if (!has_input || arguments.operands.front() == v4l2::kAutoDevice) return probe_board(settings, report);

  const std::string& path = arguments.operands.front();
  const InputKind kind = kind_of(path);
  if (kind == InputKind::Recording) return probe_recording(path, report);
  if (kind == InputKind::Simulator) return probe_simulator(path, settings, report);
  if (kind == InputKind::Node) {
    v4l2::Node node(path);
    report_node(node, report);
    report_use(node, path, settings, report);
    return;
  }
  StreamSurvey survey;
  survey.read_file(path, settings);
  report_stream(survey, report);
  const FrameCounts& stats = survey.counts;
  report.add_number("frames", static_cast<double>(stats.frames));
  report.add_number("dropped", static_cast<double>(stats.dropped));
  report.add_number("corrected", static_cast<double>(stats.corrected));
  report.add_number("resyncs", static_cast<double>(stats.resyncs));
  report.add_text("pipeline", viewing_command("location", path, survey.layouts, settings));
}

}  // namespace

Subcommand probe_command() {
  return {"probe",
          "[INPUT]",
          "Find the cameras, or say what an input holds, and how to play it",
          cat(kInputHelp,
              "Without an argument it shows each receiver, takes a frame from each thermal camera, and says "
              "what is "
              "missing.\nA capture with sync codes needs no options. One without needs --model, and --format "
              "unless "
              "it is the model's first.\n"),
          stream_options(),
          0,
          11,
          probe};
}

}  // namespace thermal::tool
