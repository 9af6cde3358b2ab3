// SPDX-License-Identifier: LGPL-2.1-or-later
#include "capture/graph/paths.hpp"

#include <linux/media.h>

#include <algorithm>
#include <set>
#include <tuple>

#include "base/text.hpp"

namespace thermal::media {
namespace {

bool is_source(const Entity& entity) {
  return !entity.is_node &&
         (entity.sinks.empty() || entity.function == MEDIA_ENT_F_CAM_SENSOR ||
          entity.function == MEDIA_ENT_F_ATV_DECODER || entity.function == MEDIA_ENT_F_DV_DECODER);
}

template <class Range, class Item>
bool contains(const Range& range, const Item& item) {
  return std::ranges::find(range, item) != range.end();
}

bool passes(const Path& path, size_t entity) {
  return std::ranges::any_of(
      path, [&](const Link& link) { return link.source.entity == entity || link.sink.entity == entity; });
}

/// The sink pads that are routed to this source pad. Most kernels are built without the routing API, so we
/// set a TRY format on each sink pad and see whether it propagates to the source pad.
std::vector<uint32_t> sinks_feeding(Graph& graph, Pad source) {
  const std::vector<uint32_t>& sinks = graph.entity(source).sinks;
  if (sinks.size() < 2) return sinks;
  std::vector<uint32_t> feeding;
  for (const uint32_t index : sinks) {
    const Pad sink{source.entity, index};
    const auto before = graph.format(source, Which::Trial);
    auto trial = graph.format(sink, Which::Trial);
    if (!before || !trial) continue;
    trial->width = before->width == 512 ? 768 : 512;
    if (graph.set_format(sink, Which::Trial, *trial) != 0) continue;
    if (graph.format(source, Which::Trial).value_or(*before).width != before->width) feeding.push_back(index);
  }
  return feeding.empty() ? sinks : feeding;
}

/// Walks upstream from `sink`, and adds each path from a source that ends with the links in `tail`.
void extend(Graph& graph, Pad sink, const Path& tail, std::vector<Path>& paths) {
  for (const Link& link : graph.links()) {
    if (link.sink != sink || (link.immutable && !link.enabled) || passes(tail, link.source.entity)) continue;
    Path path{link};
    path.insert(path.end(), tail.begin(), tail.end());
    if (is_source(graph.entity(link.source))) {
      paths.push_back(path);
      continue;
    }
    for (const uint32_t index : sinks_feeding(graph, link.source)) {
      extend(graph, {link.source.entity, index}, path, paths);
    }
  }
}

auto disabled_links(const Path& path) {
  return std::ranges::count(path, false, &Link::enabled);
}

/// Whether a source other than `own` reaches the entity over enabled links.
bool is_fed_by_another(const Graph& graph, size_t entity, size_t own) {
  std::set<size_t> seen;
  for (std::vector<size_t> open{entity}; !open.empty();) {
    const size_t next = open.back();
    open.pop_back();
    if (!seen.insert(next).second) continue;
    if (next != own && is_source(graph.entities()[next])) return true;
    for (const Link& link : graph.links()) {
      if (link.enabled && link.sink.entity == next) open.push_back(link.source.entity);
    }
  }
  return false;
}

}  // namespace

bool is_thermal_source(const Entity& entity) {
  return entity.name.starts_with("thermal-source");
}

std::vector<Path> paths_to(Graph& graph, size_t node) {
  std::vector<Path> paths;
  for (const uint32_t index : graph.entities().at(node).sinks) extend(graph, {node, index}, {}, paths);
  std::ranges::stable_sort(paths, {}, [&](const Path& path) {
    return std::tuple(!is_thermal_source(graph.entity(path.front().source)), disabled_links(path),
                      path.size());
  });
  return paths;
}

std::vector<Path> all_paths(Graph& graph) {
  std::vector<Path> paths;
  for (size_t node = 0; node < graph.entities().size(); ++node) {
    if (!graph.entities()[node].is_node) continue;
    if (auto own = paths_to(graph, node); !own.empty()) paths.push_back(std::move(own.front()));
  }
  // Longer paths go through an ISP. The sort is stable because drivers register their main node first.
  std::ranges::stable_sort(paths, {}, &Path::size);
  return paths;
}

std::string text_of(const Graph& graph, const Path& path) {
  std::string text = cat("'", graph.entity(path.front().source).name, "'");
  for (const Link& link : path) text += cat(" -> '", graph.entity(link.sink).name, "'");
  return text;
}

std::vector<Link> links_in_the_way(const Graph& graph, const Path& path, bool idle_branches) {
  const auto collides = [&](const Link& link, const Link& own) {
    const bool same_switch = link.sink.entity == own.sink.entity &&
                             graph.entity(own.sink).function == MEDIA_ENT_F_VID_MUX &&
                             graph.entity(own.sink).sources.size() == 1;
    return link.source == own.source || link.sink == own.sink || same_switch;
  };
  std::vector<Link> found;
  for (const Link& link : graph.links()) {
    if (!link.enabled || link.immutable || contains(path, link)) continue;
    if (std::ranges::any_of(path, [&](const Link& own) { return collides(link, own); }) ||
        (idle_branches && !is_fed_by_another(graph, link.sink.entity, path.front().source.entity))) {
      found.push_back(link);
    }
  }
  return found;
}

std::vector<size_t> nodes_affected(Graph& graph, const Path& path, const std::vector<Link>& cut) {
  const auto touches = [&](const Link& link) {
    return contains(cut, link) || link.source.entity == path.front().source.entity ||
           std::ranges::any_of(path, [&](const Link& own) { return own.source == link.source; });
  };
  const auto suffers = [&](const Path& other) {
    return disabled_links(other) == 0 && std::ranges::any_of(other, touches);
  };
  std::vector<size_t> nodes;
  for (size_t node = 0; node < graph.entities().size(); ++node) {
    if (graph.entities()[node].is_node && node != path.back().sink.entity &&
        std::ranges::any_of(paths_to(graph, node), suffers)) {
      nodes.push_back(node);
    }
  }
  return nodes;
}

}  // namespace thermal::media
