// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "base/error.hpp"
#include "base/log.hpp"
#include "capture/graph/paths.hpp"

namespace thermal::media {

/// A link has the wrong format. Streaming may still work if the receiver does not validate its links.
struct LinkMismatch : Error {
  explicit LinkMismatch(const std::string& text) : Error(Kind::Settings, text) {}
};

/// Configures a media path to pass the source's samples unchanged. It changes only what is wrong, and nothing
/// while another program streams from a part of the path. If it cannot or may not fix something, it throws an
/// Error that names the link or entity.
class PathSetup {
 public:
  struct Terms {
    bool may_change = true;
    bool cuts_idle_branches = true;
    Log log;
    bool may_widen = false;  ///< Accept samples widened to 16 bits, because the user has set bit-shift.
  };

  PathSetup(Graph& graph, Path path, Terms terms);

  /// Returns what the source granted, or nothing if it takes no format.
  std::optional<PadFormat> set_source(PadFormat wanted);
  /// Enables the links, propagates the source's format, and returns the format that reaches the node.
  PadFormat connect();

 private:
  void switch_link(const Link& link, bool enabled);
  void match_sink(const Link& link, const PadFormat& given);
  void match_branches(Pad source, const PadFormat& given, size_t depth);
  void undo_selection(Pad pad, uint32_t target, const PadFormat& whole);
  PadFormat pass_through(Pad sink, Pad source, const PadFormat& taken);
  std::optional<PadFormat> set_format(Pad pad, PadFormat wanted);
  /// Call before each change. Throws if changes are forbidden or the path is in use; `fault` is the reason
  /// for the change.
  void prepare_change(const std::string& fault);
  void check_not_busy(int error, const std::string& part) const;

  Graph& graph_;
  Path path_;
  Terms terms_;
  std::vector<Link> in_the_way_;
  bool others_are_idle_ = false;
};

}  // namespace thermal::media
