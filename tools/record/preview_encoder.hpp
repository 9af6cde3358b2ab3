// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "common/pipeline.hpp"

namespace thermal::tool {

/// An H.264 encoder for the preview.
struct PreviewEncoder {
  /// Throws, with the package to install, if GStreamer has none at all.
  static void require();
  /// A hardware encoder that works at this size, or else a software one. `picture` has a size and a rate.
  static PreviewEncoder choose(const GstVideoInfo& picture);

  /// Adds the encoder behind `upstream`, with what a muxer needs behind it. Returns the last element.
  GstElement* add_to(Pipeline& pipeline, GstElement* upstream) const;

  std::string factory;
};

/// Makes the next frame a key frame.
void request_key_frame(FeedPad& feed);

}  // namespace thermal::tool
