// SPDX-License-Identifier: LGPL-2.1-or-later
#include "probe/device.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "capture/pixel_formats.hpp"
#include "capture/route.hpp"
#include "probe/pipeline_text.hpp"

namespace thermal::tool {
namespace {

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
  const std::vector<Layout> possible = report_fits(fits, report);
  const v4l2::NodeFormat current = node.format();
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

}  // namespace

void report_node(const v4l2::Node& node, Report& report) {
  report.add_text("driver", node.driver());
  report.add_text("card", node.card());
  report.add_text("api", node.is_multiplanar() ? "multi-planar" : "single-planar");
  const v4l2::NodeFormat current = node.format();
  report.add_text("current", cat(current.text(), ", ", current.bytes_per_line, " bytes a row"));
  report_formats(node, report);
}

std::vector<Layout> report_use(v4l2::Node& node, const std::string& device, const StreamSettings& settings,
                               Report& report) {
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

}  // namespace thermal::tool
