/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include <gst/thermal/thermal-prelude.h>

G_BEGIN_DECLS

#define GST_TYPE_THERMAL_CALIBRATION (gst_thermal_calibration_get_type())

/**
 * GstThermalCalibration:
 * @scale: kelvin per count; 0 for uncalibrated counts
 * @offset: kelvin at a count of 0
 *
 * Turns counts into temperatures: kelvin = count × scale + offset.
 *
 * Since: 0.1
 */
typedef struct {
  gdouble scale;
  gdouble offset;
} GstThermalCalibration;

/**
 * gst_thermal_calibration_get_type:
 *
 * Returns: the boxed type of #GstThermalCalibration
 *
 * Since: 0.2
 */
GST_THERMAL_API GType gst_thermal_calibration_get_type(void);

/**
 * gst_thermal_calibration_new:
 * @scale: kelvin per count; 0 for uncalibrated counts
 * @offset: kelvin at a count of 0
 *
 * For bindings. In C, a calibration can as well be on the stack.
 *
 * Returns: (transfer full): a new calibration
 *
 * Since: 0.2
 */
GST_THERMAL_API GstThermalCalibration* gst_thermal_calibration_new(gdouble scale, gdouble offset);

/**
 * gst_thermal_calibration_copy:
 * @calibration: a calibration
 *
 * Returns: (transfer full): a copy of @calibration
 *
 * Since: 0.2
 */
GST_THERMAL_API GstThermalCalibration* gst_thermal_calibration_copy(const GstThermalCalibration* calibration);

/**
 * gst_thermal_calibration_free: (skip)
 * @calibration: (transfer full) (nullable): a calibration
 *
 * Frees what gst_thermal_calibration_new() or gst_thermal_calibration_copy() gave.
 *
 * Since: 0.2
 */
GST_THERMAL_API void gst_thermal_calibration_free(GstThermalCalibration* calibration);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(GstThermalCalibration, gst_thermal_calibration_free)

/**
 * gst_thermal_calibration_from_caps:
 * @calibration: (out caller-allocates): the result; unchanged on failure
 * @caps: fixed caps
 *
 * Reads the `temperature-scale` and `temperature-offset` fields. They count only for 16-bit grey, because
 * they wrongly survive a conversion to other formats.
 *
 * Returns: whether @caps describe calibrated temperatures
 *
 * Since: 0.1
 */
GST_THERMAL_API gboolean gst_thermal_calibration_from_caps(GstThermalCalibration* calibration,
                                                           const GstCaps* caps);

/**
 * gst_thermal_calibration_from_tags:
 * @calibration: (out caller-allocates): the result; unchanged on failure
 * @tags: the tags of a stream
 *
 * Reads the comment tag, or else the title, in which the calibration survives a recording.
 *
 * Returns: whether @tags hold a calibration
 *
 * Since: 0.1
 */
GST_THERMAL_API gboolean gst_thermal_calibration_from_tags(GstThermalCalibration* calibration,
                                                           const GstTagList* tags);

/**
 * gst_thermal_calibration_to_celsius:
 * @calibration: a calibration
 * @word: the count of one pixel
 *
 * Converts any count, also one that is no measurement.
 *
 * Returns: degrees Celsius, or NaN if @calibration is that of uncalibrated counts
 *
 * Since: 0.1
 */
GST_THERMAL_API gdouble gst_thermal_calibration_to_celsius(const GstThermalCalibration* calibration,
                                                           guint16 word);

/**
 * gst_thermal_sample_get_celsius:
 * @sample: a frame of temperatures, as appsink gives it
 * @calibration: (nullable): %NULL to take it from the sample's metadata rows, caps or meta
 * @x: the column, from 0
 * @y: the row, from 0
 * @celsius: (out): the temperature; unchanged on failure
 *
 * Reads the temperature of one pixel.
 *
 * Returns: %FALSE if the frame is not 16-bit grey or is uncalibrated, or if the pixel is outside or is no
 * measurement, as while the shutter is closed
 *
 * Since: 0.1
 */
GST_THERMAL_API gboolean gst_thermal_sample_get_celsius(GstSample* sample,
                                                        const GstThermalCalibration* calibration, gint x,
                                                        gint y, gdouble* celsius);

/**
 * gst_thermal_sample_to_celsius:
 * @sample: a frame of temperatures, as appsink gives it
 * @calibration: (nullable): %NULL to take it from the sample's metadata rows, caps or meta
 * @options: (nullable): a structure of any name, such as `options,emissivity=0.95`
 * @width: (out) (optional): the picture's width
 * @height: (out) (optional): the picture's height
 * @error: return location for an error in #GST_RESOURCE_ERROR
 *
 * Converts a whole frame to degrees Celsius. These @options correct it as thermalpalette does:
 *
 * - `emissivity`, a number from 0.01 to 1
 * - `reflected-temperature`, in degrees Celsius. The default is 20
 *
 * A frame that is no measurement, as while the shutter is closed, gives the error %GST_RESOURCE_ERROR_READ.
 * Go on with the next frame then.
 *
 * Returns: (transfer full): a 32-bit float for each pixel, row after row, without padding or metadata rows. A
 * pixel that is no measurement is NaN. It is %NULL on an error
 *
 * Since: 0.4
 */
GST_THERMAL_API GBytes* gst_thermal_sample_to_celsius(GstSample* sample,
                                                      const GstThermalCalibration* calibration,
                                                      const GstStructure* options, gint* width, gint* height,
                                                      GError** error);

G_END_DECLS
