// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "common/handles.hpp"
#include "wire/recognition.hpp"

// The caps between an input and the decoder.
namespace thermal {

/// An input whose buffers are frames.
struct Delivery {
  Transport transport;
  size_t stride = 0;
  Rate rate;  ///< 0 if unknown.
  bool operator==(const Delivery&) const = default;
};

Owned<GstCaps> caps_of(const Delivery& delivery);
/// Reads those caps, raw video or Bayer. Anything else is a byte stream. Throws for converted video.
std::optional<Delivery> delivery_of(const GstCaps* caps);

}  // namespace thermal
