// SPDX-License-Identifier: LGPL-2.1-or-later
#include "media/pipeline.hpp"

#include <map>

#include "base/text.hpp"

namespace thermal {
namespace {

/// Debian's and Ubuntu's name for what has the element.
std::string package_of(const std::string& factory) {
  if (factory.starts_with("av")) return "gstreamer1.0-libav";
  if (factory == "ximagesink") return "gstreamer1.0-x";
  if (factory == "glimagesink") return "gstreamer1.0-gl";
  if (factory.starts_with("thermal")) return "gstreamer1.0-thermal. In a build folder, use meson devenv";
  static const std::map<std::string, std::string> kPackages = {
      {"videoconvert", "base"}, {"videoscale", "base"},   {"capssetter", "good"}, {"openh264enc", "bad"},
      {"matroskamux", "good"},  {"splitmuxsink", "good"}, {"h264parse", "bad"},   {"x264enc", "ugly"}};
  const auto found = kPackages.find(factory);
  return found != kPackages.end() ? "gstreamer1.0-plugins-" + found->second : "GStreamer anew";
}

}  // namespace

bool has_element(const std::string& factory) {
  gst_init(nullptr, nullptr);
  return Owned<GstElementFactory>(gst_element_factory_find(factory.c_str())) != nullptr;
}

void require_element(const std::string& factory) {
  if (has_element(factory)) return;
  throw Error(Error::Kind::NotFound,
              cat("This needs GStreamer's element ", factory, ". Install ", package_of(factory), "."));
}

void set_property(GstElement* element, const std::string& name, const std::string& value) {
  const GParamSpec* spec = g_object_class_find_property(G_OBJECT_GET_CLASS(element), name.c_str());
  // GStreamer would take quotes and backslashes in a text as its own syntax.
  if (spec != nullptr && spec->value_type == G_TYPE_STRING) {
    g_object_set(element, name.c_str(), value.c_str(), nullptr);
  } else {
    gst_util_set_object_arg(G_OBJECT(element), name.c_str(), value.c_str());
  }
}

Owned<GstElement> make_element(const std::string& factory, const std::string& properties) {
  require_element(factory);
  GstElement* element = gst_element_factory_make(factory.c_str(), nullptr);
  if (element == nullptr) {
    throw Error(Error::Kind::Io,
                cat("GStreamer's element ", factory, " does not load. See why with gst-inspect-1.0."));
  }
  for (const std::string_view property : split(properties, " ")) {
    const size_t equals = property.find('=');
    if (equals != std::string_view::npos)
      set_property(element, std::string(property.substr(0, equals)),
                   std::string(property.substr(equals + 1)));
  }
  return Owned<GstElement>(GST_ELEMENT(gst_object_ref_sink(element)));
}

std::string text_of(GstMessage* message) {
  g_autoptr(GError) error = nullptr;
  (GST_MESSAGE_TYPE(message) == GST_MESSAGE_ERROR ? gst_message_parse_error : gst_message_parse_warning)(
      message, &error, nullptr);
  return error->message;
}

Error error_of(GstMessage* message) {
  g_autoptr(GError) error = nullptr;
  gst_message_parse_error(message, &error, nullptr);
  return {error->domain == GST_STREAM_ERROR ? Error::Kind::Stream : Error::Kind::Io, error->message};
}

void set_properties(GstElement* element, const Properties& properties) {
  for (const auto& [name, value] : properties) set_property(element, name, value);
}

Owned<GstStructure> stats_of(GstElement* element) {
  GstStructure* stats = nullptr;
  g_object_get(element, "stats", &stats, nullptr);
  return Owned<GstStructure>(stats);
}

uint64_t count_in(const GstStructure* structure, const char* field) {
  guint64 count = 0;
  if (structure != nullptr) gst_structure_get_uint64(structure, field, &count);
  return count;
}

Pipeline::Pipeline() {
  gst_init(nullptr, nullptr);
  pipeline_.reset(GST_ELEMENT(gst_object_ref_sink(gst_pipeline_new(nullptr))));
}

GstElement* Pipeline::add(GstElement* upstream, Owned<GstElement> owned) {
  GstElement* element = owned.release();
  gst_bin_add(GST_BIN(get()), element);
  gst_object_unref(element);
  if (upstream != nullptr && !gst_element_link(upstream, element)) {
    throw Error(Error::Kind::Stream,
                cat("GStreamer cannot link ", GST_ELEMENT_NAME(upstream), " to ", GST_ELEMENT_NAME(element),
                    ". Check that its plugins are of one version."));
  }
  return element;
}

FeedPad::FeedPad(GstElement* element, GstCaps* caps)
    : pad_(GST_PAD(gst_object_ref_sink(gst_pad_new("feed", GST_PAD_SRC)))) {
  gst_pad_link_full(pad_.get(), Owned<GstPad>(gst_element_get_static_pad(element, "sink")).get(),
                    GST_PAD_LINK_CHECK_NOTHING);
  gst_pad_set_active(pad_.get(), TRUE);
  GstSegment segment;
  gst_segment_init(&segment, GST_FORMAT_TIME);
  push(gst_event_new_stream_start("feed"));
  push(gst_event_new_caps(caps));
  push(gst_event_new_segment(&segment));
}

void add_probe(GstElement* element, const char* pad, GstPadProbeType type,
               std::function<GstPadProbeReturn(GstPad* pad, GstPadProbeInfo* info)> probe) {
  using Probe = decltype(probe);
  gst_pad_add_probe(
      Owned<GstPad>(gst_element_get_static_pad(element, pad)).get(), type,
      [](GstPad* own, GstPadProbeInfo* info, gpointer data) {
        return (*static_cast<Probe*>(data))(own, info);
      },
      new Probe(std::move(probe)), [](gpointer data) { delete static_cast<Probe*>(data); });
}

void add_buffer_probe(GstElement* element, const char* pad,
                      std::function<GstPadProbeReturn(GstPad* pad, GstBuffer* buffer)> probe) {
  add_probe(element, pad, GST_PAD_PROBE_TYPE_BUFFER,
            [inner = std::move(probe)](GstPad* own, GstPadProbeInfo* info) {
              return inner(own, gst_pad_probe_info_get_buffer(info));
            });
}

}  // namespace thermal
