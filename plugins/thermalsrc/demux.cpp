// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalsrc/demux.hpp"

#include "common/control_link.hpp"
#include "thermalsrc/debug.hpp"
#include "thermalsrc/input/input_caps.hpp"

G_DECLARE_FINAL_TYPE(GstThermalDemux, gst_thermal_demux, GST, THERMAL_DEMUX, GstElement)

struct _GstThermalDemux {
  GstElement parent;
  thermal::Stream* stream;
};

G_DEFINE_TYPE(GstThermalDemux, gst_thermal_demux, GST_TYPE_ELEMENT)

namespace thermal {
namespace {

GstStaticPadTemplate sink_template =
    GST_STATIC_PAD_TEMPLATE("sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS_ANY);

GstFlowReturn chain(GstPad* /*pad*/, GstObject* parent, GstBuffer* buffer) {
  const Owned<GstBuffer> owned(buffer);
  return guarded(parent, GST_FLOW_ERROR, [&] { return GST_THERMAL_DEMUX(parent)->stream->chain(buffer); });
}

gboolean sink_event(GstPad* /*pad*/, GstObject* parent, GstEvent* event) {
  return guarded(parent, false,
                 [&] { return GST_THERMAL_DEMUX(parent)->stream->event(Owned<GstEvent>(event)); });
}

/// For events and queries that are not serialised, which may come during a stop. False if there is no Stream.
template <class Use>
bool with_stream(GstObject* demux, Use use) {
  GST_OBJECT_LOCK(demux);
  Stream* stream = GST_THERMAL_DEMUX(demux)->stream;
  if (stream != nullptr) use(*stream);
  GST_OBJECT_UNLOCK(demux);
  return stream != nullptr;
}

gboolean sink_query(GstPad* pad, GstObject* parent, GstQuery* query) {
  if (GST_QUERY_TYPE(query) == GST_QUERY_CAPS) {
    bool is_y16 = false;
    with_stream(parent, [&](const Stream& stream) {
      is_y16 =
          stream.takes_bytes() && candidates(stream.settings().stream).front().packing->format == Format::Y16;
    });
    if (is_y16 && prefer_words(pad, query)) return TRUE;
  }
  if (!GST_QUERY_IS_SERIALIZED(query)) return gst_pad_query_default(pad, parent, query);
  // A serialised query is never passed on, since it would wait for a blocked pad. A drain is done at once,
  // because we keep none of upstream's buffers.
  if (GST_QUERY_TYPE(query) != GST_QUERY_ALLOCATION) return GST_QUERY_TYPE(query) == GST_QUERY_DRAIN;
  // We read the video meta, so upstream need not copy rows that are padded.
  gst_query_add_allocation_meta(query, GST_VIDEO_META_API_TYPE, nullptr);
  return TRUE;
}

bool seek(GstObject* demux, GstEvent* event) {
  bool is_known = false;
  Owned<GstEvent> passed;
  with_stream(demux, [&](Stream& stream) {
    Seeking* seeking = stream.seeking();
    is_known = seeking != nullptr && seeking->is_known(event);
    if (seeking != nullptr && !is_known) passed = seeking->accept(event, stream.duration(), true);
  });
  const Owned<GstPad> input(gst_element_get_static_pad(GST_ELEMENT(demux), "sink"));
  return is_known || (passed && gst_pad_push_event(input.get(), passed.release()));
}

gboolean source_event(GstPad* pad, GstObject* parent, GstEvent* event) {
  if (const auto state = parse_control_event(event)) {
    gst_event_unref(event);
    return with_stream(parent, [&](Stream& stream) { stream.take_control_state(*state); });
  }
  switch (GST_EVENT_TYPE(event)) {
    case GST_EVENT_SEEK:
      return seek(parent, Owned<GstEvent>(event).get());
    case GST_EVENT_QOS:  // Every frame is decoded, since the other pad may need it.
    case GST_EVENT_RECONFIGURE:
      gst_event_unref(event);
      return TRUE;
    default:
      return gst_pad_event_default(pad, parent, event);
  }
}

bool query_duration(GstObject* demux, GstQuery* query) {
  GstFormat format = GST_FORMAT_UNDEFINED;
  gst_query_parse_duration(query, &format, nullptr);
  GstClockTime duration = GST_CLOCK_TIME_NONE;
  with_stream(demux, [&](const Stream& stream) { duration = stream.duration(); });
  if (format != GST_FORMAT_TIME || !GST_CLOCK_TIME_IS_VALID(duration)) return false;
  gst_query_set_duration(query, format, static_cast<gint64>(duration));
  return true;
}

void query_seeking(GstObject* demux, GstQuery* query) {
  GstFormat format = GST_FORMAT_UNDEFINED;
  gst_query_parse_seeking(query, &format, nullptr, nullptr, nullptr);
  gst_query_set_seeking(query, format, FALSE, -1, -1);
  with_stream(demux, [&](Stream& stream) {
    if (format == GST_FORMAT_TIME && stream.seeking() != nullptr)
      gst_query_set_seeking(query, format, TRUE, 0, static_cast<gint64>(stream.duration()));
  });
}

bool query_position(GstPad* pad, GstObject* demux, GstQuery* query) {
  GstFormat format = GST_FORMAT_UNDEFINED;
  gst_query_parse_position(query, &format, nullptr);
  GstClockTime position = GST_CLOCK_TIME_NONE;
  with_stream(demux, [&](Stream& stream) {
    if (stream.seeking() != nullptr) position = stream.output().pushed_time(pad);
  });
  if (format != GST_FORMAT_TIME || !GST_CLOCK_TIME_IS_VALID(position)) return false;
  gst_query_set_position(query, format, static_cast<gint64>(position));
  return true;
}

bool query_uri(GstObject* demux, GstQuery* query) {
  std::string path;
  with_stream(demux, [&](const Stream& stream) { path = stream.settings().location; });
  const Owned<gchar> uri(path.empty() ? nullptr : gst_filename_to_uri(path.c_str(), nullptr));
  if (uri) gst_query_set_uri(query, uri.get());
  return uri != nullptr;
}

/// A pad keeps its frames for as long as a sink makes them wait, so the maximum latency is unlimited.
bool query_latency(GstPad* pad, GstObject* demux, GstQuery* query) {
  if (!gst_pad_query_default(pad, demux, query)) return false;
  gboolean live = FALSE;
  GstClockTime least = 0;
  gst_query_parse_latency(query, &live, &least, nullptr);
  gst_query_set_latency(query, live, least, GST_CLOCK_TIME_NONE);
  return true;
}

gboolean activate_source(GstPad* pad, GstObject* parent, GstPadMode mode, gboolean active) {
  Stream* stream = GST_THERMAL_DEMUX(parent)->stream;
  if (mode != GST_PAD_MODE_PUSH || stream == nullptr) return !active;
  return stream->output().activate(pad, active);
}

gboolean source_query(GstPad* pad, GstObject* parent, GstQuery* query) {
  switch (GST_QUERY_TYPE(query)) {
    case GST_QUERY_SEEKING:
      query_seeking(parent, query);
      return TRUE;
    case GST_QUERY_POSITION:
      return query_position(pad, parent, query);
    case GST_QUERY_DURATION:
      return query_duration(parent, query);
    case GST_QUERY_URI:
      return query_uri(parent, query) || gst_pad_query_default(pad, parent, query);
    case GST_QUERY_LATENCY:
      return query_latency(pad, parent, query);
    case GST_QUERY_SCHEDULING:
      return FALSE;
    default:
      return gst_pad_query_default(pad, parent, query);
  }
}

}  // namespace

GstElement* make_demux() {
  return GST_ELEMENT(g_object_new(gst_thermal_demux_get_type(), "name", "thermal-demux", nullptr));
}

void set_demux_stream(GstElement* demux, Stream* stream) {
  // After a stop from a streaming thread, that thread may still be inside the old stream.
  gst_element_foreach_pad(
      demux, [](GstElement*, GstPad* pad, gpointer) { return gst_pad_stop_task(pad); }, nullptr);
  GST_OBJECT_LOCK(demux);
  GST_THERMAL_DEMUX(demux)->stream = stream;
  GST_OBJECT_UNLOCK(demux);
}

}  // namespace thermal

static void gst_thermal_demux_init(GstThermalDemux* self) {
  using namespace thermal;
  GstPad* sink = gst_pad_new_from_static_template(&sink_template, "sink");
  gst_pad_set_chain_function(sink, chain);
  gst_pad_set_event_function(sink, sink_event);
  gst_pad_set_query_function(sink, sink_query);
  gst_element_add_pad(GST_ELEMENT(self), sink);

  for (const PadKind kind : kPadKinds) {
    GstPad* pad = gst_pad_new_from_static_template(pad_template(kind), pad_template(kind)->name_template);
    gst_pad_use_fixed_caps(pad);
    gst_pad_set_activatemode_function(pad, activate_source);
    gst_pad_set_event_function(pad, source_event);
    gst_pad_set_query_function(pad, source_query);
    gst_element_add_pad(GST_ELEMENT(self), pad);
  }
}

static void gst_thermal_demux_class_init(GstThermalDemuxClass* /*klass*/) {}
