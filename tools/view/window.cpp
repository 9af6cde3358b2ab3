// SPDX-License-Identifier: LGPL-2.1-or-later
#include "view/window.hpp"

#include <cmath>

#include "base/text.hpp"
#include "formats/still_encoder.hpp"
#include "measure/region_monitor.hpp"
#include "render/paint/magnifier.hpp"

namespace thermal::tool {
namespace {

/// The largest whole factor with which the window fits a laptop's screen.
int factor_for(const GstCaps* caps) {
  constexpr int kWidest = 1280;
  constexpr int kHighest = 750;
  GstVideoInfo info;
  if (!gst_video_info_from_caps(&info, caps)) return 1;
  return std::clamp(std::min(kWidest / info.width, kHighest / info.height), 1, kMaxMagnification);
}

void set_colours(GstElement* palette, const std::string& name) {
  // It throws for a name or a file that is wrong.
  palette_called(name, [](const std::string& /*warning*/) {});
  const bool is_named =
      std::ranges::any_of(palettes(), [&](const NamedPalette& known) { return name == known.name; });
  set_property(palette, is_named ? "palette" : "palette-file", name);
}

}  // namespace

Owned<GstElement> open_video_sink() {
  const auto is_set = [](const char* name) { return g_getenv(name) != nullptr && *g_getenv(name) != '\0'; };
  // autovideosink would quietly take a sink without a window, or one that passes on no pointer events.
  std::vector<std::string> factories;
  if (is_set("DISPLAY")) factories = {"xvimagesink", "ximagesink"};
  if (is_set("WAYLAND_DISPLAY")) factories.emplace_back("glimagesink");
  for (const std::string& factory : factories) {
    if (!has_element(factory)) continue;
    Owned<GstElement> sink = make_element(factory, "sync=false async=false qos=false");
    const bool opens = gst_element_set_state(sink.get(), GST_STATE_READY) != GST_STATE_CHANGE_FAILURE;
    gst_element_set_state(sink.get(), GST_STATE_NULL);
    if (opens) return sink;
  }
  if (!factories.empty()) require_element(factories.back());
  throw Error(
      Error::Kind::NotFound,
      cat(factories.empty() ? "There is no display" : "The display does not open",
          ", so no window can be shown. Without one, thermal-tool record makes a file to view elsewhere, and "
          "thermal-tool measure prints readings."));
}

Window::Window(InputPipeline& input, Owned<GstElement> sink, const Properties& properties,
               const std::string& colours, int factor)
    : palette_(input.append(make_element("thermalpalette",
                                         "interactive=true overlay=scale+min+max denoise=0.5 sharpness=0.4 "
                                         "post-messages=true interval=0"))) {
  input.append(make_element("videoconvert"));
  // ximagesink cannot scale. Borders would shift the pointer's coordinates.
  input.append(make_element("videoscale", "add-borders=false"));
  sink_ = input.append(std::move(sink));
  set_properties(palette_, properties);
  if (!colours.empty()) set_colours(palette_, colours);
  add_probe(palette_, "sink", GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM,
            [this, factor](GstPad* /*pad*/, GstPadProbeInfo* info) {
              GstCaps* caps = nullptr;
              if (GST_EVENT_TYPE(info->data) == GST_EVENT_CAPS)
                gst_event_parse_caps(GST_EVENT(info->data), &caps);
              if (caps != nullptr)
                g_object_set(palette_, "magnify", factor != 0 ? factor : factor_for(caps), nullptr);
              return GST_PAD_PROBE_OK;
            });
  add_probe(palette_, "src", GST_PAD_PROBE_TYPE_EVENT_UPSTREAM,
            [this](GstPad* /*pad*/, GstPadProbeInfo* info) {
              GstEvent* event = gst_pad_probe_info_get_event(info);
              if (GST_EVENT_TYPE(event) == GST_EVENT_NAVIGATION) has_arrived_ = true;
              if (const gchar* key = nullptr;
                  gst_navigation_event_get_type(event) == GST_NAVIGATION_EVENT_KEY_PRESS &&
                  gst_navigation_event_parse_key_event(event, &key)) {
                const std::scoped_lock lock(mutex_);
                keys_.emplace_back(key);
              }
              return GST_PAD_PROBE_OK;
            });
  input.on_message([this](GstMessage* message) { return take_message(message); });
}

/// A seek or a redraw flushes the pads for a moment, and they then refuse a key or a click. The sink posts
/// each of those that upstream has not used.
void Window::send_again_if_lost(GstMessage* message) {
  GstEvent* parsed = nullptr;
  gst_navigation_message_parse_event(message, &parsed);
  const Owned<GstEvent> event(parsed);
  const Owned<GstPad> pad(gst_element_get_static_pad(sink_, "sink"));
  for (int tries = 0; !has_arrived_.exchange(false) && tries < 200; ++tries) {
    g_usleep(1000);
    gst_pad_push_event(pad.get(), gst_event_ref(event.get()));
  }
}

bool Window::take_message(GstMessage* message) {
  if (gst_navigation_message_get_type(message) == GST_NAVIGATION_MESSAGE_EVENT) send_again_if_lost(message);
  if (gst_message_has_name(message, "thermal-measurement")) {
    take_reading(gst_message_get_structure(message));
    return true;
  }
  if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_ERROR && GST_MESSAGE_SRC(message) == GST_OBJECT(sink_)) {
    g_autoptr(GError) error = nullptr;
    gst_message_parse_error(message, &error, nullptr);
    // This is how sinks say that the user has closed their window.
    if (g_error_matches(error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_FOUND)) is_closed_ = true;
  }
  return is_closed_;
}

void Window::take_reading(const GstStructure* reading) {
  const auto degrees = [&](const char* name) {
    const double value = g_value_get_double(gst_structure_get_value(reading, name));
    return std::isfinite(value) ? format_fixed(value, 2) : "-";
  };
  const std::string region = gst_structure_get_string(reading, "region");
  const std::scoped_lock lock(mutex_);
  // The whole picture comes first in each round.
  if (region == kWholeFrame) readings_.clear();
  readings_.push_back(cat(region, ": min ", degrees("min"), ", mean ", degrees("mean"), ", max ",
                          degrees("max"), " ", gst_structure_get_string(reading, "unit"),
                          g_value_get_boolean(gst_structure_get_value(reading, "held")) ? ", not live" : ""));
}

std::vector<std::string> Window::take_keys() {
  const std::scoped_lock lock(mutex_);
  return std::exchange(keys_, {});
}

std::vector<std::string> Window::readings() const {
  const std::scoped_lock lock(mutex_);
  return readings_;
}

}  // namespace thermal::tool
