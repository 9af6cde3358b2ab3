/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include <gst/thermal/gstthermalcalibration.h>

G_BEGIN_DECLS

/**
 * gst_thermal_sample_save:
 * @sample: a frame of temperatures, as appsink gives it
 * @calibration: (nullable): %NULL to take it from the sample's metadata rows, caps or meta
 * @filename: (type filename): its ending chooses the format: `.tiff` for 32-bit floats in Celsius, `.jpg` for
 *     FLIR's radiometric JPEG, `.csv`, or `.seq` for a sequence of one frame
 * @options: (nullable): a structure of any name, such as `options,overwrite=true`
 * @error: return location for an error in #GST_RESOURCE_ERROR
 *
 * Writes the frame's temperatures to a file, which appears only once it is whole. It waits for the disk, so
 * call it from a thread that may. These are the @options:
 *
 * - `overwrite`, a boolean: replace a file of that name
 * - `palette`, a string: the name or file of the colours in a JPEG
 * - `focal-length` in millimetres and `pixel-pitch` in micrometres, numbers
 * - `emissivity` and `reflected-temperature`, as for gst_thermal_sample_to_celsius(). Since 0.4
 * - `time`, a #GstDateTime or a string in ISO 8601: when the frame was taken. Without it, a
 *   #GstReferenceTimestampMeta of `timestamp/x-unix` or `timestamp/x-ntp` serves
 *
 * Returns: %FALSE if the frame is not 16-bit grey, is uncalibrated or is no measurement, or if the file
 * exists or cannot be written
 *
 * Since: 0.2
 */
GST_THERMAL_API gboolean gst_thermal_sample_save(GstSample* sample, const GstThermalCalibration* calibration,
                                                 const gchar* filename, const GstStructure* options,
                                                 GError** error);

G_END_DECLS
