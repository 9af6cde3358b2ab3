// SPDX-License-Identifier: LGPL-2.1-or-later
#include "media/playback/packet_decoder.hpp"

namespace thermal {

PacketDecoder::PacketDecoder(const matroska::Track& track) {
  const bool is_ffv1 = track.codec == matroska::Codec::Ffv1;
  // Threads for whole frames would hold pictures back.
  decoder_ = make_element(is_ffv1 ? "avdec_ffv1" : "avdec_huffyuv", "thread-type=slice max-errors=-1");
  output_.reset(GST_PAD(gst_object_ref_sink(gst_pad_new("pictures", GST_PAD_SINK))));
  gst_pad_set_element_private(output_.get(), this);
  const GstPadChainFunction keep = [](GstPad* pad, GstObject* /*parent*/, GstBuffer* buffer) {
    static_cast<PacketDecoder*>(gst_pad_get_element_private(pad))->picture_.reset(buffer);
    return GST_FLOW_OK;
  };
  gst_pad_set_chain_function(output_.get(), keep);
  gst_pad_link_full(Owned<GstPad>(gst_element_get_static_pad(decoder_.get(), "src")).get(), output_.get(),
                    GST_PAD_LINK_CHECK_NOTHING);
  gst_pad_set_active(output_.get(), TRUE);
  gst_element_set_state(decoder_.get(), GST_STATE_PLAYING);

  // clang-format off
  const Owned<GstCaps> caps(gst_caps_new_simple(is_ffv1 ? "video/x-ffv" : "video/x-huffyuv",
      "width", G_TYPE_INT, static_cast<int>(track.width),
      "height", G_TYPE_INT, static_cast<int>(track.height),
      "framerate", GST_TYPE_FRACTION, 25, 1,
      nullptr));
  // clang-format on
  if (is_ffv1) gst_caps_set_simple(caps.get(), "ffvversion", G_TYPE_INT, 1, nullptr);
  if (!track.codec_data.empty()) {
    const Owned<GstBuffer> data(gst_buffer_new_memdup(track.codec_data.data(), track.codec_data.size()));
    gst_caps_set_simple(caps.get(), "codec_data", GST_TYPE_BUFFER, data.get(), nullptr);
  }
  input_.emplace(decoder_.get(), caps.get());
}

Owned<GstBuffer> PacketDecoder::decode(ByteView packet) {
  if (packet.empty()) return nullptr;
  Owned<GstBuffer> buffer(gst_buffer_new_memdup(packet.data(), packet.size()));
  // The file's own times may be damaged, and the decoder needs rising ones.
  GST_BUFFER_PTS(buffer.get()) = time_ += GST_SECOND / 25;
  input_->push(std::move(buffer));
  return std::move(picture_);
}

}  // namespace thermal
