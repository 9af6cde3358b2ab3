// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <memory>

#include "capture/graph/path_setup.hpp"
#include "capture/negotiation.hpp"

namespace thermal::v4l2 {

/// The media graph's path from a source, through the receiver's subdevices, to one capture node.
///
/// The set-up follows the links back to the source, and gives that the model's size if it can. It enables
/// the path, and disables links that share a pad with it. Then it carries the format down, and resets each
/// crop and scaler. An entity that still changes the size or the samples is refused. Only what is wrong is
/// changed.
class Route {
 public:
  /// Null if the node has no graph, or its source tells no format, as with a USB camera.
  static std::unique_ptr<Route> of(Node& node, const Config& config);
  Route(Node& node, const Config& config, std::unique_ptr<media::Graph> graph, media::Path path);

  [[nodiscard]] std::string text() const { return text_of(*graph_, path_); }
  [[nodiscard]] const media::Entity& source() const { return graph_->entity(path_.front().source); }
  [[nodiscard]] media::PadFormat source_format() const;
  [[nodiscard]] std::optional<Rate> rate() const { return graph_->rate(path_.front().source); }
  /// The node format that matches the source's format. Unset if no pixel format preserves its bytes.
  [[nodiscard]] std::optional<NodeFormat> picture() const { return in_memory(source_format()); }
  /// The same for the format on the last link, which feeds the node.
  [[nodiscard]] std::optional<NodeFormat> last_picture() const;
  /// A format that the source would grant for the layout, and that the node has. Nothing changes.
  [[nodiscard]] std::optional<media::PadFormat> source_format_for(const Layout& layout) const;

  /// Sets the source to the size of the config's first format. False if it accepts no variant of it.
  bool resize_source();
  /// Sets the path and the node up for the source's format. Fields are described as the source sends them.
  NodeFormat connect();
  /// Whether the source's bus code goes with that format of the node.
  [[nodiscard]] bool has_code_for(uint32_t fourcc) const;
  /// Whether the source's frames have the same row length and number of rows as `format`.
  [[nodiscard]] bool has_size_of(const NodeFormat& format) const;
  /// The source's YUV byte order, if the receiver swaps it to produce `format`. The i.MX ISI converts UYVY to
  /// YUYV, which swaps the two bytes of each temperature.
  [[nodiscard]] std::optional<SampleFormat> order_before_swap(const NodeFormat& format) const;
  /// The error that says why the source's format does not fit the settings, and what to do.
  [[nodiscard]] media::LinkMismatch misfit() const;
  /// Why the node would not start in that format.
  [[nodiscard]] Error start_failure(const NodeFormat& format, int error) const;

 private:
  [[nodiscard]] std::optional<NodeFormat> in_memory(const media::PadFormat& format) const;
  /// The node's formats that keep the bytes of a bus code.
  [[nodiscard]] std::vector<uint32_t> fourccs_for(uint32_t code) const;

  Node& node_;
  const Config& config_;
  std::unique_ptr<media::Graph> graph_;
  media::Path path_;
  media::PathSetup setup_;
};

}  // namespace thermal::v4l2
