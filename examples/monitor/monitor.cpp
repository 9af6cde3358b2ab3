// SPDX-License-Identifier: LGPL-2.1-or-later
// Reads temperatures in an application: frames from appsink, degrees at a pixel, an alarm from the bus,
// and an FFC by signal.
//
//   g++ monitor.cpp -o monitor $(pkg-config --cflags --libs gstreamer-thermal-1.0 gstreamer-app-1.0)
#include <gst/app/gstappsink.h>
#include <gst/thermal/thermal.h>

namespace {

// For a real module, give both elements their device and model.
constexpr const char* kPipeline =
    "thermalsrc name=t device=sim num-buffers=75 "
    "t.temperature ! thermalctl name=control device=sim ! tee name=counts "
    "counts. ! queue ! appsink name=frames "
    "counts. ! queue ! thermalpalette regions=motor,x=150,y=110,width=85,height=45,above=80 ! fakesink";

void print_frame(GstSample* sample) {
  GstBuffer* buffer = gst_sample_get_buffer(sample);
  const GstThermalMeta* meta = gst_buffer_get_thermal_meta(buffer);
  gdouble celsius = 0;
  if (meta != nullptr && meta->shutter_closed) {
    g_print("frame %" G_GUINT64_FORMAT ": shutter closed\n", GST_BUFFER_OFFSET(buffer));
  } else if (gst_thermal_sample_get_celsius(sample, nullptr, 215, 130, &celsius)) {
    g_print("frame %" G_GUINT64_FORMAT ": %.1f C\n", GST_BUFFER_OFFSET(buffer), celsius);
  }
}

/// False on an error.
bool print_messages(GstBus* bus) {
  for (;;) {
    g_autoptr(GstMessage) message = gst_bus_pop(bus);
    if (message == nullptr) return true;
    if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_ERROR) {
      g_autoptr(GError) error = nullptr;
      gst_message_parse_error(message, &error, nullptr);
      g_printerr("%s\n", error->message);
      return false;
    }
    if (gst_message_has_name(message, "thermal-alarm")) {
      const GstStructure* alarm = gst_message_get_structure(message);
      gboolean active = FALSE;
      gdouble value = 0;
      gst_structure_get(alarm, "active", G_TYPE_BOOLEAN, &active, "value", G_TYPE_DOUBLE, &value, nullptr);
      g_print("alarm %s: %s at %.1f C\n", active ? "on" : "off", gst_structure_get_string(alarm, "region"),
              value);
    }
  }
}

}  // namespace

int main(int argc, char** argv) {
  gst_init(&argc, &argv);
  g_autoptr(GError) error = nullptr;
  g_autoptr(GstElement) pipeline = gst_parse_launch(kPipeline, &error);
  if (error != nullptr) {
    g_printerr("%s\n", error->message);
    return 1;
  }
  g_autoptr(GstElement) frames = gst_bin_get_by_name(GST_BIN(pipeline), "frames");
  g_autoptr(GstElement) control = gst_bin_get_by_name(GST_BIN(pipeline), "control");
  g_autoptr(GstBus) bus = gst_element_get_bus(pipeline);
  gst_element_set_state(pipeline, GST_STATE_PLAYING);

  bool fine = true;
  for (int count = 0; (fine = print_messages(bus)) && !gst_app_sink_is_eos(GST_APP_SINK(frames));) {
    g_autoptr(GstSample) sample = gst_app_sink_try_pull_sample(GST_APP_SINK(frames), 100 * GST_MSECOND);
    if (sample == nullptr) continue;
    print_frame(sample);
    gboolean queued = FALSE;
    if (++count == 10) g_signal_emit_by_name(control, "ffc", &queued);
  }
  gst_element_set_state(pipeline, GST_STATE_NULL);
  return fine ? 0 : 1;
}
