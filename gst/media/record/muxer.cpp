// SPDX-License-Identifier: LGPL-2.1-or-later
#include "media/record/muxer.hpp"

#include "base/text.hpp"
#include "formats/matroska.hpp"
#include "media/calibration_tags.hpp"
#include "media/input_plane.hpp"
#include "media/record/preview_encoder.hpp"
#include "stream/metadata_rows.hpp"

namespace thermal {
namespace {

/// splitmuxsink holds frames back until the preview's next key frame, so a kill loses up to this much.
constexpr Milliseconds kKeyFrameInterval(400);
constexpr int kMostFramesPerKeyFrame = 25;

const char* encoder_of(LosslessCodec codec) {
  return codec == LosslessCodec::Ffv1 ? "avenc_ffv1" : "avenc_ffvhuff";
}

std::string queue_of(int frames) {
  return cat("max-size-buffers=", frames, " max-size-bytes=0 max-size-time=0");
}

void link_to_request_pad(GstElement* from, GstElement* sink, const char* name) {
  const Owned<GstPad> pad(gst_element_request_pad_simple(sink, name));
  gst_pad_link(Owned<GstPad>(gst_element_get_static_pad(from, "src")).get(), pad.get());
}

GstPadProbeReturn mark_default_track(GstPad* /*pad*/, GstPadProbeInfo* info) {
  constexpr guint64 kLatestHeader = 256;
  GstBuffer* buffer = gst_pad_probe_info_get_buffer(info);
  if (GST_BUFFER_OFFSET(buffer) > kLatestHeader) return GST_PAD_PROBE_OK;
  info->data = buffer = gst_buffer_make_writable(buffer);
  matroska::keep_one_default_track(MappedBuffer(buffer, GST_MAP_READWRITE).bytes());
  return GST_PAD_PROBE_OK;
}

}  // namespace

void Muxer::require_elements(const MuxerSettings& settings) {
  for (const char* factory :
       {encoder_of(settings.codec), "capssetter", "matroskamux", "splitmuxsink", "queue"})
    require_element(factory);
  if (settings.has_preview) PreviewEncoder::require(settings.preview_encoder);
}

Muxer::Muxer(const MuxerSettings& settings, const GstVideoInfo& info,
             const std::optional<Calibration>& calibration, Listener& listener)
    : settings_(settings), info_(info), listener_(listener), next_split_(settings.split) {
  const auto take = [](GstBus* /*bus*/, GstMessage* message, gpointer data) {
    auto* self = static_cast<Muxer*>(data);
    const Owned<GstMessage> owned(message);
    self->listener_.take_message(message);
    const std::scoped_lock lock(self->mutex_);
    self->has_ended_ = self->has_ended_ || GST_MESSAGE_TYPE(message) == GST_MESSAGE_EOS;
    self->changed_.notify_all();
    return GST_BUS_DROP;
  };
  gst_bus_set_sync_handler(pipeline_.bus(), take, this, nullptr);
  add_sink();
  // write() does the waiting, since a queue could not give up on a disk that hangs.
  GstElement* queue = pipeline_.add(nullptr, "queue", queue_of(0));
  add_buffer_probe(queue, "src", [this](GstPad* /*pad*/, GstBuffer* /*buffer*/) {
    const std::scoped_lock lock(mutex_);
    --queued_;
    changed_.notify_all();
    return GST_PAD_PROBE_OK;
  });
  const bool has_two_tracks = settings.has_preview && is_grey16(info);
  GstElement* last = nullptr;
  if (has_two_tracks) {
    GstElement* tee = pipeline_.add(queue, "tee");
    // The preview is the first track, which players show.
    link_to_request_pad(add_preview(pipeline_.add(tee, "queue", queue_of(4))), sink_, "video");
    last = pipeline_.add(add_lossless(tee), "queue", queue_of(2 * kMostFramesPerKeyFrame));
  } else {
    last = settings.has_preview ? add_preview(queue) : add_lossless(queue);
  }
  link_to_request_pad(last, sink_, has_two_tracks ? "video_aux_%u" : "video");
  add_buffer_probe(last, "src", [this](GstPad* /*pad*/, GstBuffer* /*buffer*/) {
    listener_.frame_written();
    return GST_PAD_PROBE_OK;
  });

  pipeline_.play();
  feed_.emplace(queue, Owned<GstCaps>(gst_video_info_to_caps(&info_)).get());
  if (is_grey16(info)) {
    feed_->push(gst_event_new_tag(
        make_temperature_tags(calibration, false, Rect{0, 0, info.width, info.height}).release()));
  }
}

void Muxer::add_sink() {
  // The index stays in memory until a file ends, so it has one entry a second.
  const Owned<GstElement> muxer =
      make_element("matroskamux", "offset-to-zero=true min-index-interval=1000000000");
  set_property(muxer.get(), "writing-app", "gst-thermal " THERMAL_VERSION);
  add_probe(muxer.get(), "src", GST_PAD_PROBE_TYPE_BUFFER, mark_default_track);
  const Owned<GstElement> file = make_element("filesink", "buffer-mode=unbuffered");
  sink_ = pipeline_.add(nullptr, "splitmuxsink");
  g_object_set(sink_, "muxer", muxer.get(), "sink", file.get(), nullptr);
  const auto next_location = +[](GstElement* /*sink*/, guint /*number*/, Listener* listener) -> gchar* {
    // Without a new name, splitmuxsink would write over the last file.
    return g_strdup(listener->next_file().value_or("/dev/null").c_str());
  };
  g_signal_connect(sink_, "format-location", G_CALLBACK(next_location), &listener_);
}

GstElement* Muxer::add_preview(GstElement* upstream) {
  const int height = info_.height - (is_grey16(info_) ? metadata_row_count(info_.width) : 0);
  // H.264 takes only even sizes, and no tiny ones.
  int factor = info_.width % 2 == 0 && height % 2 == 0 ? 1 : 2;
  while (factor < 8 && factor * std::min(info_.width, height) < 16) factor *= 2;
  GstVideoInfo picture;
  gst_video_info_set_format(&picture, GST_VIDEO_FORMAT_I420, factor * info_.width, factor * height);
  picture.fps_n = info_.fps_n;
  picture.fps_d = info_.fps_d;
  preview_encoder_ =
      settings_.preview_encoder.empty() ? PreviewEncoder::choose(picture).factory : settings_.preview_encoder;

  GstElement* last = is_grey16(info_) ? pipeline_.add(upstream, "thermalpalette", cat("magnify=", factor))
                                      : pipeline_.add(pipeline_.add(upstream, "videoconvert"), "videoscale");
  last = pipeline_.add(last, "capsfilter",
                       cat("caps=video/x-raw,format=I420,width=", picture.width, ",height=", picture.height));
  return PreviewEncoder{preview_encoder_}.add_to(pipeline_, pipeline_.add(last, "videoconvert"), picture);
}

GstElement* Muxer::add_lossless(GstElement* upstream) {
  if (!is_grey16(info_)) upstream = pipeline_.add(upstream, "videoconvert");
  if (settings_.codec == LosslessCodec::Ffv1) {
    // Each frame stands alone, and with slices it has checksums. FFmpeg needs two pixels each way for four.
    return pipeline_.add(upstream, encoder_of(settings_.codec),
                         info_.width > 1 ? "gop-size=1 slices=4" : "gop-size=1");
  }
  // matroskamux knows this codec only by the name of the older Huffyuv, whose decoder reads both.
  return pipeline_.add(pipeline_.add(upstream, encoder_of(settings_.codec)), "capssetter",
                       "join=false caps=video/x-huffyuv");
}

/// A new file must begin with a key frame of the preview.
void Muxer::plan_key_frame(Nanoseconds time) {
  const bool splits = settings_.split.count() > 0 && time >= next_split_;
  if (splits) {
    next_split_ += settings_.split * ((time - next_split_) / settings_.split + 1);
    g_signal_emit_by_name(sink_, "split-at-running-time", static_cast<guint64>(time.count()));
  }
  if (!splits && ++since_key_frame_ < kMostFramesPerKeyFrame && time - last_key_frame_ < kKeyFrameInterval)
    return;
  last_key_frame_ = time;
  since_key_frame_ = 0;
  if (settings_.has_preview) request_key_frame(*feed_);
}

void Muxer::await(const std::function<bool()>& condition) {
  for (bool is_met = false; !is_met && !listener_.gives_up();) {
    std::unique_lock lock(mutex_);
    is_met = changed_.wait_for(lock, Milliseconds(50), condition);
  }
}

void Muxer::write(Owned<GstBuffer> frame) {
  constexpr int kMostQueued = 2;
  await([&] { return queued_ < kMostQueued; });
  std::unique_lock lock(mutex_);
  ++queued_;
  lock.unlock();
  first_time_ = first_time_.value_or(GST_BUFFER_PTS(frame.get()));
  GST_BUFFER_PTS(frame.get()) -= *first_time_;
  plan_key_frame(Nanoseconds(GST_BUFFER_PTS(frame.get())));
  if (feed_->push(std::move(frame)) == GST_FLOW_NOT_NEGOTIATED) {
    throw Error(Error::Kind::Stream, cat("An encoder refuses pictures of ", info_.width, "x", info_.height,
                                         ". Try --no-preview, or the other --codec."));
  }
}

void Muxer::finish() {
  feed_->push(gst_event_new_eos());
  await([&] { return has_ended_; });
}

}  // namespace thermal
