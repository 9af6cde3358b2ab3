// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "thermalsrc/stream.hpp"

namespace thermal {

GstStaticPadTemplate* pad_template(Content content);

/// An element with the pads `sink`, `image` and `temperature`, which hands what reaches it to a Stream.
/// The reference is floating.
GstElement* make_decoder_element();
/// Only while the element is below PAUSED.
void set_decoder_stream(GstElement* decoder, Stream* stream);

}  // namespace thermal
