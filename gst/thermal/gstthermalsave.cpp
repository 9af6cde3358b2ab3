// SPDX-License-Identifier: LGPL-2.1-or-later
#include <gst/thermal/gstthermalsave.h>

#include "base/output_file.hpp"
#include "formats/date.hpp"
#include "formats/still_encoder.hpp"
#include "media/error_codes.hpp"
#include "media/input_plane.hpp"
#include "media/stream_info.hpp"
#include "model/models.hpp"
#include "stream/frame_pipeline.hpp"

namespace thermal {
namespace {

struct Options {
  bool overwrite = false;
  std::string palette;
  Optics optics;
  std::optional<Date> date;
};

double length_of(const std::string& name, const GValue* value) {
  const double length = G_VALUE_HOLDS_DOUBLE(value) ? g_value_get_double(value)
                        : G_VALUE_HOLDS_INT(value)  ? g_value_get_int(value)
                                                    : 0;
  if (!(length >= Optics::kLeast && length <= Optics::kMost))
    refuse(cat("Set ", name, " to a number from ", Optics::kLeast, " to ", Optics::kMost, "."));
  return length;
}

Options options_of(const GstStructure* structure) {
  Options options;
  for (int i = 0; structure != nullptr && i < gst_structure_n_fields(structure); ++i) {
    const std::string name = gst_structure_nth_field_name(structure, i);
    const GValue* value = gst_structure_get_value(structure, name.c_str());
    const gchar* text = gst_structure_get_string(structure, name.c_str());
    if (name == "overwrite" && G_VALUE_HOLDS_BOOLEAN(value)) {
      options.overwrite = g_value_get_boolean(value) != FALSE;
    } else if (name == "palette" && text != nullptr) {
      options.palette = text;
    } else if (name == "focal-length") {
      options.optics.focal_length = length_of(name, value);
    } else if (name == "pixel-pitch") {
      options.optics.pixel_pitch = length_of(name, value);
    } else if (name == "time" && text != nullptr) {
      options.date = parse_date(text);
    } else if (name == "time" && G_VALUE_HOLDS(value, GST_TYPE_DATE_TIME) &&
               g_value_get_boxed(value) != nullptr) {
      g_autoptr(GDateTime) time =
          gst_date_time_to_g_date_time(static_cast<GstDateTime*>(g_value_get_boxed(value)));
      options.date = date_of(time);
      if (!options.date) refuse("Set time to a date with its time of day, from 1970 to 2105.");
    } else {
      refuse(cat("There is no option ", name, " of the type ", G_VALUE_TYPE_NAME(value),
                 ". Use overwrite (boolean), palette (string), focal-length and pixel-pitch (numbers), or "
                 "time (GstDateTime or string)."));
    }
  }
  return options;
}

/// The function has no other way to warn.
void log_warning(const std::string& text) {
  g_message("%s", text.c_str());
}

void save(GstSample* sample, const GstThermalCalibration* calibration, const std::string& filename,
          const Options& options) {
  StillEncoder encoder(file_format_of(filename), palette_called(options.palette, log_warning));
  GstBuffer* buffer = gst_sample_get_buffer(sample);
  const auto info = grey16_info(gst_sample_get_caps(sample));
  FrameFacts input = info && buffer != nullptr ? describe(sample, calibration) : FrameFacts();
  const Rect size = input.picture.value_or(info ? Rect{0, 0, info->width, info->height} : Rect());
  if (!info || buffer == nullptr || size.width > kMaxSize || size.height > kMaxSize) {
    refuse(
        "The sample is no frame of 16-bit grey of up to 4096x4096. Take it from the temperature pad, with no "
        "thermalpalette or videoconvert in between.");
  }
  if (input.damaged)
    throw Error(Error::Kind::Stream, "The sample is damaged, and so no measurement. Save another one.");
  if (!input.calibration) {
    refuse(
        "The sample holds counts, not degrees. Set calibration-points or temperature-scale on thermalsrc; "
        "for a recording, pass what gst_thermal_calibration_from_tags gives.");
  }
  std::vector<uint16_t> scratch;
  std::optional<InputPlane> mapped;
  if (!input.filler) input.pixels = mapped.emplace(*info, buffer, input.picture, scratch).plane();
  if (!is_measurement(status_of(input))) {
    throw Error(Error::Kind::Stream,
                "The sample is no measurement, as while the shutter is closed. Save a later one.");
  }
  const Still still{*input.pixels->as_words(), *input.calibration,
                    options.date ? options.date : date_of(input.utc), 0, options.optics};
  OutputFile file(filename, options.overwrite);
  file.append(encoder.encode(still));
  file.finish();
}

}  // namespace
}  // namespace thermal

gboolean gst_thermal_sample_save(GstSample* sample, const GstThermalCalibration* calibration,
                                 const gchar* filename, const GstStructure* options, GError** error) {
  g_return_val_if_fail(GST_IS_SAMPLE(sample) && filename != nullptr, FALSE);
  try {
    thermal::save(sample, calibration, filename, thermal::options_of(options));
    return TRUE;
  } catch (const std::exception& failure) {
    g_autofree gchar* text = g_utf8_make_valid(failure.what(), -1);
    const auto* ours = dynamic_cast<const thermal::Error*>(&failure);
    const auto kind = ours != nullptr ? ours->kind() : thermal::Error::Kind::Io;
    g_set_error_literal(error, GST_RESOURCE_ERROR, thermal::resource_error_of(kind, GST_RESOURCE_ERROR_WRITE),
                        text);
    return FALSE;
  }
}
