// SPDX-License-Identifier: LGPL-2.1-or-later
#include "capture/graph/kernel_graph.hpp"

#include <fcntl.h>
#include <linux/media.h>
#include <linux/v4l2-subdev.h>
#include <sys/sysmacros.h>

#include <algorithm>
#include <array>
#include <filesystem>

#include "base/devices.hpp"
#include "base/text.hpp"

namespace thermal::media {
namespace {

struct Topology {
  std::vector<media_v2_entity> entities;
  std::vector<media_v2_interface> interfaces;
  std::vector<media_v2_pad> pads;
  std::vector<media_v2_link> links;
};

template <class Item>
uint64_t room_for(std::vector<Item>& items, uint32_t count) {
  items.resize(count);
  return reinterpret_cast<uintptr_t>(items.data());
}

std::optional<Topology> read_topology(const Descriptor& file) {
  // Retry, because a driver that is still loading can change the graph between the two ioctls.
  for (int attempt = 0; attempt < 5; ++attempt) {
    media_v2_topology raw{};
    if (file.control(MEDIA_IOC_G_TOPOLOGY, &raw) != 0) break;
    const uint64_t version = raw.topology_version;
    Topology topology;
    raw.ptr_entities = room_for(topology.entities, raw.num_entities);
    raw.ptr_interfaces = room_for(topology.interfaces, raw.num_interfaces);
    raw.ptr_pads = room_for(topology.pads, raw.num_pads);
    raw.ptr_links = room_for(topology.links, raw.num_links);
    if (file.control(MEDIA_IOC_G_TOPOLOGY, &raw) == 0 && raw.topology_version == version) return topology;
  }
  return std::nullopt;
}

std::string device_file(const media_v2_interface& interface) {
  std::error_code error;
  const auto folder = std::filesystem::read_symlink(
      cat("/sys/dev/char/", uint32_t{interface.devnode.major}, ":", uint32_t{interface.devnode.minor}),
      error);
  return error ? "" : "/dev/" + folder.filename().string();
}

Descriptor open_device(const std::string& path) {
  return Descriptor(open(path.c_str(), O_RDWR | O_NONBLOCK | O_CLOEXEC | O_NOCTTY));
}

uint32_t whence(Which which) {
  return which == Which::Trial ? V4L2_SUBDEV_FORMAT_TRY : V4L2_SUBDEV_FORMAT_ACTIVE;
}

PadFormat from_driver(const v4l2_mbus_framefmt& raw) {
  return {raw.code, raw.width, raw.height,
          raw.field == V4L2_FIELD_ANY ? uint32_t{V4L2_FIELD_NONE} : raw.field, raw.colorspace};
}

}  // namespace

std::vector<std::unique_ptr<KernelGraph>> KernelGraph::all() {
  std::vector<std::unique_ptr<KernelGraph>> graphs;
  for (const std::string& path : numbered_devices("media")) {
    auto graph = std::make_unique<KernelGraph>();
    if (graph->read(path)) graphs.push_back(std::move(graph));
  }
  return graphs;
}

bool KernelGraph::read(const std::string& path) {
  file_ = open_device(path);
  const auto topology = read_topology(file_);
  if (!topology) return false;

  // Entities, interfaces and pads share one range of ids.
  std::map<uint32_t, size_t> entity_of;
  for (const media_v2_entity& raw : topology->entities) {
    entity_of[raw.id] = entities_.size();
    entity_ids_.push_back(raw.id);
    entities_.push_back({printable(std::string(raw.name, std::ranges::find(raw.name, 0))), raw.function});
  }
  std::map<uint32_t, Pad> pad_of;
  for (const media_v2_pad& raw : topology->pads) {
    Entity& owner = entities_.at(entity_of[raw.entity_id]);
    // Kernels before 4.19 give no index, but list an entity's pads in order.
    const auto index = static_cast<uint32_t>(owner.sinks.size() + owner.sources.size());
    ((raw.flags & MEDIA_PAD_FL_SINK) != 0 ? owner.sinks : owner.sources).push_back(index);
    pad_of[raw.id] = {entity_of[raw.entity_id], index};
  }
  std::map<uint32_t, media_v2_interface> interface_of;
  for (const media_v2_interface& raw : topology->interfaces) interface_of[raw.id] = raw;

  for (const media_v2_link& raw : topology->links) {
    const uint32_t from = raw.source_id;
    const uint32_t to = raw.sink_id;
    if (pad_of.contains(from) && pad_of.contains(to)) {
      links_.push_back({pad_of[from], pad_of[to], (raw.flags & MEDIA_LNK_FL_ENABLED) != 0,
                        (raw.flags & MEDIA_LNK_FL_IMMUTABLE) != 0});
      link_flags_.push_back(raw.flags);
    } else if (interface_of.contains(from) && entity_of.contains(to)) {
      const media_v2_interface& interface = interface_of[from];
      Entity& owner = entities_.at(entity_of[to]);
      const bool is_node = interface.intf_type == MEDIA_INTF_T_V4L_VIDEO;
      if (!is_node && interface.intf_type != MEDIA_INTF_T_V4L_SUBDEV) continue;
      owner.is_node = is_node;
      owner.device = device_file(interface);
      if (is_node) nodes_[makedev(interface.devnode.major, interface.devnode.minor)] = entity_of[to];
    }
  }
  return true;
}

std::optional<size_t> KernelGraph::find_node(dev_t number) const {
  const auto found = nodes_.find(number);
  return found != nodes_.end() ? std::optional(found->second) : std::nullopt;
}

int KernelGraph::switch_link(const Link& link, bool enabled) {
  const auto describe = [&](Pad pad) {
    return media_pad_desc{entity_ids_.at(pad.entity), static_cast<uint16_t>(pad.index)};
  };
  const uint32_t flags = link_flags_.at(std::ranges::find(links_, link) - links_.begin());
  media_link_desc raw{describe(link.source), describe(link.sink),
                      (flags & ~MEDIA_LNK_FL_ENABLED) | (enabled ? MEDIA_LNK_FL_ENABLED : 0)};
  return file_.control(MEDIA_IOC_SETUP_LINK, &raw);
}

int KernelGraph::call(Pad pad, unsigned long request, void* argument) {
  if (entity(pad).is_node || entity(pad).device.empty()) return ENOTTY;
  Descriptor& file = subdevices_[pad.entity];
  if (!file) file = open_device(entity(pad).device);
  return file ? file.control(request, argument) : ENOTTY;
}

std::optional<PadFormat> KernelGraph::format(Pad pad, Which which) {
  v4l2_subdev_format raw{whence(which), pad.index};
  return call(pad, VIDIOC_SUBDEV_G_FMT, &raw) == 0 ? std::optional(from_driver(raw.format)) : std::nullopt;
}

int KernelGraph::set_format(Pad pad, Which which, PadFormat& format) {
  v4l2_subdev_format raw{
      whence(which), pad.index, {format.width, format.height, format.code, format.field, format.colorspace}};
  const int error = call(pad, VIDIOC_SUBDEV_S_FMT, &raw);
  if (error == 0) format = from_driver(raw.format);
  return error;
}

std::optional<Rect> KernelGraph::selection(Pad pad, uint32_t target) {
  // Rockchip's CSI-2 host answers with 640x480 until it has been asked for the bounds.
  v4l2_subdev_selection bounds{V4L2_SUBDEV_FORMAT_ACTIVE, pad.index, V4L2_SEL_TGT_CROP_BOUNDS};
  call(pad, VIDIOC_SUBDEV_G_SELECTION, &bounds);
  v4l2_subdev_selection raw{V4L2_SUBDEV_FORMAT_ACTIVE, pad.index, target};
  // Some drivers answer for every pad and target, with an empty rectangle where they have none.
  if (call(pad, VIDIOC_SUBDEV_G_SELECTION, &raw) != 0 || raw.r.width == 0) return std::nullopt;
  return Rect{raw.r.left, raw.r.top, static_cast<int>(raw.r.width), static_cast<int>(raw.r.height)};
}

int KernelGraph::set_selection(Pad pad, uint32_t target, const Rect& area) {
  v4l2_subdev_selection raw{V4L2_SUBDEV_FORMAT_ACTIVE, pad.index, target};
  raw.r = {area.x, area.y, static_cast<uint32_t>(area.width), static_cast<uint32_t>(area.height)};
  return call(pad, VIDIOC_SUBDEV_S_SELECTION, &raw);
}

std::vector<uint32_t> KernelGraph::codes(Pad pad) {
  constexpr uint32_t kMost = 256;  // Some drivers ignore the index.
  std::vector<uint32_t> all;
  for (v4l2_subdev_mbus_code_enum raw{.pad = pad.index, .which = V4L2_SUBDEV_FORMAT_ACTIVE};
       raw.index < kMost && call(pad, VIDIOC_SUBDEV_ENUM_MBUS_CODE, &raw) == 0; ++raw.index) {
    all.push_back(raw.code);
  }
  return all;
}

std::optional<Rate> KernelGraph::rate(Pad pad) {
  v4l2_subdev_frame_interval raw{pad.index};
  if (call(pad, VIDIOC_SUBDEV_G_FRAME_INTERVAL, &raw) != 0) return std::nullopt;
  return Rate::of_period(raw.interval.numerator, raw.interval.denominator);
}

bool KernelGraph::is_in_use(const Entity& node) {
  const Descriptor file = open_device(node.device);
  if (!file) return errno == EBUSY;
  // REQBUFS with a count of 0 changes nothing, and fails with EBUSY if another descriptor owns buffers.
  return std::ranges::any_of(
      std::array{V4L2_BUF_TYPE_VIDEO_CAPTURE, V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE, V4L2_BUF_TYPE_META_CAPTURE},
      [&](uint32_t type) {
        v4l2_requestbuffers none{0, type, V4L2_MEMORY_MMAP};
        return file.control(VIDIOC_REQBUFS, &none) == EBUSY;
      });
}

}  // namespace thermal::media
