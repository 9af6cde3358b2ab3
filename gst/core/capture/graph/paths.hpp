// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "capture/graph/graph.hpp"

// Ways through a graph. Nothing here changes it.
namespace thermal::media {

/// Links from a source, such as a sensor, to a video node. Never empty.
using Path = std::vector<Link>;

/// Whether the entity belongs to this project's source driver.
bool is_thermal_source(const Entity& entity);
/// Every way to a node, whether enabled or not, the likeliest first.
std::vector<Path> paths_to(Graph& graph, size_t node);
/// The likeliest way to each node that has one, the most direct first.
std::vector<Path> all_paths(Graph& graph);
/// "'sensor' -> 'bridge' -> 'node'"
std::string text_of(const Graph& graph, const Path& path);

/// The enabled links that would block or starve the path. Some receivers wait for every node that is linked,
/// so with `idle_branches` these are all that no other source feeds.
std::vector<Link> links_in_the_way(const Graph& graph, const Path& path, bool idle_branches);
/// The other nodes whose streams would suffer if the path were changed and those links were cut.
std::vector<size_t> nodes_affected(Graph& graph, const Path& path, const std::vector<Link>& cut);

}  // namespace thermal::media
