// SPDX-License-Identifier: LGPL-2.1-or-later
#include "capture/cameras.hpp"

#include <algorithm>
#include <fstream>
#include <iterator>
#include <set>

#include "base/devices.hpp"
#include "base/text.hpp"
#include "capture/graph/kernel_graph.hpp"
#include "capture/route.hpp"

namespace thermal::v4l2 {
namespace {

namespace fs = std::filesystem;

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
  if (auto camera = node ? usb_camera(*node) : std::nullopt) found.cameras.push_back(std::move(*camera));
}

std::string property(const fs::path& node, const char* name) {
  std::ifstream file(node / name, std::ios::binary);
  return {std::istreambuf_iterator<char>(file), {}};
}

bool is_enabled(const fs::path& node) {
  const std::string status = property(node, "status");
  return status.empty() || status.starts_with("ok");
}

std::optional<fs::path> find_source(const fs::path& tree) {
  std::error_code error;
  for (fs::recursive_directory_iterator file(tree, error), end; file != end; file.increment(error)) {
    const fs::path node = file->path().parent_path();
    if (file->path().filename() == "compatible" &&
        property(node, "compatible").find("gst-thermal,source") != std::string::npos && is_enabled(node)) {
      return node;
    }
  }
  return std::nullopt;
}

/// Whether thermal-source is bound to this device tree node. Each bound device links to it as of_node.
bool is_bound(const fs::path& sysfs, const fs::path& node) {
  for (const char* bus : {"platform", "i2c"}) {
    std::error_code error;
    for (fs::directory_iterator file(sysfs / "bus" / bus / "drivers/thermal-source", error), end; file != end;
         file.increment(error)) {
      if (std::error_code absent; fs::equivalent(file->path() / "of_node", node, absent)) return true;
    }
  }
  return false;
}

}  // namespace

std::vector<Layout> usb_layouts(uint32_t id, const std::vector<NodeFormat>& sizes) {
  std::vector<Layout> layouts = all_layouts();
  std::erase_if(layouts, [&](const Layout& layout) {
    const bool is_listed = std::ranges::any_of(sizes, [&](const NodeFormat& size) {
      const auto transport = transport_of(size);
      return transport && !carried_by({layout}, *transport, {}).empty() &&
             (layout.packing->stacked || size.fourcc == V4L2_PIX_FMT_Y16);
    });
    // Cameras of many names send the stacked sizes, and no webcam does. A depth camera may have a Boson's.
    return !is_listed || !(layout.packing->stacked || std::ranges::count(layout.model->usb_ids, id) > 0);
  });
  const auto has_id = [&](const Layout& layout) { return std::ranges::count(layout.model->usb_ids, id) > 0; };
  if (std::ranges::any_of(layouts, has_id)) std::erase_if(layouts, std::not_fn(has_id));
  return layouts;
}

std::optional<Camera> usb_camera(const Node& node) {
  if (!node.is_usb()) return std::nullopt;
  std::vector<NodeFormat> sizes;
  for (const uint32_t fourcc : node.fourccs())
    std::ranges::copy(node.fixed_sizes(fourcc), std::back_inserter(sizes));
  const auto device = usb::Device::of_node(node.number());
  const uint32_t id = device ? device->id() : 0;
  const std::vector<Layout> layouts = usb_layouts(id, sizes);
  if (layouts.empty()) return std::nullopt;
  const Model* model = layouts.front().model;
  const bool is_certain = std::ranges::count(layouts, model, &Layout::model) == std::ssize(layouts) &&
                          (model->lookalike == nullptr || std::ranges::count(model->usb_ids, id) > 0);
  return Camera{node.path(), node.card(), node.bus(), layouts, is_certain ? model : nullptr, device};
}

const Model* model_of(const Node& node, const StreamSettings& settings) {
  const bool is_open = settings.model == nullptr &&
                       (settings.format == Format::Auto || settings.format == Format::Stacked) &&
                       settings.width == 0 && settings.height == 0 && settings.telemetry() == 0;
  const auto camera = is_open ? usb_camera(node) : std::nullopt;
  return camera && (settings.format == Format::Auto || camera->layouts.front().packing->stacked)
             ? camera->model
             : nullptr;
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

Camera auto_camera(const StreamSettings& settings, const std::optional<Camera>& before, const Warn& warn) {
  Survey found = survey();
  // Leaves the cameras that pass the test, if there are any.
  const auto prefer = [&](const auto& test) {
    return !before && std::ranges::any_of(found.cameras, test) &&
           std::erase_if(found.cameras, std::not_fn(test)) > 0;
  };
  prefer([&](const Camera& camera) {
    return settings.model != nullptr &&
           std::ranges::count(camera.layouts, settings.model, &Layout::model) > 0;
  });
  // Release 0.2 did not know the cameras that need their model, and its pipelines must keep their camera.
  const bool has_passed_over = prefer([](const Camera& camera) {
    return camera.layouts.empty() || !std::ranges::all_of(camera.layouts, &Layout::needs_model);
  });
  Camera camera = the_camera(found, before);
  if (has_passed_over)
    warn(cat("There are several thermal cameras, and ", camera.path, " (", camera.name,
             ") is taken. To choose, set model or device."));
  return camera;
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

std::string what_is_missing(const fs::path& sysfs) {
  const fs::path tree = sysfs / "firmware/devicetree/base";
  std::error_code error;
  if (!fs::exists(tree, error)) {
    return "Check the USB cable, and that the kernel's module uvcvideo is loaded. This machine has no device "
           "tree, so it has no other cameras. To try without a camera, use sim as the device.";
  }
  const auto source = find_source(tree);
  if (!source) {
    return "For a USB camera, check its cable. For a module on the board, the overlay is absent: install "
           "your board's overlay, and reboot.";
  }
  const std::string name = printable(source->filename().string());
  if (!fs::exists(sysfs / "module/thermal_source", error)) {
    return cat("The overlay declares '", name,
               "', but the source driver is not loaded. Run 'sudo modprobe thermal-source'; if that fails, "
               "install gst-thermal-dkms and this kernel's headers.");
  }
  if (!is_bound(sysfs, *source)) {
    return cat("The source driver has not accepted '", name,
               "'. 'sudo dmesg | grep thermal-source' says what to change in the overlay.");
  }
  return cat(
      "The source '", name,
      "' is ready, but no receiver has taken it. Check that the receiver's driver is loaded and that the "
      "overlay is your board's. On Rockchip, boot with initcall_blacklist=rkcif_clr_unready_dev.");
}

}  // namespace thermal::v4l2
