// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "capture/node.hpp"
#include "wire/recognition.hpp"

// Which format a node must have to deliver a module's bytes.
namespace thermal::v4l2 {

struct Config {
  StreamSettings stream;
  std::optional<uint32_t> fourcc;
  bool configure_graph = true;
  Log log;
  /// The layouts that `stream` allows.
  std::vector<Layout> layouts = candidates(stream);

  /// Whether the settings identify the module unambiguously.
  [[nodiscard]] bool names_module() const { return unambiguous(layouts, stream).has_value(); }
};

/// Describes a node's format for the decoder. Unset if the format does not pass bytes unchanged.
std::optional<Transport> transport_of(const NodeFormat& format);
/// Whether the format's buffers are exactly the frames of a layout that the config allows.
bool carries_frames(const NodeFormat& format, const Config& config);
/// Whether the format's buffers are large enough for such frames with sync codes and blanking.
bool may_carry_codes(const NodeFormat& format, const Config& config);

/// The layouts to try on a device, the best first. They are the variants of the config's first format, such
/// as PAL and NTSC, or 16-bit and 8-bit samples. Empty if the config identifies no module.
std::vector<Layout> forms_of_first_format(const Config& config, std::optional<bool> has_525_lines);
/// A format that the driver would grant for this layout. `refusal` gets what it offers in its place.
std::optional<NodeFormat> format_for(const Node& node, const Layout& layout, std::optional<uint32_t> fourcc,
                                     std::string* refusal = nullptr);
/// The height without telemetry, if the camera lists that too, and otherwise the format's own.
int picture_rows(const NodeFormat& format, const std::vector<NodeFormat>& listed);
/// A Lepton or Boson lists its size with and without telemetry. Picks the size with `rows` of telemetry.
NodeFormat with_telemetry(const NodeFormat& format, const std::vector<NodeFormat>& listed, int rows);
/// For format=y16 without a size: sets a 16-bit pixel format on the node, and keeps the node's size.
NodeFormat switch_to_words(Node& node, const Config& config);
/// Changes the node to a format for the config, and checks what was granted. Throws if there is none.
NodeFormat negotiate(Node& node, const Config& config);

}  // namespace thermal::v4l2
