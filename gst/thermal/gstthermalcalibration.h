/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include <gst/thermal/thermal-prelude.h>

G_BEGIN_DECLS

/**
 * GstThermalCalibration:
 * @scale: kelvin per count; 0 for uncalibrated counts
 * @offset: kelvin at a word of 0
 *
 * kelvin = word * scale + offset
 */
typedef struct {
  gdouble scale;
  gdouble offset;
} GstThermalCalibration;

/**
 * gst_thermal_calibration_from_caps:
 * @calibration: (out): left alone on failure
 * @caps: fixed caps
 *
 * Reads the `temperature-scale` and `temperature-offset` fields. They are believed of 16-bit grey only,
 * because they wrongly survive a conversion to other formats.
 *
 * Returns: whether @caps describe calibrated temperatures
 */
GST_THERMAL_API gboolean gst_thermal_calibration_from_caps(GstThermalCalibration* calibration,
                                                           const GstCaps* caps);

/**
 * gst_thermal_calibration_from_tags:
 * @calibration: (out): left alone on failure
 * @tags: the tags of a stream
 *
 * Reads the comment tag, in which the calibration survives a recording.
 *
 * Returns: whether @tags hold a calibration
 */
GST_THERMAL_API gboolean gst_thermal_calibration_from_tags(GstThermalCalibration* calibration,
                                                           const GstTagList* tags);

/**
 * gst_thermal_calibration_to_celsius:
 * @calibration: a calibration
 * @word: a pixel of a temperature frame
 *
 * Returns: degrees Celsius, or NaN if @calibration is that of uncalibrated counts
 */
GST_THERMAL_API gdouble gst_thermal_calibration_to_celsius(const GstThermalCalibration* calibration,
                                                           guint16 word);

/**
 * gst_thermal_sample_get_celsius:
 * @sample: a frame of temperatures, as appsink gives it
 * @calibration: (nullable): %NULL to take it from the sample's caps
 * @x: the column, from 0
 * @y: the row, from 0
 * @celsius: (out): left alone on failure
 *
 * Returns: %FALSE if the frame is not 16-bit grey, is uncalibrated, or has no such pixel
 */
GST_THERMAL_API gboolean gst_thermal_sample_get_celsius(GstSample* sample,
                                                        const GstThermalCalibration* calibration, gint x,
                                                        gint y, gdouble* celsius);

G_END_DECLS
