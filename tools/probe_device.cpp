// SPDX-License-Identifier: LGPL-2.1-or-later
#include "base/text.hpp"
#include "capture/carriers.hpp"
#include "capture/negotiation.hpp"
#include "commands.hpp"
#include "pipeline_text.hpp"

namespace thermal::tool {

void probe_device(const std::string& path, const StreamSettings& settings, Report& report) {
  const v4l2::Node node(path);
  const v4l2::NodeFormat current = node.format();
  report.add_text("driver", node.driver());
  report.add_text("card", node.card());
  report.add_text("api", node.is_multiplanar() ? "multi-planar" : "single-planar");
  report.add_text("current", cat(current.text(), ", ", current.bytes_per_line, " bytes a row"));

  std::vector<std::string> usable;
  std::vector<std::string> others;
  for (const uint32_t fourcc : node.fourccs()) {
    std::string line = v4l2::fourcc_name(fourcc);
    if (v4l2::find_carrier(fourcc) == nullptr) {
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

  const std::vector<Layout> layouts = candidates(settings);
  std::vector<std::string> lines;
  std::vector<Layout> possible;
  for (const Layout& layout : layouts) {
    const auto format = v4l2::format_for(node, layout, std::nullopt);
    if (!format) continue;
    lines.push_back(cat(layout.properties(), " as ", format->text()));
    possible.push_back(layout);
  }
  report.add_list("fits", lines);

  if (v4l2::carries_frames(current, {settings})) {
    possible = carried_by(layouts, *v4l2::transport_of(current), settings);
  }
  if (const auto layout = beyond_doubt(possible, settings)) {
    report.add_text("pipeline", viewing_command("device", path, {*layout}, settings));
  }
}

}  // namespace thermal::tool
