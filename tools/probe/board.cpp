// SPDX-License-Identifier: LGPL-2.1-or-later
#include "probe/board.hpp"

#include "capture/cameras.hpp"
#include "capture/capture.hpp"
#include "probe/device.hpp"
#include "probe/stream_survey.hpp"

namespace thermal::tool {
namespace {

/// A module can take seven seconds or so to send its first picture.
constexpr std::chrono::seconds kTimeout(10);

/// Takes a frame as thermalsrc would, and throws if none comes.
void try_capture(const std::string& path, const StreamSettings& settings, bool decodes, Report& report) {
  v4l2::Capture capture(path, {settings}, std::nullopt);
  StreamSurvey survey(settings, 1, UINT64_MAX);
  const Interrupt never;
  const bool any =
      decodes ? survey.reader().read_camera(capture, kTimeout, never) || survey.reader().has_had_data()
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
  if (decodes) survey.add_to(report);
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

}  // namespace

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

}  // namespace thermal::tool
