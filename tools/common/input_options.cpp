// SPDX-License-Identifier: LGPL-2.1-or-later
#include "common/input_options.hpp"

#include "measure/conversion.hpp"

namespace thermal::tool {
namespace {

std::vector<Option> camera_options() {
  return {{"wait-for-device", nullptr, "Wait for a camera that is not there yet"},
          {"timeout", "MS", "The camera counts as lost after this time without a frame"},
          {"is-live", nullptr, "The FIFO is a camera: stamp its frames by the clock"},
          {"sim-scene", "NAME", "What sim shows: room, fire"}};
}

std::vector<Option> calibration_options() {
  return {{"temperature-scale", "KELVIN", "Kelvin per count, in place of the camera's own"},
          {"temperature-offset", "KELVIN", "Kelvin at a count of 0"},
          {"calibration-points", "COUNT=CELSIUS,...", "Two or more raw counts, each with its temperature"},
          {"temperature-encoding", "NAME", "linear, two-range"}};
}

Option track_option() {
  return {"track", "NUMBER", "Which of a recording's video tracks, from 0"};
}

/// Numbers are written anew, since GStreamer reads 010 as 8, and 0,5 not at all.
std::string value_for(GParamSpec* spec, const Arguments& arguments) {
  if (G_IS_PARAM_SPEC_BOOLEAN(spec)) return "true";
  if (G_IS_PARAM_SPEC_INT(spec)) {
    const GParamSpecInt* range = G_PARAM_SPEC_INT(spec);
    return cat(arguments.integer(spec->name, std::max(range->minimum, 0), range->maximum, std::nullopt));
  }
  if (G_IS_PARAM_SPEC_DOUBLE(spec)) {
    const GParamSpecDouble* range = G_PARAM_SPEC_DOUBLE(spec);
    return cat(arguments.number(spec->name, range->minimum, range->maximum));
  }
  if (G_IS_PARAM_SPEC_ENUM(spec)) {
    const GEnumClass* values = G_PARAM_SPEC_ENUM(spec)->enum_class;
    choice<int>(arguments, spec->name,
                names_of(std::span(values->values, values->n_values), &GEnumValue::value_nick));
  }
  return arguments.text(spec->name);
}

void refuse_any(const std::vector<Option>& options, const Arguments& arguments, const std::string& reason) {
  for (const Option& option : options) {
    if (arguments.has(option.name)) refuse(cat("--", option.name, " is for ", reason, ". Leave it out."));
  }
}

}  // namespace

std::vector<Option> operator+(std::vector<Option> first, const std::vector<Option>& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

std::vector<Option> input_options() {
  return camera_options() +
         std::vector<Option>{track_option(),
                             {"framerate", "RATE", "Frames a second of a raw capture, if not the model's"}} +
         calibration_options() + stream_options();
}

std::vector<Option> emissivity_options() {
  return {
      {"emissivity", "FRACTION", "The emissivity of the objects, from 0.01 to 1"},
      {"reflected-temperature", "DEGREES", "The temperature that the objects reflect, if it is not 20 C"}};
}

std::vector<Option> reading_options() {
  return std::vector<Option>{
             {"regions", "LIST",
              "Areas and alarm limits, as in \"motor,x=10,y=20,width=40,height=30,above=80\""},
             {"unit", "NAME", listed(kUnitNames)},
             {"dead-pixels", "X,Y;...", "Pixels to leave out"}} +
         emissivity_options();
}

Properties properties_of(const char* factory, const std::vector<Option>& options,
                         const Arguments& arguments) {
  const Owned<GstElement> element = make_element(factory);
  Properties properties;
  for (const Option& option : options) {
    if (!arguments.has(option.name)) continue;
    properties[option.name] =
        value_for(g_object_class_find_property(G_OBJECT_GET_CLASS(element.get()), option.name), arguments);
  }
  return properties;
}

Input input_of(const Arguments& arguments) {
  gst_init(nullptr, nullptr);
  take_over_debug_log();
  const std::string& path = arguments.operands.front();
  Input input{path, kind_of(path), stream_settings(arguments)};
  if (input.kind == InputKind::Recording) {
    refuse_any(stream_options(), arguments, cat("raw captures and nodes, and ", path, " is a recording"));
    refuse_any(camera_options(), arguments, cat("cameras, and ", path, " is a recording"));
    if (arguments.has("framerate")) refuse("A recording has its own times. Leave --framerate out.");
  } else {
    refuse_any({track_option()}, arguments, cat("recordings, and ", path, " is none"));
  }
  // A scale of 0 would mean none.
  std::ignore = arguments.number("temperature-scale", 1e-6, 1000);
  input.properties = properties_of(
      "thermalsrc", camera_options() + calibration_options() + stream_options() + std::vector{track_option()},
      arguments);
  input.is_live = input.kind == InputKind::Fifo ? arguments.has("is-live") : !input.is_file();
  if (input.kind != InputKind::Node && arguments.has("framerate")) {
    Rate rate;
    gst_util_double_to_fraction(arguments.number("framerate", 0.001, 10000), &rate.numerator,
                                &rate.denominator);
    input.properties["framerate"] = cat(rate.numerator, "/", rate.denominator);
  }
  return input;
}

}  // namespace thermal::tool
