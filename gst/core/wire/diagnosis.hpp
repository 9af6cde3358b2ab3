// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <string>

#include "wire/frame_assembler.hpp"

namespace thermal {

/// What a decoder has seen of an input that gives no frames.
struct Evidence {
  const StreamSettings& settings;
  const std::vector<Layout>& layouts;
  const LineStats& line_stats;
  bool saw_codes;
  uint64_t bytes;
  ByteView head;  ///< The first bytes.
  const std::optional<Transport>& transport;
  const std::optional<Layout>& plain_layout;  ///< The layout assumed for data without sync codes.
};

/// If another byte-swap or bit-shift reveals sync codes in the bytes, returns advice to set it.
std::optional<std::string> receiver_advice(ByteView bytes, const StreamSettings& settings);
/// Returns a warning if the temperatures in a frame without sync codes look misaligned or implausible.
std::optional<std::string> misalignment_warning(const Layout& layout, const uint8_t* frame, size_t stride,
                                                StreamSettings settings);

/// Returns the error text for an input without frames: what was seen, and what to try.
std::string diagnose(const Evidence& evidence);

}  // namespace thermal
