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
  const std::optional<Layout>& plain_layout;  ///< The one taken for data without codes.
};

/// The advice, if the bytes have codes once another byte-swap or bit-shift is set.
std::optional<std::string> receiver_advice(ByteView bytes, const StreamSettings& settings);
/// What to check, if the temperatures of a frame without codes are no picture.
std::optional<std::string> misalignment_warning(const Layout& layout, const uint8_t* frame, size_t stride,
                                                StreamSettings settings);

/// Says what was seen and what to try.
std::string diagnose(const Evidence& evidence);

}  // namespace thermal
