// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "capture/graph/graph.hpp"

// Finds paths through a media graph. Nothing here changes the graph.
namespace thermal::media {

/// Links from a source, such as a sensor, to a video node. Never empty.
using Path = std::vector<Link>;

/// Whether the entity belongs to this project's source driver.
bool is_thermal_source(const Entity& entity);
/// Every path to a node, enabled or not, the likeliest first.
std::vector<Path> paths_to(Graph& graph, size_t node);
/// The likeliest path to each video node, the shortest first.
std::vector<Path> all_paths(Graph& graph);
/// "'sensor' -> 'bridge' -> 'node'"
std::string text_of(const Graph& graph, const Path& path);

/// The enabled links that conflict with the path. Some receivers wait for every linked node to stream, so
/// `idle_branches` adds all other enabled links that no other source feeds.
std::vector<Link> links_in_the_way(const Graph& graph, const Path& path, bool idle_branches);
/// The other video nodes whose streams would break if the path were changed and `cut` were disabled.
std::vector<size_t> nodes_affected(Graph& graph, const Path& path, const std::vector<Link>& cut);

}  // namespace thermal::media
