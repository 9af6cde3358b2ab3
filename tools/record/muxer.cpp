// SPDX-License-Identifier: LGPL-2.1-or-later
#include "record/muxer.hpp"

#include "base/text.hpp"
#include "common/report.hpp"
#include "media/calibration_tags.hpp"
#include "record/preview_encoder.hpp"
#include "stream/metadata_rows.hpp"

namespace thermal::tool {
namespace {

/// A card can stall for seconds. This holds 8 s of 640x512 at 25 frames a second.
constexpr guint kLargestBacklog = 128 << 20;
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

}  // namespace

void Muxer::require_elements(const MuxerSettings& settings) {
  for (const char* factory : {encoder_of(settings.codec), "capssetter", "matroskamux", "splitmuxsink"})
    require_element(factory);
  if (settings.has_preview) PreviewEncoder::require();
}

Muxer::Muxer(const MuxerSettings& settings, FileSeries& files, const GstVideoInfo& info,
             const std::optional<Calibration>& calibration, std::atomic<uint64_t>& written)
    : settings_(settings), files_(files), info_(info), next_split_(settings.split) {
  const auto take = [](GstBus* /*bus*/, GstMessage* message, gpointer self) {
    static_cast<Muxer*>(self)->take_message(Owned<GstMessage>(message).get());
    return GST_BUS_DROP;
  };
  gst_bus_set_sync_handler(pipeline_.bus(), take, this, nullptr);
  add_sink();
  queue_ = pipeline_.add(nullptr, "queue", queue_of(settings.is_live ? 0 : 4));
  GstElement* last = nullptr;
  if (settings.has_preview) {
    GstElement* tee = pipeline_.add(queue_, "tee");
    // The preview is the first track, which players show.
    add_preview(tee);
    last = pipeline_.add(add_lossless(tee), "queue", queue_of(2 * kMostFramesPerKeyFrame));
  } else {
    last = add_lossless(queue_);
  }
  link_to_request_pad(last, sink_, settings.has_preview ? "video_aux_%u" : "video");
  add_buffer_probe(last, "src", [&written](GstPad* /*pad*/, GstBuffer* /*buffer*/) {
    ++written;
    return GST_PAD_PROBE_OK;
  });

  pipeline_.play();
  feed_.emplace(queue_, Owned<GstCaps>(gst_video_info_to_caps(&info_)).get());
  feed_->push(gst_event_new_tag(
      make_temperature_tags(calibration, false, Rect{0, 0, info.width, info.height}).release()));
}

void Muxer::add_sink() {
  // The index stays in memory until a file ends, so it has one entry a second.
  const Owned<GstElement> muxer =
      make_element("matroskamux", "offset-to-zero=true min-index-interval=1000000000");
  set_property(muxer.get(), "writing-app", "thermal-tool " THERMAL_VERSION);
  const Owned<GstElement> file = make_element("filesink", "buffer-mode=unbuffered");
  sink_ = pipeline_.add(nullptr, "splitmuxsink");
  g_object_set(sink_, "muxer", muxer.get(), "sink", file.get(), nullptr);
  const auto next_location = +[](GstElement* /*sink*/, guint /*number*/, Muxer* self) -> gchar* {
    try {
      return g_strdup(self->files_.create_next().c_str());
    } catch (const Error& error) {
      self->end(error);
      // Without a new name, splitmuxsink would write over the last file.
      return g_strdup("/dev/null");
    }
  };
  g_signal_connect(sink_, "format-location", G_CALLBACK(next_location), this);
}

void Muxer::add_preview(GstElement* tee) {
  const int height = info_.height - metadata_row_count(info_.width);
  // H.264 takes only even sizes, and no tiny ones.
  int factor = info_.width % 2 == 0 && height % 2 == 0 ? 1 : 2;
  while (factor < 8 && factor * std::min(info_.width, height) < 16) factor *= 2;
  GstVideoInfo picture;
  gst_video_info_set_format(&picture, GST_VIDEO_FORMAT_I420, factor * info_.width, factor * height);
  picture.fps_n = info_.fps_n;
  picture.fps_d = info_.fps_d;
  const PreviewEncoder encoder = PreviewEncoder::choose(picture);
  preview_encoder_ = encoder.factory;

  GstElement* last = pipeline_.add(tee, "queue", queue_of(4));
  last = pipeline_.add(last, "thermalpalette", cat("magnify=", factor));
  last = pipeline_.add(last, "capsfilter", "caps=video/x-raw,format=I420");
  link_to_request_pad(encoder.add_to(pipeline_, pipeline_.add(last, "videoconvert")), sink_, "video");
}

GstElement* Muxer::add_lossless(GstElement* upstream) {
  if (settings_.codec == LosslessCodec::Ffv1) {
    // Each frame stands alone, and with slices it has checksums. FFmpeg needs two pixels each way for four.
    return pipeline_.add(upstream, encoder_of(settings_.codec),
                         info_.width > 1 ? "gop-size=1 slices=4" : "gop-size=1");
  }
  // matroskamux knows this codec only by the name of the older Huffyuv, whose decoder reads both.
  return pipeline_.add(pipeline_.add(upstream, encoder_of(settings_.codec)), "capssetter",
                       "join=false caps=video/x-huffyuv");
}

void Muxer::take_message(GstMessage* message) {
  if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_EOS) end(std::nullopt);
  if (GST_MESSAGE_TYPE(message) != GST_MESSAGE_ERROR) return;
  g_autoptr(GError) error = nullptr;
  g_autofree gchar* details = nullptr;
  gst_message_parse_error(message, &error, &details);
  if (g_error_matches(error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NO_SPACE_LEFT))
    return end(write_error(files_.last(), ENOSPC));
  // filesink gives any other errno only as text.
  for (const int number : {ENOSPC, EDQUOT, EFBIG, EIO, EROFS}) {
    if (details != nullptr && std::strstr(details, g_strerror(number)) != nullptr)
      return end(write_error(files_.last(), number));
  }
  end(Error(Error::Kind::Io, cat("Recording has failed in ", GST_MESSAGE_SRC_NAME(message), ": ",
                                 error->message, " Check the medium, or try --no-preview.")));
}

void Muxer::end(const std::optional<Error>& failure) {
  const std::scoped_lock lock(mutex_);
  if (!failure_) failure_ = failure;
  has_ended_ = true;
  ended_.notify_all();
}

void Muxer::check() const {
  const std::scoped_lock lock(mutex_);
  if (failure_) throw Error(*failure_);
}

void Muxer::abort() {
  end(std::nullopt);
  pipeline_.stop();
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

bool Muxer::write(GstBuffer* frame) {
  guint backlog = 0;
  g_object_get(queue_, "current-level-bytes", &backlog, nullptr);
  if (settings_.is_live && backlog >= kLargestBacklog) return false;
  // The copy shares the pixels.
  Owned<GstBuffer> buffer(gst_buffer_copy(frame));
  first_time_ = first_time_.value_or(GST_BUFFER_PTS(frame));
  GST_BUFFER_PTS(buffer.get()) -= *first_time_;
  GST_BUFFER_DTS(buffer.get()) = GST_CLOCK_TIME_NONE;
  plan_key_frame(Nanoseconds(GST_BUFFER_PTS(buffer.get())));
  const GstFlowReturn flow = feed_->push(std::move(buffer));
  if (flow == GST_FLOW_NOT_NEGOTIATED) {
    end(Error(Error::Kind::Stream, cat("An encoder refuses pictures of ", info_.width, "x", info_.height,
                                       ". Try --no-preview, or the other --codec.")));
  }
  return flow == GST_FLOW_OK;
}

void Muxer::finish() {
  feed_->push(gst_event_new_eos());
  std::unique_lock lock(mutex_);
  // No backlog takes this long, unless the medium or an encoder hangs.
  if (!ended_.wait_for(lock, std::chrono::seconds(60), [&] { return has_ended_; })) {
    warn(cat("The end of ", files_.last(), " could not be written. Check the medium."));
    // Stopping the pipeline would wait for the thread that hangs.
    std::_Exit(1);
  }
  lock.unlock();
  abort();
  check();
}

}  // namespace thermal::tool
