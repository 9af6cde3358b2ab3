// SPDX-License-Identifier: LGPL-2.1-or-later
/**
 * SECTION:element-thermalpalette
 *
 * Turns temperatures or grey video into colours, and measures.
 *
 * |[
 * gst-launch-1.0 thermalsrc name=t device=sim t.temperature ! \
 *   thermalpalette agc=manual range-min=15 range-max=40 ! videoconvert ! autovideosink
 * ]|
 */
#include "thermalpalette/gstthermalpalette.hpp"

#include <utility>

#include "common/messages.hpp"
#include "thermalpalette/processor.hpp"

struct _GstThermalPalette {
  GstVideoFilter parent;
  thermal::SettingsStore* settings;
  thermal::Processor* processor;  ///< From start to stop.
};

G_DEFINE_TYPE(GstThermalPalette, gst_thermal_palette, GST_TYPE_VIDEO_FILTER)

namespace thermal {
namespace {

SettingsStore& settings_of(gpointer element) {
  return *GST_THERMAL_PALETTE(element)->settings;
}

Processor& processor_of(gpointer element) {
  return *GST_THERMAL_PALETTE(element)->processor;
}

GstBaseTransformClass* parent_class() {
  return GST_BASE_TRANSFORM_CLASS(gst_thermal_palette_parent_class);
}

gboolean start(GstBaseTransform* self) {
  return guarded(self, FALSE, [&] {
    settings_of(self).start();
    GST_THERMAL_PALETTE(self)->processor = new Processor(GST_ELEMENT(self), settings_of(self));
    return TRUE;
  });
}

gboolean stop(GstBaseTransform* self) {
  settings_of(self).stop();
  GST_VIDEO_FILTER(self)->negotiated = FALSE;
  delete std::exchange(GST_THERMAL_PALETTE(self)->processor, nullptr);
  return TRUE;
}

GstCaps* transform_caps(GstBaseTransform* /*self*/, GstPadDirection direction, GstCaps* caps,
                        GstCaps* filter) {
  Owned<GstCaps> opposite = opposite_caps(direction, caps);
  return filter != nullptr ? gst_caps_intersect_full(filter, opposite.get(), GST_CAPS_INTERSECT_FIRST)
                           : opposite.release();
}

gboolean set_info(GstVideoFilter* self, GstCaps* in_caps, GstVideoInfo* in_info, GstCaps* /*out_caps*/,
                  GstVideoInfo* /*out_info*/) {
  return guarded(self, FALSE,
                 [&] { return static_cast<gboolean>(processor_of(self).set_format(in_caps, *in_info)); });
}

gboolean sink_event(GstBaseTransform* self, GstEvent* event) {
  if (GST_EVENT_IS_SERIALIZED(event)) event = processor_of(self).take_event(Owned<GstEvent>(event)).release();
  return parent_class()->sink_event(self, event);
}

/// The base class may drop a late frame here, so what must not miss a frame is done first.
GstFlowReturn submit_input_buffer(GstBaseTransform* self, gboolean discont, GstBuffer* buffer) {
  Owned<GstBuffer> owned(buffer);
  return guarded(self, GST_FLOW_ERROR, [&] {
    if (GST_VIDEO_FILTER(self)->negotiated) processor_of(self).observe(buffer, self->segment);
    return parent_class()->submit_input_buffer(self, discont, owned.release());
  });
}

GstFlowReturn transform(GstBaseTransform* self, GstBuffer* input, GstBuffer* output) {
  if (!GST_VIDEO_FILTER(self)->negotiated) return GST_FLOW_NOT_NEGOTIATED;
  return guarded(self, GST_FLOW_ERROR, [&] {
    processor_of(self).draw(input, output, GST_VIDEO_FILTER(self)->out_info);
    return GST_FLOW_OK;
  });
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
  return parent_class()->decide_allocation(self, query);
}

/// Pixels stay where they are, so regions of interest and the like still hold.
gboolean transform_meta(GstBaseTransform* /*self*/, GstBuffer* /*output*/, GstMeta* meta,
                        GstBuffer* /*input*/) {
  return !gst_meta_api_type_has_tag(meta->info->api,
                                    g_quark_from_static_string(GST_META_TAG_VIDEO_COLORSPACE_STR)) &&
         !gst_meta_api_type_has_tag(meta->info->api, g_quark_from_static_string(GST_META_TAG_MEMORY_STR));
}

}  // namespace
}  // namespace thermal

static void gst_thermal_palette_init(GstThermalPalette* self) {
  self->settings = new thermal::SettingsStore(GST_ELEMENT(self));
}

static void gst_thermal_palette_class_init(GstThermalPaletteClass* klass) {
  using namespace thermal;
  GObjectClass* object = G_OBJECT_CLASS(klass);
  object->set_property = [](GObject* self, guint id, const GValue* value, GParamSpec* spec) {
    settings_of(self).set(id, value, spec);
  };
  object->get_property = [](GObject* self, guint id, GValue* value, GParamSpec*) {
    settings_of(self).get(id, value);
  };
  object->finalize = [](GObject* self) {
    delete &settings_of(self);
    G_OBJECT_CLASS(parent_class())->finalize(self);
  };
  palette_properties().install(object);

  GstElementClass* element = GST_ELEMENT_CLASS(klass);
  gst_element_class_set_static_metadata(element, "Thermal palette", "Filter/Effect/Analyzer/Video",
                                        "Colours thermal video from any camera, and measures temperatures",
                                        "The gst-thermal developers");
  gst_element_class_add_static_pad_template(element, palette_pad_template(GST_PAD_SINK));
  gst_element_class_add_static_pad_template(element, palette_pad_template(GST_PAD_SRC));

  GstBaseTransformClass* base = GST_BASE_TRANSFORM_CLASS(klass);
  base->start = start;
  base->stop = stop;
  base->transform_caps = transform_caps;
  base->sink_event = sink_event;
  base->propose_allocation = propose_allocation;
  base->decide_allocation = decide_allocation;
  base->submit_input_buffer = submit_input_buffer;
  base->transform = transform;
  base->transform_ip = nullptr;
  base->transform_meta = transform_meta;
  GST_VIDEO_FILTER_CLASS(klass)->set_info = set_info;
}
