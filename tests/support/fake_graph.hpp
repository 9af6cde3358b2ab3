// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <linux/media-bus-format.h>
#include <linux/media.h>

#include <algorithm>
#include <cerrno>
#include <map>
#include <set>

#include "capture/graph/graph.hpp"

namespace thermal::test {

/// A media graph for receivers whose drivers cannot be run here. Like many drivers, it refuses nothing while
/// it streams.
class FakeGraph : public media::Graph {
 public:
  using Pad = media::Pad;
  using PadFormat = media::PadFormat;
  enum State { kOff, kOn, kFixed };

  /// Sink pads come first. `routes` gives, for each of them, the source pads that take its format.
  size_t add(const std::string& name, const std::vector<std::vector<uint32_t>>& routes, uint32_t sources,
             uint32_t function = MEDIA_ENT_F_VID_IF_BRIDGE) {
    media::Entity& added = entities_.emplace_back(media::Entity{name, function, false, "/dev/" + name});
    for (uint32_t index = 0; index < routes.size() + sources; ++index) {
      (index < routes.size() ? added.sinks : added.sources).push_back(index);
    }
    routes_.push_back(routes);
    return entities_.size() - 1;
  }

  size_t add_source(const std::string& name, PadFormat format, uint32_t pads = 1) {
    const size_t index = add(name, {}, pads, MEDIA_ENT_F_CAM_SENSOR);
    formats_[{media::Which::Active, index, 0}] = format;
    return index;
  }

  size_t add_node(const std::string& name, bool captures = true) {
    const size_t index = captures ? add(name, {{}}, 0) : add(name, {}, 1);
    entities_.back().is_node = true;
    return index;
  }

  void link(Pad source, Pad sink, State state) {
    links_.push_back({source, sink, state != kOff, state == kFixed});
  }

  std::optional<PadFormat> format(Pad pad, media::Which which) override {
    if (entity(pad).is_node) return std::nullopt;
    const PadFormat at_boot{0x3007, 640, 480};
    return formats_.try_emplace({which, pad.entity, pad.index}, at_boot).first->second;
  }

  int set_format(Pad pad, media::Which which, PadFormat& wanted) override {
    if (which == media::Which::Active) changes.push_back("set " + text(pad));
    const bool is_source = pad.index >= routes_[pad.entity].size();
    if (is_source && stubborn.contains(pad.entity)) wanted = *format(pad, which);
    if (is_source && only_widens.contains(pad.entity)) wanted = widen(pad, which, wanted.code);
    formats_[{which, pad.entity, pad.index}] = wanted;
    if (is_source || stubborn.contains(pad.entity)) return 0;
    if (only_widens.contains(pad.entity)) wanted.field = V4L2_FIELD_NONE;
    for (const uint32_t source : routes_[pad.entity][pad.index])
      formats_[{which, pad.entity, source}] = wanted;
    return 0;
  }

  std::optional<Rect> selection(Pad pad, uint32_t target) override {
    return fixed_crop && fixed_crop->first == pad && target == V4L2_SEL_TGT_CROP
               ? std::optional(fixed_crop->second)
               : std::nullopt;
  }
  int set_selection(Pad /*pad*/, uint32_t /*target*/, const Rect& /*area*/) override { return EINVAL; }
  std::vector<uint32_t> codes(Pad /*pad*/) override { return {}; }
  std::optional<Rate> rate(Pad /*pad*/) override { return std::nullopt; }
  bool is_in_use(const media::Entity& node) override { return streaming.contains(node.name); }

  std::vector<std::string> changes;
  std::set<std::string> streaming;
  std::set<size_t> stubborn;  ///< Entities whose output stays as it is.
  /// Entities that act like csi2 in Raspberry Pi's rp1_cfe. A source pad takes only the 16-bit form of its
  /// sink's code, and not that code itself. Its size follows the sink, and it is always progressive.
  std::set<size_t> only_widens;
  std::optional<std::pair<Pad, Rect>> fixed_crop;

  static constexpr uint32_t kY16 = 0x202e;  ///< MEDIA_BUS_FMT_Y16_1X16, which older headers lack.

 private:
  PadFormat widen(Pad source, media::Which which, uint32_t code) {
    const std::map<uint32_t, uint32_t> wide{{MEDIA_BUS_FMT_SRGGB8_1X8, MEDIA_BUS_FMT_SRGGB16_1X16},
                                            {MEDIA_BUS_FMT_Y14_1X14, kY16}};
    const auto sinks = static_cast<uint32_t>(routes_[source.entity].size());
    const auto allowed = wide.find(format({source.entity, source.index - sinks}, which)->code);
    PadFormat granted = *format(source, which);
    if (allowed != wide.end() && allowed->second == code) granted.code = code;
    return granted;
  }

  int switch_link(const media::Link& link, bool enabled) override {
    changes.push_back((enabled ? "enable " : "disable ") + text(link));
    return 0;
  }

  std::vector<std::vector<std::vector<uint32_t>>> routes_;
  std::map<std::tuple<media::Which, size_t, uint32_t>, PadFormat> formats_;
};

}  // namespace thermal::test
