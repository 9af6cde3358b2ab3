// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "formats/matroska.hpp"
#include "media/pipeline.hpp"

namespace thermal {

/// Runs GStreamer's decoder for a track on the caller's thread, one packet at a time.
class PacketDecoder {
 public:
  /// Throws if the decoder is not installed.
  explicit PacketDecoder(const matroska::Track& track);
  PacketDecoder(const PacketDecoder&) = delete;
  PacketDecoder& operator=(const PacketDecoder&) = delete;
  ~PacketDecoder() { gst_element_set_state(decoder_.get(), GST_STATE_NULL); }

  /// Null if the packet does not decode.
  Owned<GstBuffer> decode(ByteView packet);
  /// Of the last picture.
  [[nodiscard]] Owned<GstCaps> caps() const {
    return Owned<GstCaps>(gst_pad_get_current_caps(output_.get()));
  }

 private:
  Owned<GstElement> decoder_;
  Owned<GstPad> output_;
  std::optional<FeedPad> input_;
  Owned<GstBuffer> picture_;
  GstClockTime time_ = 0;
};

}  // namespace thermal
