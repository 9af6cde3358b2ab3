// SPDX-License-Identifier: LGPL-2.1-or-later
#include "capture/graph/path_setup.hpp"

#include <algorithm>
#include <cerrno>

#include "base/descriptor.hpp"
#include "capture/graph/bus_codes.hpp"

namespace thermal::media {
namespace {

constexpr const char* kNotAllowed = ". Leave configure-graph on, or mend that with media-ctl.";
constexpr const char* kUseRawNode =
    ", which destroys temperatures. Use the receiver's raw node; "
    "'thermal-tool probe' names it.";

}  // namespace

PathSetup::PathSetup(Graph& graph, Path path, Terms terms)
    : graph_(graph),
      path_(std::move(path)),
      terms_(std::move(terms)),
      in_the_way_(links_in_the_way(graph_, path_, terms_.cuts_idle_branches)) {}

std::optional<PadFormat> PathSetup::set_source(PadFormat wanted) {
  const Pad source = path_.front().source;
  const std::string fault = cat(graph_.text(source), " is not set to ", wanted.text());
  if (!terms_.may_change) throw LinkMismatch(fault + kNotAllowed);
  prepare_change(fault);
  return set_format(source, wanted);
}

PadFormat PathSetup::connect() {
  // With configure-graph off, leave other branches enabled: the user may have set them up on purpose.
  if (terms_.may_change) {
    for (const Link& link : in_the_way_) switch_link(link, false);
  }
  for (const Link& link : path_) switch_link(link, true);

  PadFormat format = graph_.format(path_.front().source, Which::Active).value_or(PadFormat{});
  for (auto link = path_.begin(); link != path_.end(); ++link) {
    if (terms_.may_change) match_branches(link->source, format, 0);
    if (link + 1 == path_.end()) break;
    match_sink(*link, format);
    format = pass_through(link->sink, (link + 1)->source, format);
  }
  return format;
}

void PathSetup::switch_link(const Link& link, bool enabled) {
  if (std::ranges::find(graph_.links(), link)->enabled == enabled) return;
  const std::string name = cat("link ", graph_.text(link));
  prepare_change(cat("The ", name, enabled ? " is disabled" : " is in the way"));
  const int error = graph_.set_link(link, enabled);
  terms_.log(enabled ? "Enabling the " : "Disabling the ", name, ": ", system_message(error));
  check_not_busy(error, name);
  if (error != 0) {
    throw Error(Error::Kind::Io, cat("Cannot ", enabled ? "enable the " : "disable the ", name, ": ",
                                     system_message(error), ". See the kernel's log, and 'media-ctl -p'."));
  }
}

void PathSetup::match_sink(const Link& link, const PadFormat& given) {
  auto taken = graph_.format(link.sink, Which::Active);
  if (!taken || taken->takes(given)) return;
  const auto fault = [&] {
    return cat("The link ", graph_.text(link), " has ", given.text(), " at its start and ", taken->text(),
               " at its end");
  };
  if (!terms_.may_change) throw LinkMismatch(fault() + kNotAllowed);
  prepare_change(fault());
  taken = set_format(link.sink, given).value_or(*taken);
  if (taken->takes(given)) return;
  throw LinkMismatch(cat(fault(), ", and '", graph_.entity(link.sink).name,
                         "' takes nothing nearer. Declare the source with a bus code and a size that this "
                         "receiver has. ",
                         kBusCodeAdvice));
}

/// Sets the format on enabled side branches too, because the kernel validates their links as well.
void PathSetup::match_branches(Pad source, const PadFormat& given, size_t depth) {
  for (const Link& link : graph_.links()) {
    if (link.source != source || !link.enabled || depth > graph_.entities().size() ||
        std::ranges::find(path_, link) != path_.end()) {
      continue;
    }
    if (const auto taken = graph_.format(link.sink, Which::Active); taken && !taken->takes(given)) {
      prepare_change(cat("The branch ", graph_.text(link), " is not set to ", given.text()));
      set_format(link.sink, given);
    }
    for (const uint32_t index : graph_.entity(link.sink).sources) {
      const Pad next{link.sink.entity, index};
      if (const auto format = graph_.format(next, Which::Active)) match_branches(next, *format, depth + 1);
    }
  }
}

void PathSetup::undo_selection(Pad pad, uint32_t target, const PadFormat& whole) {
  const Rect all{0, 0, static_cast<int>(whole.width), static_cast<int>(whole.height)};
  const Rect area = graph_.selection(pad, target).value_or(all);
  if (area == all) return;
  const std::string fault = cat(graph_.text(pad), target == V4L2_SEL_TGT_CROP ? " crops " : " scales ",
                                whole.width, "x", whole.height, " to ", area.width, "x", area.height);
  prepare_change(fault);
  terms_.log("Undoing that ", fault);
  check_not_busy(graph_.set_selection(pad, target, all), graph_.text(pad));
  if (graph_.selection(pad, target) != all) refuse(fault + kUseRawNode);
}

PadFormat PathSetup::pass_through(Pad sink, Pad source, const PadFormat& taken) {
  // Reset the selections in pipeline order, because setting one resets those downstream of it.
  undo_selection(sink, V4L2_SEL_TGT_CROP, taken);
  undo_selection(sink, V4L2_SEL_TGT_COMPOSE, taken);
  undo_selection(source, V4L2_SEL_TGT_CROP, taken);

  PadFormat given = graph_.format(source, Which::Active).value_or(taken);
  const auto is_unchanged = [&] {
    const BusCode* code = find_bus_code(given.code);
    const bool widened = code != nullptr && code->samples == BusCode::Samples::Raw16;
    return given.same_size(taken) && (keeps_samples(taken.code, given.code) || (widened && terms_.may_widen));
  };
  const auto fault = [&] {
    return cat("'", graph_.entity(source).name, "' turns ", taken.text(), " into ", given.text());
  };
  if (is_unchanged()) return given;
  prepare_change(fault());
  given = set_format(source, taken).value_or(given);
  if (is_unchanged()) return given;
  // Raspberry Pi's rp1_cfe lets a source pad go to 16 bits, but not back. Setting the sink pad resets it.
  set_format(sink, taken);
  given = graph_.format(source, Which::Active).value_or(given);
  if (is_unchanged()) return given;
  refuse(fault() + kUseRawNode);
}

std::optional<PadFormat> PathSetup::set_format(Pad pad, PadFormat wanted) {
  PadFormat granted = wanted;
  const int error = graph_.set_format(pad, Which::Active, granted);
  terms_.log("Asked ", graph_.text(pad), " for ", wanted.text(), ": ",
             error == 0 ? "granted " + granted.text() : system_message(error));
  check_not_busy(error, graph_.text(pad));
  return error == 0 ? std::optional(granted) : std::nullopt;
}

void PathSetup::prepare_change(const std::string& fault) {
  if (!terms_.may_change) refuse(fault + kNotAllowed);
  if (others_are_idle_) return;
  // Not every driver refuses a change while it streams.
  for (const size_t index : nodes_affected(graph_, path_, in_the_way_)) {
    const Entity& node = graph_.entities()[index];
    if (!graph_.is_in_use(node)) continue;
    throw Error(Error::Kind::Busy, cat(fault, ", but another program streams through it to ", node.device,
                                       " ('", node.name, "'). Stop that program; 'fuser -v' names it."));
  }
  others_are_idle_ = true;
}

void PathSetup::check_not_busy(int error, const std::string& part) const {
  if (error != EBUSY) return;
  throw Error(Error::Kind::Busy, cat("Cannot change ", part,
                                     " while another program streams through it. Stop "
                                     "that program; 'fuser -v /dev/video*' names it."));
}

}  // namespace thermal::media
