// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "media/handles.hpp"
#include "stream/wire_stream.hpp"

// The caps between an input and the decoder.
namespace thermal {

Owned<GstCaps> caps_of(const TransportFormat& input);
/// Reads the caps that caps_of() makes, and those of raw video or Bayer. Anything else is a byte stream, and
/// gives nothing. Throws for a video format that does not keep the module's bytes.
std::optional<TransportFormat> parse_input_caps(const GstCaps* caps);
/// Answers a caps query on the decoder's sink pad: 16-bit grey alone. False if upstream does not offer that.
bool prefer_words(GstPad* pad, GstQuery* query);

}  // namespace thermal
