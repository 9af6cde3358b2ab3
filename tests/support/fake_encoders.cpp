// SPDX-License-Identifier: LGPL-2.1-or-later
// A plugin for the tests of `thermal-tool record`. Its elements call themselves hardware encoders of H.264.
#include <gst/gst.h>

#include <array>

namespace {

struct FakeEncoder {
  const char* name;
  const char* inside;
};

/// From the highest rank down, so that those that work are tried last.
constexpr std::array<FakeEncoder, 5> kEncoders = {{
    {"failingh264enc", "identity error-after=1 ! x264enc"},
    {"hangingh264enc", "identity sleep-time=600000000 ! x264enc"},
    {"laggingh264enc", "x264enc rc-lookahead=60"},
    {"workingh264enc", "x264enc tune=zerolatency speed-preset=ultrafast"},
    {"v4l2fakeh264enc",
     "x264enc name=inner tune=zerolatency speed-preset=ultrafast ! capssetter "
     "caps=video/x-h264,level=(string)4"},
}};

GQuark encoder_key() {
  return g_quark_from_static_string("fake-encoder");
}

/// With V4L2's controls, the encoder makes key frames at their period, and no longer when it is asked.
void set_controls(GObject* self, guint /*id*/, const GValue* value, GParamSpec* /*spec*/) {
  g_autoptr(GstElement) inner = gst_bin_get_by_name(GST_BIN(self), "inner");
  if (inner == nullptr) return;
  int bit_rate = 0;
  int period = 0;
  gst_structure_get(gst_value_get_structure(value), "video_bitrate", G_TYPE_INT, &bit_rate,
                    "h264_i_frame_period", G_TYPE_INT, &period, nullptr);
  g_object_set(inner, "bitrate", bit_rate / 1000, "key-int-max", period, nullptr);
  const auto drop_requests = [](GstPad* /*pad*/, GstPadProbeInfo* info, gpointer /*data*/) {
    return gst_event_has_name(GST_EVENT(info->data), "GstForceKeyUnit") ? GST_PAD_PROBE_DROP
                                                                        : GST_PAD_PROBE_OK;
  };
  for (const char* name : {"sink", "src"}) {
    g_autoptr(GstPad) pad = gst_element_get_static_pad(inner, name);
    gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_EVENT_BOTH, drop_requests, nullptr, nullptr);
  }
}

void init_class(gpointer klass, gpointer /*data*/) {
  G_OBJECT_CLASS(klass)->set_property = set_controls;
  g_object_class_install_property(
      G_OBJECT_CLASS(klass), 1,
      g_param_spec_boxed("extra-controls", nullptr, nullptr, GST_TYPE_STRUCTURE, G_PARAM_WRITABLE));
  static GstStaticPadTemplate sink = GST_STATIC_PAD_TEMPLATE("sink", GST_PAD_SINK, GST_PAD_ALWAYS,
                                                             GST_STATIC_CAPS("video/x-raw,format=NV12"));
  static GstStaticPadTemplate source =
      GST_STATIC_PAD_TEMPLATE("src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS("video/x-h264"));
  GstElementClass* element = GST_ELEMENT_CLASS(klass);
  gst_element_class_add_static_pad_template(element, &sink);
  gst_element_class_add_static_pad_template(element, &source);
  gst_element_class_set_static_metadata(element, "Fake encoder", "Codec/Encoder/Video/Hardware", "For tests",
                                        "The gst-thermal developers");
}

void init_instance(GTypeInstance* instance, gpointer klass) {
  const auto* encoder =
      static_cast<const FakeEncoder*>(g_type_get_qdata(G_TYPE_FROM_CLASS(klass), encoder_key()));
  GstElement* inside = gst_parse_bin_from_description(encoder->inside, TRUE, nullptr);
  gst_bin_add(GST_BIN(instance), inside);
  for (const char* name : {"sink", "src"}) {
    g_autoptr(GstPad) pad = gst_element_get_static_pad(inside, name);
    gst_element_add_pad(GST_ELEMENT(instance), gst_ghost_pad_new(name, pad));
  }
}

gboolean register_encoders(GstPlugin* plugin) {
  guint rank = GST_RANK_PRIMARY + 100;
  for (const FakeEncoder& encoder : kEncoders) {
    const GType type = g_type_register_static_simple(GST_TYPE_BIN, encoder.name, sizeof(GstBinClass),
                                                     init_class, sizeof(GstBin), init_instance, GTypeFlags{});
    g_type_set_qdata(type, encoder_key(), const_cast<FakeEncoder*>(&encoder));
    gst_element_register(plugin, encoder.name, rank--, type);
  }
  return TRUE;
}

}  // namespace

#define PACKAGE "gst-thermal"
GST_PLUGIN_DEFINE(GST_VERSION_MAJOR, GST_VERSION_MINOR, fakeencoders, "Fake hardware encoders",
                  register_encoders, THERMAL_VERSION, "LGPL", PACKAGE, PACKAGE)
