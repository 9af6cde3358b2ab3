// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "media/pipeline.hpp"

namespace thermal {

/// An H.264 encoder for the preview.
struct PreviewEncoder {
  /// Throws, with the package to install, if GStreamer lacks that encoder. Without a name, any will do.
  static void require(const std::string& name);
  /// A hardware encoder that works at this size, or else a software one. `picture` has a size and a rate.
  static PreviewEncoder choose(const GstVideoInfo& picture);

  /// Adds the encoder after `upstream`, with what a muxer needs after it. Returns the last element.
  GstElement* add_to(Pipeline& pipeline, GstElement* upstream, const GstVideoInfo& picture) const;

  std::string factory;
};

/// Makes the next frame a key frame.
void request_key_frame(FeedPad& feed);

}  // namespace thermal
