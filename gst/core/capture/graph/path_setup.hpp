// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "base/error.hpp"
#include "base/log.hpp"
#include "capture/graph/paths.hpp"

namespace thermal::media {

/// A link has the wrong format. Only a receiver that checks its links minds that.
struct LinkMismatch : Error {
  explicit LinkMismatch(const std::string& text) : Error(Kind::Settings, text) {}
};

/// Makes a path carry its source's samples unchanged. It changes only what is wrong, and nothing while
/// another program streams from a part of it. What it cannot or may not mend is an Error that names the link
/// or entity.
class PathSetup {
 public:
  struct Terms {
    bool may_change = true;
    bool cuts_idle_branches = true;
    Log log;
    bool may_widen = false;  ///< Samples may stay widened to 16 bits, since the user shifts them back.
  };

  PathSetup(Graph& graph, Path path, Terms terms);

  /// Returns what the source granted, or nothing if it takes no format.
  std::optional<PadFormat> set_source(PadFormat wanted);
  /// Switches the links, carries the source's format down, and returns what reaches the node.
  PadFormat connect();

 private:
  void switch_links();
  void switch_link(const Link& link, bool enabled);
  void match_sink(const Link& link, const PadFormat& given);
  void match_branches(Pad source, const PadFormat& given, size_t depth);
  void undo_selection(Pad pad, uint32_t target, const PadFormat& whole);
  PadFormat pass_through(Pad sink, Pad source, const PadFormat& taken);
  std::optional<PadFormat> set_format(Pad pad, PadFormat wanted);
  /// Comes before each change. `fault` says why it is needed.
  void prepare_change(const std::string& fault);
  void check_not_busy(int error, const std::string& part) const;

  Graph& graph_;
  Path path_;
  Terms terms_;
  std::vector<Link> in_the_way_;
  bool others_are_idle_ = false;
};

}  // namespace thermal::media
