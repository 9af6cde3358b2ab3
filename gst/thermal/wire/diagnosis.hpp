// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <string>

#include "wire/frame_assembler.hpp"

namespace thermal {

/// What a decoder has seen of an input that gives no frames.
struct Evidence {
  const StreamSettings& settings;
  const std::vector<Layout>& layouts;
  const Sightings& sightings;
  bool saw_codes;
  uint64_t bytes;
  ByteView head;  ///< The first bytes.
  const std::optional<Transport>& transport;
  const std::optional<Layout>& plain_layout;  ///< The one taken for data without codes.
};

/// Says what was seen and what to try.
std::string diagnose(const Evidence& evidence);

}  // namespace thermal
