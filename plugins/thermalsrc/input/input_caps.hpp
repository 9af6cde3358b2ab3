// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "common/handles.hpp"
#include "wire/recognition.hpp"

// The caps between an input and the decoder.
namespace thermal {

/// Those of an input whose buffers are frames.
struct InputCaps {
  Transport transport;
  size_t stride = 0;
  Rate rate;  ///< 0 if unknown.
  bool operator==(const InputCaps&) const = default;
};

Owned<GstCaps> caps_of(const InputCaps& input);
/// Reads those caps, raw video or Bayer. Anything else is a byte stream. Throws for converted video.
std::optional<InputCaps> parse_input_caps(const GstCaps* caps);

}  // namespace thermal
