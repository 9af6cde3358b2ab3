// SPDX-License-Identifier: LGPL-2.1-or-later
#include <gst/thermal/gstthermalcalibration.h>

#include <cmath>

#include "media/error_codes.hpp"
#include "media/options.hpp"
#include "media/sample_frame.hpp"
#include "media/stream_info.hpp"
#include "stream/frame_pipeline.hpp"

namespace {

bool names_grey16(const GstStructure* structure) {
  const gchar* format = gst_structure_get_string(structure, "format");
  return format != nullptr && g_str_has_prefix(format, "GRAY16_");
}

/// In caps typed by hand, "temperature-offset=0" is an integer.
bool get_number(const GstStructure* structure, const char* field, double& number) {
  gint whole = 0;
  if (!gst_structure_get_int(structure, field, &whole)) {
    return gst_structure_get_double(structure, field, &number);
  }
  number = whole;
  return true;
}

}  // namespace

G_DEFINE_BOXED_TYPE(GstThermalCalibration, gst_thermal_calibration, gst_thermal_calibration_copy,
                    gst_thermal_calibration_free)

GstThermalCalibration* gst_thermal_calibration_new(gdouble scale, gdouble offset) {
  GstThermalCalibration* calibration = g_new(GstThermalCalibration, 1);
  *calibration = {scale, offset};
  return calibration;
}

GstThermalCalibration* gst_thermal_calibration_copy(const GstThermalCalibration* calibration) {
  g_return_val_if_fail(calibration != nullptr, nullptr);
  return gst_thermal_calibration_new(calibration->scale, calibration->offset);
}

void gst_thermal_calibration_free(GstThermalCalibration* calibration) {
  g_free(calibration);
}

gboolean gst_thermal_calibration_from_caps(GstThermalCalibration* calibration, const GstCaps* caps) {
  g_return_val_if_fail(calibration != nullptr && GST_IS_CAPS(caps), FALSE);
  if (gst_caps_get_size(caps) == 0) return FALSE;
  const GstStructure* structure = gst_caps_get_structure(caps, 0);
  thermal::Calibration found;
  if (!names_grey16(structure) || !get_number(structure, "temperature-scale", found.scale)) return FALSE;
  if (gst_structure_has_field(structure, "temperature-offset") &&
      !get_number(structure, "temperature-offset", found.offset)) {
    return FALSE;
  }
  if (!found.valid()) return FALSE;
  *calibration = {found.scale, found.offset};
  return TRUE;
}

gboolean gst_thermal_calibration_from_tags(GstThermalCalibration* calibration, const GstTagList* tags) {
  g_return_val_if_fail(calibration != nullptr && GST_IS_TAG_LIST(tags), FALSE);
  for (const char* tag : {GST_TAG_COMMENT, GST_TAG_TITLE}) {
    const gchar* text = nullptr;
    for (guint i = 0; gst_tag_list_peek_string_index(tags, tag, i, &text); ++i) {
      if (const auto found = thermal::from_comment(text)) {
        *calibration = {found->scale, found->offset};
        return TRUE;
      }
    }
  }
  return FALSE;
}

gdouble gst_thermal_calibration_to_celsius(const GstThermalCalibration* calibration, guint16 word) {
  g_return_val_if_fail(calibration != nullptr, NAN);
  const thermal::Calibration known{calibration->scale, calibration->offset};
  return known.valid() ? known.kelvin(word) - thermal::kZeroCelsius : NAN;
}

gboolean gst_thermal_sample_get_celsius(GstSample* sample, const GstThermalCalibration* calibration, gint x,
                                        gint y, gdouble* celsius) {
  g_return_val_if_fail(GST_IS_SAMPLE(sample) && celsius != nullptr, FALSE);
  GstBuffer* buffer = gst_sample_get_buffer(sample);
  auto info = thermal::grey16_info(gst_sample_get_caps(sample));
  if (!info || buffer == nullptr || x < 0 || y < 0 || x >= info->width || y >= info->height) return FALSE;
  const thermal::FrameFacts input = thermal::describe(sample, calibration);
  if (!input.calibration || !is_measurement(status_of(input))) return FALSE;
  if (const auto& picture = input.picture) {
    if (x >= picture->width || y >= picture->height) return FALSE;
    x += picture->x;
    y += picture->y;
  }

  GstVideoFrame frame;
  if (!gst_video_frame_map(&frame, &*info, buffer, GST_MAP_READ)) return FALSE;
  const guint8* pixel =
      static_cast<const guint8*>(frame.data[0]) + ptrdiff_t{y} * frame.info.stride[0] + ptrdiff_t{x} * 2;
  const guint16 word =
      GST_VIDEO_FORMAT_INFO_IS_LE(info->finfo) ? GST_READ_UINT16_LE(pixel) : GST_READ_UINT16_BE(pixel);
  gst_video_frame_unmap(&frame);
  if (word < input.calibration->first_valid_word()) return FALSE;
  *celsius = input.calibration->kelvin(word) - thermal::kZeroCelsius;
  return TRUE;
}

GBytes* gst_thermal_sample_to_celsius(GstSample* sample, const GstThermalCalibration* calibration,
                                      const GstStructure* options, gint* width, gint* height,
                                      GError** error) {
  using namespace thermal;
  g_return_val_if_fail(GST_IS_SAMPLE(sample), nullptr);
  return with_gerror(error, GST_RESOURCE_ERROR_FAILED, [&] {
    Conversion conversion = OptionReader(options, {"emissivity", "reflected-temperature"}).conversion();
    const SampleFrame frame(sample, calibration);
    conversion.calibration = frame.facts().calibration;
    // The next frame has much the same words.
    thread_local ValueTable table;
    table.use(conversion);
    const WordPlane& words = frame.words();
    const size_t count = static_cast<size_t>(words.width) * words.height;
    auto* celsius = g_new(float, count);
    table.convert(words, celsius);
    if (width != nullptr) *width = words.width;
    if (height != nullptr) *height = words.height;
    return g_bytes_new_take(celsius, sizeof(float) * count);
  });
}
