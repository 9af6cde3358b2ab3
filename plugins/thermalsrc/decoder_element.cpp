// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalsrc/decoder_element.hpp"

#include "common/messages.hpp"
#include "common/shutter_event.hpp"

G_DECLARE_FINAL_TYPE(GstThermalDecoder, gst_thermal_decoder, GST, THERMAL_DECODER, GstElement)

struct _GstThermalDecoder {
  GstElement parent;
  thermal::Stream* stream;
};

G_DEFINE_TYPE(GstThermalDecoder, gst_thermal_decoder, GST_TYPE_ELEMENT)

namespace thermal {
namespace {

GstStaticPadTemplate sink_template =
    GST_STATIC_PAD_TEMPLATE("sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS_ANY);

GstFlowReturn chain(GstPad* /*pad*/, GstObject* parent, GstBuffer* buffer) {
  const Owned<GstBuffer> owned(buffer);
  return guarded(parent, GST_FLOW_ERROR, [&] { return GST_THERMAL_DECODER(parent)->stream->chain(buffer); });
}

gboolean sink_event(GstPad* /*pad*/, GstObject* parent, GstEvent* event) {
  return guarded(parent, false,
                 [&] { return GST_THERMAL_DECODER(parent)->stream->event(Owned<GstEvent>(event)); });
}

gboolean sink_query(GstPad* pad, GstObject* parent, GstQuery* query) {
  if (GST_QUERY_TYPE(query) != GST_QUERY_ALLOCATION) return gst_pad_query_default(pad, parent, query);
  // Padded rows need no copy upstream.
  gst_query_add_allocation_meta(query, GST_VIDEO_META_API_TYPE, nullptr);
  return TRUE;
}

gboolean source_event(GstPad* pad, GstObject* parent, GstEvent* event) {
  if (const auto until = parse_shutter_event(event)) {
    gst_event_unref(event);
    // This event is not serialised, so the stream may be going away.
    GST_OBJECT_LOCK(parent);
    Stream* stream = GST_THERMAL_DECODER(parent)->stream;
    if (stream != nullptr) stream->set_shutter_closed_until(*until);
    GST_OBJECT_UNLOCK(parent);
    return stream != nullptr;
  }
  switch (GST_EVENT_TYPE(event)) {
    case GST_EVENT_SEEK:
      gst_event_unref(event);
      return FALSE;
    case GST_EVENT_QOS:  // Every frame is decoded, since the other pad may need it.
    case GST_EVENT_RECONFIGURE:
      gst_event_unref(event);
      return TRUE;
    default:
      return gst_pad_event_default(pad, parent, event);
  }
}

gboolean source_query(GstPad* pad, GstObject* parent, GstQuery* query) {
  switch (GST_QUERY_TYPE(query)) {
    case GST_QUERY_SEEKING: {
      GstFormat format = GST_FORMAT_UNDEFINED;
      gst_query_parse_seeking(query, &format, nullptr, nullptr, nullptr);
      gst_query_set_seeking(query, format, FALSE, -1, -1);
      return TRUE;
    }
    case GST_QUERY_DURATION:  // The input would answer in its own bytes.
    case GST_QUERY_POSITION:
    case GST_QUERY_SCHEDULING:
      return FALSE;
    default:
      return gst_pad_query_default(pad, parent, query);
  }
}

}  // namespace

GstStaticPadTemplate* pad_template(Content content) {
  static GstStaticPadTemplate image = GST_STATIC_PAD_TEMPLATE(
      "image", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS(GST_VIDEO_CAPS_MAKE("{ UYVY, YUY2, GRAY8 }")));
  static GstStaticPadTemplate temperature = GST_STATIC_PAD_TEMPLATE(
      "temperature", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS(GST_VIDEO_CAPS_MAKE("GRAY16_LE")));
  return content == Content::Image ? &image : &temperature;
}

GstElement* make_decoder_element() {
  return GST_ELEMENT(g_object_new(gst_thermal_decoder_get_type(), "name", "decoder", nullptr));
}

void set_decoder_stream(GstElement* decoder, Stream* stream) {
  GST_OBJECT_LOCK(decoder);
  GST_THERMAL_DECODER(decoder)->stream = stream;
  GST_OBJECT_UNLOCK(decoder);
}

}  // namespace thermal

static void gst_thermal_decoder_init(GstThermalDecoder* self) {
  using namespace thermal;
  GstPad* sink = gst_pad_new_from_static_template(&sink_template, "sink");
  gst_pad_set_chain_function(sink, chain);
  gst_pad_set_event_function(sink, sink_event);
  gst_pad_set_query_function(sink, sink_query);
  gst_element_add_pad(GST_ELEMENT(self), sink);

  for (const Content content : {Content::Image, Content::Temperature}) {
    GstPad* pad =
        gst_pad_new_from_static_template(pad_template(content), pad_template(content)->name_template);
    gst_pad_use_fixed_caps(pad);
    gst_pad_set_event_function(pad, source_event);
    gst_pad_set_query_function(pad, source_query);
    gst_element_add_pad(GST_ELEMENT(self), pad);
  }
}

static void gst_thermal_decoder_class_init(GstThermalDecoderClass* /*klass*/) {}
