// SPDX-License-Identifier: LGPL-2.1-or-later
#include "media/record/preview_encoder.hpp"

#include <atomic>

#include "base/descriptor.hpp"
#include "base/text.hpp"

namespace thermal {
namespace {

/// For encoders that ignore a request for a key frame, as the Raspberry Pi's does before GStreamer 1.22.4.
constexpr int kKeyFramePeriod = 10;

bool gives_h264(GstElementFactory* factory) {
  return gst_element_factory_list_is_type(factory, GST_ELEMENT_FACTORY_TYPE_ENCODER) &&
         gst_element_factory_can_src_any_caps(
             factory, Owned<GstCaps>(gst_caps_new_empty_simple("video/x-h264")).get());
}

/// The best first. All of them need h264parse.
std::vector<std::string> hardware_encoders() {
  std::vector<std::string> names;
  if (!has_element("h264parse")) return names;
  GList* factories = gst_element_factory_list_get_elements(GST_ELEMENT_FACTORY_TYPE_ENCODER, GST_RANK_NONE);
  factories = g_list_sort(factories, gst_plugin_feature_rank_compare_func);
  for (const GList* link = factories; link != nullptr; link = link->next) {
    auto* factory = GST_ELEMENT_FACTORY(link->data);
    const std::string name = GST_OBJECT_NAME(factory);
    const char* klass = gst_element_factory_get_metadata(factory, GST_ELEMENT_METADATA_KLASS);
    // Rockchip's encoder does not call itself hardware.
    const bool is_hardware = std::strstr(klass, "Hardware") != nullptr || name == "mpph264enc";
    if (is_hardware && gives_h264(factory)) names.push_back(name);
  }
  gst_plugin_feature_list_free(factories);
  return names;
}

/// A quarter of a bit for each pixel: 2 Mbit/s for 640x512 at 25 frames a second.
void set_bit_rate(GstElement* encoder, const GstVideoInfo& picture) {
  const double rate = picture.fps_n > 0 ? static_cast<double>(picture.fps_n) / picture.fps_d : 25;
  const auto kbits =
      static_cast<int>(std::clamp(rate * picture.width * picture.height / 4000, 100.0, 20'000.0));
  // Each family of encoders has its own property. Those that this one lacks are skipped.
  set_property(encoder, "extra-controls",
               cat("controls,video_bitrate=", 1000 * kbits, ",h264_i_frame_period=", kKeyFramePeriod));
  for (const char* name : {"bitrate", "bps", "target-bitrate"}) {
    GParamSpec* spec = g_object_class_find_property(G_OBJECT_GET_CLASS(encoder), name);
    if (spec == nullptr) continue;
    const bool is_in_kbits = lower_case(g_param_spec_get_blurb(spec)).find("kb") != std::string::npos;
    set_property(encoder, name, cat(is_in_kbits ? kbits : 1000 * kbits));
  }
}

std::optional<std::string> software_encoder() {
  if (has_element("x264enc")) return "x264enc";
  return has_element("openh264enc") && has_element("h264parse") ? std::optional("openh264enc") : std::nullopt;
}

/// GStreamer lists an encoder also where the board lacks it, or it refuses the size. So it is tried: it must
/// give a key frame soon after it is asked, and must not hold many frames back, which a kill would lose.
bool works(const PreviewEncoder& encoder, GstVideoInfo picture) {
  constexpr int kFrames = 16;
  constexpr int kKeyFrame = 5;
  constexpr GstClockTime kPeriod = GST_SECOND / 25;
  struct Trial {
    std::atomic<int> frames = 0;
    std::atomic<bool> gave_key_frame = false;
    Pipeline pipeline;
    std::optional<FeedPad> feed;
  };
  auto trial = std::make_unique<Trial>();
  Pipeline& pipeline = trial->pipeline;
  GstElement* queue = pipeline.add(nullptr, "queue", "max-size-buffers=0 max-size-bytes=0 max-size-time=0");
  GstElement* last = encoder.add_to(pipeline, pipeline.add(queue, "videoconvert"), picture);
  pipeline.add(last, "fakesink", "sync=false async=false");
  add_buffer_probe(last, "src", [&own = *trial](GstPad* /*pad*/, GstBuffer* buffer) {
    if (own.frames >= kKeyFrame && !GST_BUFFER_FLAG_IS_SET(buffer, GST_BUFFER_FLAG_DELTA_UNIT))
      own.gave_key_frame = true;
    ++own.frames;
    return GST_PAD_PROBE_OK;
  });
  pipeline.play();
  trial->feed.emplace(queue, Owned<GstCaps>(gst_video_info_to_caps(&picture)).get());
  for (int number = 0; number < kFrames; ++number) {
    Owned<GstBuffer> buffer(gst_buffer_new_allocate(nullptr, picture.size, nullptr));
    gst_buffer_memset(buffer.get(), 0, 128, picture.size);
    GST_BUFFER_PTS(buffer.get()) = number * kPeriod;
    GST_BUFFER_DURATION(buffer.get()) = kPeriod;
    if (number == kKeyFrame) request_key_frame(*trial->feed);
    trial->feed->push(std::move(buffer));
  }
  const Clock::time_point deadline = Clock::now() + std::chrono::seconds(2);
  while (trial->frames < kFrames - 4 && Clock::now() < deadline) {
    if (Owned<GstMessage>(gst_bus_timed_pop_filtered(pipeline.bus(), 10 * GST_MSECOND, GST_MESSAGE_ERROR)))
      return false;
  }
  if (trial->frames >= kFrames - 4) return trial->gave_key_frame;
  // It may hang in its driver, and then a stop would hang too.
  GstElement* stuck = pipeline.get();
  gst_element_call_async(
      stuck, [](GstElement* /*pipeline*/, gpointer data) { delete static_cast<Trial*>(data); },
      trial.release(), nullptr);
  return false;
}

}  // namespace

void PreviewEncoder::require(const std::string& name) {
  if (!name.empty()) {
    gst_init(nullptr, nullptr);
    const Owned<GstElementFactory> factory(gst_element_factory_find(name.c_str()));
    if (!factory || !gives_h264(factory.get())) {
      std::vector<std::string> names = hardware_encoders();
      names.push_back(software_encoder().value_or("x264enc"));
      refuse(cat("GStreamer has no H.264 encoder '", name, "'. Give --preview-encoder one of: ", join(names),
                 "."));
    }
    if (name != "x264enc") require_element("h264parse");
  } else if (!software_encoder() && hardware_encoders().empty()) {
    throw Error(Error::Kind::NotFound,
                "The preview needs GStreamer's element x264enc. Install gstreamer1.0-plugins-ugly, or add "
                "--no-preview.");
  }
  require_element("videoconvert");
}

PreviewEncoder PreviewEncoder::choose(const GstVideoInfo& picture) {
  for (const std::string& factory : hardware_encoders()) {
    try {
      if (works({factory}, picture)) return {factory};
    } catch (const Error&) {
      // It does not load, or takes no raw video.
      continue;
    }
  }
  if (const auto factory = software_encoder()) return {*factory};
  throw Error(Error::Kind::NotFound,
              "No hardware encoder works for the preview. Install gstreamer1.0-plugins-ugly for x264enc, or "
              "add --no-preview.");
}

GstElement* PreviewEncoder::add_to(Pipeline& pipeline, GstElement* upstream,
                                   const GstVideoInfo& picture) const {
  if (factory == "x264enc") {
    return pipeline.add(
        upstream, factory,
        "speed-preset=ultrafast tune=zerolatency threads=1 pass=qual quantizer=28 bitrate=4000");
  }
  GstElement* last = pipeline.add(upstream, factory, factory == "openh264enc" ? "complexity=low" : "");
  set_bit_rate(last, picture);
  // The Raspberry Pi's encoder takes the lowest level otherwise, and then refuses every real picture.
  if (factory.starts_with("v4l2"))
    last = pipeline.add(last, "capsfilter", "caps=video/x-h264,level=(string)4");
  return pipeline.add(last, "h264parse");
}

void request_key_frame(FeedPad& feed) {
  // The request goes with the frames. One that reached x264enc ahead of its first frame would void all later
  // ones.
  feed.push(gst_video_event_new_downstream_force_key_unit(GST_CLOCK_TIME_NONE, GST_CLOCK_TIME_NONE,
                                                          GST_CLOCK_TIME_NONE, FALSE, 0));
}

}  // namespace thermal
