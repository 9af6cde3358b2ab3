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
  /// What `stream` allows.
  std::vector<Layout> layouts = candidates(stream);

  /// Whether the settings leave no doubt about the module.
  [[nodiscard]] bool names_module() const { return unambiguous(layouts, stream).has_value(); }
};

/// What the decoder is told of a format, if that passes bytes unchanged.
std::optional<Transport> transport_of(const NodeFormat& format);
/// Whether the format's buffers are exactly the frames of a layout that the config allows.
bool carries_frames(const NodeFormat& format, const Config& config);
/// Whether they are large enough to hold such frames with their codes and blanking.
bool may_carry_codes(const NodeFormat& format, const Config& config);

/// The layouts to set a device up for, the best first: the forms of the config's first format, such as PAL
/// and NTSC or words and bytes. None if the config names no module.
std::vector<Layout> forms_of_first_format(const Config& config, std::optional<bool> has_525_lines);
/// A format that the driver would grant for this layout. `refusal` gets what it offers in its place.
std::optional<NodeFormat> format_for(const Node& node, const Layout& layout, std::optional<uint32_t> fourcc,
                                     std::string* refusal = nullptr);
/// A Lepton or Boson lists its size with and without telemetry. This is the one that has so many rows of it.
NodeFormat with_telemetry(const NodeFormat& format, const std::vector<NodeFormat>& listed, int rows);
/// For y16 without a size: changes the node to a format that passes words, in the size that it has.
NodeFormat switch_to_words(Node& node, const Config& config);
/// Changes the node to a format for the config, and checks what was granted. Throws if there is none.
NodeFormat negotiate(Node& node, const Config& config);

}  // namespace thermal::v4l2
