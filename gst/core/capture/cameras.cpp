// SPDX-License-Identifier: LGPL-2.1-or-later
#include "capture/cameras.hpp"

#include <algorithm>
#include <set>

#include "base/devices.hpp"
#include "capture/board.hpp"
#include "capture/graph/kernel_graph.hpp"
#include "capture/route.hpp"

namespace thermal::v4l2 {
namespace {

/// Opens a node. Unset if it cannot be opened or is not a capture node.
std::optional<Node> try_node(const std::string& path, Survey& found) {
  try {
    return Node(path);
  } catch (const Error& error) {
    if (error.kind() == Error::Kind::Permission) found.forbidden.push_back(path);
    return std::nullopt;
  }
}

Camera camera_behind(Node& node, const media::Entity& source) {
  Camera camera{node.path(), cat(source.name, " on ", node.card()), node.bus()};
  const Config any{};
  const auto route = Route::of(node, any);
  if (const auto picture = route ? route->picture() : std::nullopt) {
    camera.layouts = carried_by(candidates({}), *transport_of(*picture), {});
  }
  return camera;
}

void survey_graph(media::Graph& graph, Survey& found) {
  std::set<size_t> served;
  for (const media::Path& path : all_paths(graph)) {
    const media::Entity& source = graph.entity(path.front().source);
    if (source.device.empty() && !is_thermal_source(source)) continue;
    if (served.contains(path.front().source.entity)) continue;
    auto node = try_node(graph.entity(path.back().sink).device, found);
    if (!node) continue;
    served.insert(path.front().source.entity);
    if (is_thermal_source(source)) {
      found.cameras.push_back(camera_behind(*node, source));
    } else {
      found.other_nodes.push_back(node->path());
    }
  }
}

void survey_usb(const std::string& path, Survey& found) {
  const auto node = try_node(path, found);
  if (!node || !node->is_usb()) return;
  std::vector<NodeFormat> sizes;
  for (const uint32_t fourcc : node->fourccs()) {
    std::ranges::copy(node->fixed_sizes(fourcc), std::back_inserter(sizes));
  }
  if (auto layouts = usb_layouts(sizes); !layouts.empty()) {
    found.cameras.push_back({path, node->card(), node->bus(), std::move(layouts)});
  }
}

}  // namespace

std::vector<Layout> usb_layouts(const std::vector<NodeFormat>& sizes) {
  std::vector<Layout> layouts;
  for (const NodeFormat& size : sizes) {
    const auto transport = transport_of(size);
    if (!transport) continue;
    std::ranges::copy_if(carried_by(candidates({}), *transport, {}), std::back_inserter(layouts),
                         [](const Layout& layout) { return layout.packing->stacked; });
  }
  return layouts;
}

Survey survey() {
  Survey found;
  for (const auto& graph : media::KernelGraph::all()) {
    try {
      survey_graph(*graph, found);
    } catch (const Error&) {
      continue;  // A driver is going away.
    }
  }
  for (const std::string& path : numbered_devices("video")) survey_usb(path, found);
  return found;
}

Camera the_camera(const Survey& found, const std::optional<Camera>& before) {
  std::vector<std::string> names;
  for (const Camera& camera : found.cameras) {
    if (before ? camera.name == before->name && camera.bus == before->bus : found.cameras.size() == 1)
      return camera;
    names.push_back(cat("device=", camera.path, " (", camera.name, ")"));
  }
  if (before) {
    throw Error(Error::Kind::NotFound, cat("The camera '", before->name, "' is gone from ", before->bus,
                                           ". Connect it there again, or restart the pipeline."));
  }
  if (names.empty()) throw no_camera(found);
  refuse(cat("There are several thermal cameras. Set one of: ", join(names), "."));
}

Error no_camera(const Survey& found) {
  if (!found.forbidden.empty()) {
    return {Error::Kind::Permission,
            cat("No thermal camera was found, but there is no permission to look at ", join(found.forbidden),
                ". Join the video group (sudo usermod -aG video $USER) and log in again.")};
  }
  const std::string others =
      found.other_nodes.empty()
          ? ""
          : cat(" For a module behind another driver, set model, and device to one of: ",
                join(found.other_nodes), ".");
  return {Error::Kind::NotFound, cat("No thermal camera was found. ", what_is_missing(), others)};
}

}  // namespace thermal::v4l2
