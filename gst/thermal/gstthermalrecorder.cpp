// SPDX-License-Identifier: LGPL-2.1-or-later
#include <gst/thermal/gstthermalrecorder.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/text.hpp"
#include "media/error_codes.hpp"
#include "media/options.hpp"
#include "media/record/recorder.hpp"
#include "media/upstream.hpp"

namespace thermal {
namespace {

/// The inside of the bin. A queue keeps the recorder's waits off the thread that feeds it, and a fakesink
/// takes part in the pipeline's states and EOS.
class RecorderBin {
 public:
  RecorderBin(GstElement* bin, RecorderSettings settings);

  /// Throws if the name is taken.
  void start();
  void stop();
  [[nodiscard]] Owned<GstStructure> stats() const;

 private:
  GstPadProbeReturn admit(GstPad* pad, GstPadProbeInfo* info);
  GstPadProbeReturn record(GstPadProbeInfo* info);
  /// Null while it is stopped.
  [[nodiscard]] std::shared_ptr<Recorder> recorder() const;

  GstElement* bin_;
  const RecorderSettings settings_;
  GstElement* queue_;
  GstElement* sink_;
  std::optional<bool> is_live_;  ///< The first frame sets it.
  std::atomic<bool> is_stopping_ = false;

  mutable std::mutex mutex_;  ///< Guards what follows.
  std::shared_ptr<Recorder> recorder_;
  Owned<GstStructure> last_stats_;
};

RecorderBin::RecorderBin(GstElement* bin, RecorderSettings settings)
    : bin_(bin), settings_(std::move(settings)) {
  const auto add = [&](const char* factory, const char* properties) {
    const Owned<GstElement> element = make_element(factory, properties);
    GstElement* added = element.get();
    gst_bin_add(GST_BIN(bin), added);
    return added;
  };
  queue_ = add("queue", "max-size-time=0");
  sink_ = add("fakesink", "sync=false async=false enable-last-sample=false");
  gst_element_link(queue_, sink_);
  gst_element_add_pad(
      bin, gst_ghost_pad_new("sink", Owned<GstPad>(gst_element_get_static_pad(queue_, "sink")).get()));
  add_probe(
      bin, "sink",
      static_cast<GstPadProbeType>(GST_PAD_PROBE_TYPE_DATA_DOWNSTREAM | GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM),
      [this](GstPad* pad, GstPadProbeInfo* info) { return admit(pad, info); });
  add_probe(queue_, "src",
            static_cast<GstPadProbeType>(GST_PAD_PROBE_TYPE_DATA_DOWNSTREAM | GST_PAD_PROBE_TYPE_EVENT_FLUSH),
            [this](GstPad* /*pad*/, GstPadProbeInfo* info) { return record(info); });
}

std::shared_ptr<Recorder> RecorderBin::recorder() const {
  const std::scoped_lock lock(mutex_);
  return recorder_;
}

Owned<GstStructure> RecorderBin::stats() const {
  if (const auto running = recorder()) return running->stats();
  const std::scoped_lock lock(mutex_);
  return Owned<GstStructure>(last_stats_ ? gst_structure_copy(last_stats_.get()) : nullptr);
}

/// On the thread that feeds the bin.
GstPadProbeReturn RecorderBin::admit(GstPad* pad, GstPadProbeInfo* info) {
  // A card can stall for seconds. This holds 8 s of 640x512 at 25 frames a second.
  constexpr guint kLargestBacklog = 128 << 20;
  if ((info->type & GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM) != 0) {
    // A serialised query would wait until the queue is empty.
    GstQuery* query = gst_pad_probe_info_get_query(info);
    if (GST_QUERY_TYPE(query) == GST_QUERY_ALLOCATION)
      gst_query_add_allocation_meta(query, GST_VIDEO_META_API_TYPE, nullptr);
    return GST_QUERY_IS_SERIALIZED(query) ? GST_PAD_PROBE_HANDLED : GST_PAD_PROBE_OK;
  }
  const auto running = recorder();
  if (!running || is_stopping_) return GST_PAD_PROBE_DROP;
  if (GST_IS_EVENT(info->data)) {
    if (GST_EVENT_TYPE(info->data) == GST_EVENT_EOS) running->expect_end();
    return GST_PAD_PROBE_OK;
  }
  if (!is_live_) {
    // A camera never waits, and a file always does. A FIFO may be either, so it waits only in the end.
    is_live_ = is_upstream_live(pad);
    const bool is_file = is_upstream_file(pad);
    g_object_set(queue_, "max-size-buffers", is_file ? 4 : 0, "max-size-bytes",
                 *is_live_ ? 0 : kLargestBacklog, nullptr);
    if (!is_file) running->set_syncing();
  }
  guint backlog = 0;
  g_object_get(queue_, "current-level-bytes", &backlog, nullptr);
  if (!*is_live_ || backlog < kLargestBacklog) return GST_PAD_PROBE_OK;
  running->drop_frame();
  return GST_PAD_PROBE_DROP;
}

/// On the queue's thread.
GstPadProbeReturn RecorderBin::record(GstPadProbeInfo* info) {
  const auto running = recorder();
  if (!running) return GST_PAD_PROBE_OK;
  if (GST_IS_BUFFER(info->data)) running->take_frame(GST_BUFFER(info->data));
  if (GST_IS_EVENT(info->data) && GST_EVENT_IS_SERIALIZED(info->data)) {
    running->take_event(GST_EVENT(info->data));
    if (GST_EVENT_TYPE(info->data) == GST_EVENT_EOS) running->close();
  }
  return GST_PAD_PROBE_OK;
}

void RecorderBin::start() {
  auto started = std::make_shared<Recorder>(bin_, settings_);
  is_live_.reset();
  is_stopping_ = false;
  const std::scoped_lock lock(mutex_);
  recorder_ = std::move(started);
}

/// The frames in the queue are written first, so that a stop loses none.
void RecorderBin::stop() {
  const auto running = recorder();
  if (!running) return;
  is_stopping_ = true;
  running->expect_end();
  gst_element_set_state(sink_, GST_STATE_PLAYING);
  const Owned<GstPad> input(gst_element_get_static_pad(queue_, "sink"));
  // A queue that is flushing takes no EOS, and has no thread.
  if (!GST_PAD_IS_EOS(input.get()) && !gst_pad_send_event(input.get(), gst_event_new_eos())) {
    const Owned<GstPad> output(gst_element_get_static_pad(queue_, "src"));
    GST_PAD_STREAM_LOCK(output.get());
    running->close();
    GST_PAD_STREAM_UNLOCK(output.get());
  }
  running->await_end();
  Owned<GstStructure> stats = running->stats();
  const std::scoped_lock lock(mutex_);
  last_stats_ = std::move(stats);
  recorder_.reset();
}

RecorderSettings settings_of(const std::string& location, const GstStructure* structure) {
  constexpr double kYear = 366 * 86400;
  const OptionReader options(structure,
                             {"split", "keep", "codec", "no-preview", "preview-encoder", "overwrite"});
  const auto split = options.number("split", 1, kYear);
  const auto keep = options.number("keep", 1, 1e6);
  if (keep && !split) refuse("--keep needs --split, which makes several files.");
  const std::string codec = options.text("codec");
  if (!codec.empty() && std::ranges::count(kCodecNames, codec) == 0)
    refuse(cat("--codec takes one of: ", join({kCodecNames.begin(), kCodecNames.end()}), "."));
  return {{location, split.has_value(), static_cast<uint64_t>(keep.value_or(0)), options.flag("overwrite")},
          {codec == "ffv1" ? LosslessCodec::Ffv1 : LosslessCodec::Huffyuv, !options.flag("no-preview"),
           options.text("preview-encoder"), Nanoseconds(std::llround(split.value_or(0) * 1e9))}};
}

}  // namespace
}  // namespace thermal

G_DECLARE_FINAL_TYPE(ThermalRecorder, thermal_recorder, THERMAL, RECORDER, GstBin)

struct _ThermalRecorder {
  GstBin parent;
  thermal::RecorderBin* inside;
};

G_DEFINE_TYPE(ThermalRecorder, thermal_recorder, GST_TYPE_BIN)

static void thermal_recorder_init(ThermalRecorder* /*self*/) {}

static void thermal_recorder_class_init(ThermalRecorderClass* klass) {
  GObjectClass* object = G_OBJECT_CLASS(klass);
  object->get_property = [](GObject* self, guint /*id*/, GValue* value, GParamSpec* /*spec*/) {
    g_value_take_boxed(value, THERMAL_RECORDER(self)->inside->stats().release());
  };
  object->finalize = [](GObject* self) {
    delete THERMAL_RECORDER(self)->inside;
    G_OBJECT_CLASS(thermal_recorder_parent_class)->finalize(self);
  };
  g_object_class_install_property(object, 1,
                                  g_param_spec_boxed("stats", "Stats", "Files and frames since the start",
                                                     GST_TYPE_STRUCTURE, G_PARAM_READABLE));
  GstElementClass* element = GST_ELEMENT_CLASS(klass);
  gst_element_class_set_static_metadata(element, "Thermal recorder", "Sink/File/Video",
                                        "Records temperatures without loss", "The gst-thermal developers");
  element->change_state = [](GstElement* self, GstStateChange transition) {
    thermal::RecorderBin& inside = *THERMAL_RECORDER(self)->inside;
    g_autoptr(GError) error = nullptr;
    thermal::with_gerror(&error, GST_RESOURCE_ERROR_WRITE, [&] {
      if (transition == GST_STATE_CHANGE_READY_TO_PAUSED) inside.start();
      if (transition == GST_STATE_CHANGE_PAUSED_TO_READY) inside.stop();
      return true;
    });
    if (error == nullptr)
      return GST_ELEMENT_CLASS(thermal_recorder_parent_class)->change_state(self, transition);
    gst_element_post_message(self, gst_message_new_error(GST_OBJECT(self), error, nullptr));
    return GST_STATE_CHANGE_FAILURE;
  };
}

GstElement* gst_thermal_recorder_new(const gchar* location, const GstStructure* options, GError** error) {
  using namespace thermal;
  g_return_val_if_fail(location != nullptr, nullptr);
  return with_gerror(error, GST_RESOURCE_ERROR_WRITE, [&] {
    RecorderSettings settings = settings_of(location, options);
    // A name that is taken is refused now, and again at each start.
    const FileSeries trial(settings.files);
    Muxer::require_elements(settings.muxer);
    auto* self = THERMAL_RECORDER(g_object_new(thermal_recorder_get_type(), nullptr));
    self->inside = new RecorderBin(GST_ELEMENT(self), std::move(settings));
    return GST_ELEMENT(self);
  });
}
