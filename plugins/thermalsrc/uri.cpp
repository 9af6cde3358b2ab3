// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalsrc/uri.hpp"

#include "base/text.hpp"
#include "capture/cameras.hpp"
#include "device/likely_layouts.hpp"
#include "sim/module.hpp"

namespace thermal {
namespace {

/// A URI can come from a playlist, so its query can name no file and no element.
constexpr std::array kCameraProperties = {"model",
                                          "format",
                                          "sync",
                                          "width",
                                          "height",
                                          "framerate",
                                          "telemetry-top",
                                          "telemetry-bottom",
                                          "temperature-scale",
                                          "temperature-offset",
                                          "calibration-points",
                                          "temperature-encoding",
                                          "stride",
                                          "byte-swap",
                                          "bit-shift",
                                          "header-bytes",
                                          "trailer-bytes",
                                          "data-lines",
                                          "pixel-format",
                                          "configure-graph",
                                          "timeout",
                                          "reconnect",
                                          "wait-for-device",
                                          "max-queue-time",
                                          "sim-scene",
                                          "track",
                                          "loop"};

std::string unescaped(std::string_view text) {
  const Owned<gchar> plain(g_uri_unescape_string(std::string(text).c_str(), nullptr));
  if (!plain) refuse(cat("'", printable(text), "' has a % that is no escape. Write a percent sign as %25."));
  return plain.get();
}

void set_from_query(SourceSettings& settings, std::string_view pair, GObjectClass* element_class) {
  const size_t equals = std::min(pair.find('='), pair.size());
  const std::string name = unescaped(pair.substr(0, equals));
  const std::string text = unescaped(pair.substr(std::min(equals + 1, pair.size())));
  if (std::ranges::count(kCameraProperties, name) == 0) {
    refuse(cat("A URI cannot set '", printable(name), "'. Choose from ",
               join({kCameraProperties.begin(), kCameraProperties.end()}), "."));
  }
  GParamSpec* spec = g_object_class_find_property(element_class, name.c_str());
  g_auto(GValue) value = G_VALUE_INIT;
  g_value_init(&value, spec->value_type);
  if (spec->value_type == G_TYPE_STRING) {
    g_value_set_string(&value, text.c_str());
  } else if (text.empty() || !gst_value_deserialize(&value, text.c_str()) ||
             g_param_value_validate(spec, &value)) {
    refuse(cat("'", printable(text), "' is no value of ", name, ". gst-inspect-1.0 thermalsrc lists them."));
  }
  source_properties().set(settings, spec->param_id, &value);
}

}  // namespace

SourceSettings with_uri(SourceSettings settings, const std::string& uri, GObjectClass* element_class) {
  constexpr std::string_view kScheme = "thermal://";
  const std::string_view rest =
      lower_case(uri).starts_with(kScheme) ? std::string_view(uri).substr(kScheme.size()) : "?";
  const size_t query = std::min(rest.find('?'), rest.size());
  std::string device = unescaped(rest.substr(0, query));
  if (device.ends_with('/')) device.pop_back();
  if (rest.empty()) device = v4l2::kAutoDevice;
  // A missing file is an error only at the start, since playbin does not pass ours on from here.
  const bool is_missing = !device.starts_with("/dev/") && !g_file_test(device.c_str(), G_FILE_TEST_EXISTS);
  const bool is_file =
      device.starts_with('/') && (is_missing || g_file_test(device.c_str(), G_FILE_TEST_IS_REGULAR));
  if (!is_file && device != v4l2::kAutoDevice && !sim::is_simulator(device) && !device.starts_with("/dev/")) {
    refuse(cat("'", printable(uri),
               "' names no camera, and no regular file. Write thermal://auto, thermal://sim, "
               "thermal:///dev/video0 or thermal:///path/flight.mkv."));
  }
  settings.location = is_file ? device : "";
  if (!is_file) settings.device = device;
  for (const std::string_view pair : split(rest.substr(std::min(query + 1, rest.size())), "&")) {
    if (!pair.empty()) set_from_query(settings, pair, element_class);
  }
  // It throws for a model that lacks the format.
  candidates(settings.stream);
  return settings;
}

PadKind pad_of_uri(const SourceSettings& settings) {
  const bool is_file = !settings.location.empty();
  const std::vector<Layout> layouts =
      is_file ? candidates(settings.stream) : likely_layouts(settings.device, settings.stream);
  // A file is opened for its temperatures, and a camera for its own picture.
  const bool shows_image =
      is_file ? !layouts.front().has_temperature() : std::ranges::any_of(layouts, &Layout::has_image);
  return shows_image ? PadKind::Image : PadKind::Temperature;
}

}  // namespace thermal
