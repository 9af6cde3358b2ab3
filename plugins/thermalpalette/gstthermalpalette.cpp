// SPDX-License-Identifier: LGPL-2.1-or-later
/**
 * SECTION:element-thermalpalette
 *
 * Turns temperatures or grey video into colours, and measures. Every property may change while playing, and
 * numbers are controllable. A bad value is an error at the start. Later it is a warning, and the last good
 * value stays. `GstPreset` saves and loads all settings.
 *
 * Pad sink: Counts in 16 bits, or a picture whose brightness is taken. The calibration is the first of these:
 * the property `temperature-scale`, metadata rows, the caps, the buffer's meta, and the tags. It applies to
 * 16 bits only.
 *
 * Pad src: The coloured picture. Each region in alarm is attached as a `GstVideoRegionOfInterestMeta`.
 *
 * |[
 * gst-launch-1.0 thermalsrc name=t device=sim t.temperature ! \
 *   thermalpalette agc=manual range-min=15 range-max=40 ! videoconvert ! autovideosink
 * ]|
 */
#include "thermalpalette/gstthermalpalette.hpp"

#include <utility>

#include "common/stream_lock.hpp"
#include "common/ticker.hpp"
#include "thermalpalette/debug.hpp"
#include "thermalpalette/draw/redraw.hpp"
#include "thermalpalette/input/video_formats.hpp"
#include "thermalpalette/run.hpp"
#include "thermalpalette/settings/presets.hpp"

namespace thermal {

struct PaletteState {
  explicit PaletteState(GstBaseTransform* element)
      : settings(GST_ELEMENT(element)),
        magnification(element),
        interaction(GST_ELEMENT(element)),
        run(std::make_shared<PaletteRun>(element, settings, interaction)),
        redraw(element, [this] { return std::shared_ptr(run)->redraw(magnification); }) {}

  SettingsStore settings;
  Magnification magnification;
  Interaction interaction;
  /// A stop replaces it, under the sink pad's stream lock. A stopped element has one too, since queries reach
  /// it.
  std::shared_ptr<PaletteRun> run;
  Redraw redraw;
  GstPadChainFunction base_chain = nullptr;
  std::atomic<bool> covers_silence = false;  ///< A thread of GStreamer's pool has been asked to.

  std::mutex timer_mutex;               ///< Guards the two that follow.
  std::shared_ptr<PaletteRun> watched;  ///< Set from start to stop.
  std::unique_ptr<Ticker> timer;
};

}  // namespace thermal

GST_DEBUG_CATEGORY(thermalpalette_debug);

struct _GstThermalPalette {
  GstVideoFilter parent;
  thermal::PaletteState* state;
};

static void gst_thermal_palette_preset_init(GstPresetInterface* interface, gpointer data);

G_DEFINE_TYPE_WITH_CODE(GstThermalPalette, gst_thermal_palette, GST_TYPE_VIDEO_FILTER,
                        G_IMPLEMENT_INTERFACE(GST_TYPE_PRESET, gst_thermal_palette_preset_init))

namespace thermal {
namespace {

SettingsStore& settings_of(gpointer element) {
  return GST_THERMAL_PALETTE(element)->state->settings;
}

Magnification& magnification_of(gpointer element) {
  return GST_THERMAL_PALETTE(element)->state->magnification;
}

/// It returns a copy, which keeps the run alive if a bus handler stops the element in the middle of a call.
std::shared_ptr<PaletteRun> run_of(gpointer element) {
  return GST_THERMAL_PALETTE(element)->state->run;
}

GstBaseTransformClass* parent_class() {
  return GST_BASE_TRANSFORM_CLASS(gst_thermal_palette_parent_class);
}

/// It may wait downstream, and so must not run on the timer's thread.
void cover_silence(GstElement* self, gpointer /*data*/) {
  // A streaming thread that is held up downstream is no silence.
  if (const StreamLock lock = try_stream_lock(GST_BASE_TRANSFORM_SINK_PAD(self)))
    guarded(self, [&] { run_of(self)->cover_silence(); });
  GST_THERMAL_PALETTE(self)->state->covers_silence = false;
}

/// An element that only colours has no thread of its own.
void watch_if_needed(gpointer self) {
  PaletteState& state = *GST_THERMAL_PALETTE(self)->state;
  if (!state.settings.has_readings()) return;
  const std::scoped_lock lock(state.timer_mutex);
  if (!state.watched || state.timer) return;
  state.timer =
      std::make_unique<Ticker>(GST_ELEMENT(self), Milliseconds(100), [self, &state, run = state.watched] {
        if (run->check_blindness() && !state.covers_silence.exchange(true))
          gst_element_call_async(GST_ELEMENT(self), cover_silence, nullptr, nullptr);
      });
}

void start(GstBaseTransform* self) {
  PaletteState& state = *GST_THERMAL_PALETTE(self)->state;
  state.settings.start();
  std::unique_lock lock(state.timer_mutex);
  state.watched = state.run;
  lock.unlock();
  watch_if_needed(self);
}

void stop(GstBaseTransform* self) {
  PaletteState& state = *GST_THERMAL_PALETTE(self)->state;
  std::unique_lock lock(state.timer_mutex);
  state.watched.reset();
  std::unique_ptr<Ticker> timer = std::move(state.timer);
  lock.unlock();
  timer.reset();
  state.redraw.reset();
  GST_PAD_STREAM_LOCK(self->sinkpad);
  const auto ended =
      std::exchange(state.run, std::make_shared<PaletteRun>(self, state.settings, state.interaction));
  GST_PAD_STREAM_UNLOCK(self->sinkpad);
  ended->end();
  state.settings.stop();
  state.magnification.reset();
  state.interaction.reset();
  GST_VIDEO_FILTER(self)->negotiated = FALSE;
}

GstCaps* transform_caps(GstBaseTransform* self, GstPadDirection direction, GstCaps* caps, GstCaps* filter) {
  Owned<GstCaps> opposite = magnification_of(self).opposite(direction, caps);
  return filter != nullptr ? gst_caps_intersect_full(filter, opposite.get(), GST_CAPS_INTERSECT_FIRST)
                           : opposite.release();
}

/// Without a colorimetry in the caps, each element downstream guesses one, and not all guess alike.
GstCaps* fixate_caps(GstBaseTransform* self, GstPadDirection direction, GstCaps* caps, GstCaps* other) {
  GstCaps* fixed = parent_class()->fixate_caps(self, direction, caps, other);
  GstVideoInfo info;
  if (direction != GST_PAD_SINK || !gst_caps_is_fixed(fixed) || !gst_video_info_from_caps(&info, fixed) ||
      !GST_VIDEO_INFO_IS_YUV(&info) ||
      gst_structure_has_field(gst_caps_get_structure(fixed, 0), "colorimetry")) {
    return fixed;
  }
  fixed = gst_caps_make_writable(fixed);
  const Owned<gchar> name(gst_video_colorimetry_to_string(&info.colorimetry));
  gst_caps_set_simple(fixed, "colorimetry", G_TYPE_STRING, name.get(), nullptr);
  return fixed;
}

gboolean set_info(GstVideoFilter* self, GstCaps* in_caps, GstVideoInfo* in_info, GstCaps* out_caps,
                  GstVideoInfo* out_info) {
  if (!magnification_of(self).accept(*in_info, *out_info) || !run_of(self)->take_caps(in_caps, *in_info))
    return FALSE;
  GST_INFO_OBJECT(self, "The output has the caps %" GST_PTR_FORMAT, out_caps);
  return TRUE;
}

gboolean handle_event(GstBaseTransform* self, GstEvent* event) {
  if (!GST_EVENT_IS_SERIALIZED(event)) return parent_class()->sink_event(self, event);
  const Owned<GstEvent> passed = run_of(self)->take_event(Owned<GstEvent>(event));
  if (!passed) return TRUE;
  GstCaps* caps = nullptr;
  if (GST_EVENT_TYPE(passed.get()) == GST_EVENT_CAPS) gst_event_parse_caps(passed.get(), &caps);
  if (caps != nullptr) magnification_of(self).presume_rows(caps);
  const gboolean handled = parent_class()->sink_event(self, gst_event_ref(passed.get()));
  if (caps != nullptr && !handled) magnification_of(self).explain_refusal(caps);
  return handled;
}

gboolean sink_event(GstBaseTransform* self, GstEvent* event) {
  return GST_THERMAL_PALETTE(self)->state->redraw.around_event(
      GST_EVENT_TYPE(event), [&] { return kGuarded<handle_event>(self, event); });
}

GstFlowReturn chain(GstPad* pad, GstObject* self, GstBuffer* buffer) {
  PaletteState& state = *GST_THERMAL_PALETTE(self)->state;
  const GstFlowReturn flow = state.redraw.around_frame([&] { return state.base_chain(pad, self, buffer); });
  run_of(self)->note_input();
  return flow;
}

gboolean src_event(GstBaseTransform* self, GstEvent* event) {
  if (GST_EVENT_TYPE(event) != GST_EVENT_NAVIGATION) return parent_class()->src_event(self, event);
  Owned<GstEvent> owned(event);
  Interaction& interaction = GST_THERMAL_PALETTE(self)->state->interaction;
  return parent_class()->src_event(
      self, interaction.take(std::move(owned), magnification_of(self).factor()).release());
}

/// The size with metadata rows is offered only if nothing else fits. A camera might prefer it otherwise.
void offer_metadata_rows(GstBaseTransform* self, GstQuery* query) {
  GstCaps* filter = nullptr;
  GstCaps* result = nullptr;
  gst_query_parse_caps(query, &filter);
  gst_query_parse_caps_result(query, &result);
  if (filter == nullptr || result == nullptr || !gst_caps_is_empty(result)) return;
  const Owned<GstCaps> pictures(gst_pad_query_caps(self->sinkpad, nullptr));
  const Owned<GstCaps> frames(
      gst_caps_intersect_full(filter, with_metadata_rows(pictures.get()).get(), GST_CAPS_INTERSECT_FIRST));
  gst_query_set_caps_result(query, frames.get());
}

gboolean query(GstBaseTransform* self, GstPadDirection direction, GstQuery* query) {
  if (direction == GST_PAD_SINK && GST_QUERY_IS_SERIALIZED(query)) run_of(self)->release_input();
  const gboolean handled = parent_class()->query(self, direction, query);
  if (handled && direction == GST_PAD_SINK && GST_QUERY_TYPE(query) == GST_QUERY_CAPS)
    offer_metadata_rows(self, query);
  return handled;
}

/// The base class may drop a late frame here, so frames are measured first.
GstFlowReturn submit_input_buffer(GstBaseTransform* self, gboolean discont, GstBuffer* buffer) {
  Owned<GstBuffer> owned(buffer);
  const auto run = run_of(self);
  if (GST_VIDEO_FILTER(self)->negotiated) {
    const PaletteFrame& frame = run->measure(buffer);
    magnification_of(self).follow_picture(frame.info, frame.picture);
    magnification_of(self).follow(frame.settings->magnify);
    // A buffer that fills a gap need not have any pixels.
    if (!is_measurement(frame.status) && gst_buffer_get_size(buffer) == 0)
      return GST_BASE_TRANSFORM_FLOW_DROPPED;
    owned = run->retime(std::move(owned));
    if (!owned) return GST_BASE_TRANSFORM_FLOW_DROPPED;
    // A handler of this frame's messages may have stopped the element.
    if (!gst_pad_is_active(self->sinkpad)) return GST_FLOW_FLUSHING;
  }
  return parent_class()->submit_input_buffer(self, discont, owned.release());
}

GstFlowReturn transform(GstBaseTransform* self, GstBuffer* input, GstBuffer* output) {
  if (!GST_VIDEO_FILTER(self)->negotiated) return GST_FLOW_NOT_NEGOTIATED;
  const MappedFrame mapped(GST_VIDEO_FILTER(self)->out_info, output, GST_MAP_WRITE);
  run_of(self)->draw(input, output, surface_of(mapped), magnification_of(self).factor());
  return GST_FLOW_OK;
}

gboolean propose_allocation(GstBaseTransform* self, GstQuery* decided, GstQuery* query) {
  if (!parent_class()->propose_allocation(self, decided, query)) return FALSE;
  if (!gst_query_find_allocation_meta(query, GST_VIDEO_META_API_TYPE, nullptr)) {
    gst_query_add_allocation_meta(query, GST_VIDEO_META_API_TYPE, nullptr);
  }
  return TRUE;
}

gboolean decide_allocation(GstBaseTransform* self, GstQuery* query) {
  GstAllocator* allocator = nullptr;
  GstAllocationParams params{};
  if (gst_query_get_n_allocation_params(query) == 0) gst_query_add_allocation_param(query, nullptr, &params);
  gst_query_parse_nth_allocation_param(query, 0, &allocator, &params);
  params.align |= kCacheLineMask;
  gst_query_set_nth_allocation_param(query, 0, Owned<GstAllocator>(allocator).get(), &params);
  const gboolean decided = parent_class()->decide_allocation(self, query);
  GST_INFO_OBJECT(self, "Allocation: %" GST_PTR_FORMAT, query);
  return decided;
}

/// Pixels stay where they are, or are magnified, so regions of interest and the like still hold.
gboolean transform_meta(GstBaseTransform* self, GstBuffer* output, GstMeta* meta, GstBuffer* input) {
  const auto has_tag = [&](const char* tag) {
    return gst_meta_api_type_has_tag(meta->info->api, g_quark_from_static_string(tag));
  };
  if (has_tag(GST_META_TAG_VIDEO_COLORSPACE_STR) || has_tag(GST_META_TAG_MEMORY_STR)) return FALSE;
  if (magnification_of(self).factor() == 1 || !has_tag(GST_META_TAG_VIDEO_SIZE_STR)) return TRUE;
  GstVideoInfo picture = GST_VIDEO_FILTER(self)->in_info;
  picture.width = run_of(self)->latest().picture.width;
  picture.height = run_of(self)->latest().picture.height;
  GstVideoMetaTransform sizes{&picture, &GST_VIDEO_FILTER(self)->out_info};
  if (meta->info->transform_func != nullptr) {
    meta->info->transform_func(output, meta, input, gst_video_meta_transform_scale_get_quark(), &sizes);
  }
  return FALSE;
}

}  // namespace
}  // namespace thermal

static void gst_thermal_palette_preset_init(GstPresetInterface* interface, gpointer /*data*/) {
  using namespace thermal;
  interface->get_property_names = kGuarded<preset_property_names>;
  interface->save_preset = kGuarded<save_preset>;
  interface->load_preset = [](GstPreset* self, const gchar* name) {
    const SettingsStore::Batch all_at_once(settings_of(self));
    return kGuarded<load_preset>(self, name);
  };
}

static void gst_thermal_palette_init(GstThermalPalette* self) {
  self->state = new thermal::PaletteState(GST_BASE_TRANSFORM(self));
  GstPad* sink = GST_BASE_TRANSFORM_SINK_PAD(self);
  self->state->base_chain = GST_PAD_CHAINFUNC(sink);
  gst_pad_set_chain_function(sink, thermal::chain);
}

static void gst_thermal_palette_class_init(GstThermalPaletteClass* klass) {
  using namespace thermal;
  thermalpalette_debug = add_debug_category(G_TYPE_FROM_CLASS(klass), "thermalpalette",
                                            "Thermal colouring: caps, calibration and alarms");
  GObjectClass* object = G_OBJECT_CLASS(klass);
  object->set_property = [](GObject* self, guint id, const GValue* value, GParamSpec* spec) {
    guarded(self, [&] {
      settings_of(self).set(id, value, spec);
      watch_if_needed(self);
    });
  };
  object->get_property = [](GObject* self, guint id, GValue* value, GParamSpec*) {
    guarded(self, [&] { settings_of(self).get(id, value); });
  };
  object->finalize = [](GObject* self) {
    delete GST_THERMAL_PALETTE(self)->state;
    G_OBJECT_CLASS(parent_class())->finalize(self);
  };
  palette_properties().install(object);
  /**
   * thermalpalette signal redraw:
   *
   * Measures and draws the last frame again with the present settings, also while the pipeline is paused. It
   * then flushes what follows, so put no queue between thermalpalette and the sink.
   */
  g_signal_new_class_handler("redraw", G_TYPE_FROM_CLASS(klass),
                             static_cast<GSignalFlags>(G_SIGNAL_RUN_LAST | G_SIGNAL_ACTION),
                             G_CALLBACK(+[](GstThermalPalette* self) { self->state->redraw.request(); }),
                             nullptr, nullptr, nullptr, G_TYPE_NONE, 0);

  GstElementClass* element = GST_ELEMENT_CLASS(klass);
  gst_element_class_set_static_metadata(element, "Thermal palette", "Filter/Effect/Analyzer/Video",
                                        "Colours thermal video from any camera, and measures temperatures",
                                        "The gst-thermal developers");
  gst_element_class_add_static_pad_template(element, palette_pad_template(GST_PAD_SINK));
  gst_element_class_add_static_pad_template(element, palette_pad_template(GST_PAD_SRC));
  element->change_state = [](GstElement* self, GstStateChange transition) {
    return change_state_between(
        self, transition, GST_ELEMENT_CLASS(parent_class()), [&] { start(GST_BASE_TRANSFORM(self)); },
        [&] { stop(GST_BASE_TRANSFORM(self)); });
  };

  GstBaseTransformClass* base = GST_BASE_TRANSFORM_CLASS(klass);
  base->fixate_caps = kGuarded<fixate_caps>;
  base->transform_caps = kGuarded<transform_caps>;
  base->sink_event = sink_event;
  base->src_event = kGuarded<src_event>;
  base->query = kGuarded<query>;
  base->propose_allocation = kGuarded<propose_allocation>;
  base->decide_allocation = kGuarded<decide_allocation>;
  base->submit_input_buffer = kGuarded<submit_input_buffer, GST_FLOW_ERROR>;
  base->transform = kGuarded<transform, GST_FLOW_ERROR>;
  base->transform_ip = nullptr;
  base->transform_meta = kGuarded<transform_meta>;
  GST_VIDEO_FILTER_CLASS(klass)->set_info = kGuarded<set_info>;
}
