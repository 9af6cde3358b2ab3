/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include <gst/thermal/gstthermalcalibration.h>

G_BEGIN_DECLS

#define GST_THERMAL_META_API_TYPE (gst_thermal_meta_api_get_type())

/**
 * GstThermalMeta:
 * @meta: the parent
 * @calibration: of the frame's temperatures; its scale is 0 if there is none
 * @shutter_closed: the shutter is closed, as during an FFC, so the frame does not show the scene. Its
 *     temperatures are those of the last frame that did, or zeros
 * @repeated: the temperatures equal those of the frame before
 * @extra: (nullable): the telemetry that the camera sent with the frame
 * @settings_pending: thermalctl has yet to apply its settings, so the frame may be mirrored or the like.
 * After a lost signal, @shutter_closed is set too. Since: 0.3
 *
 * What thermalsrc knows about a frame. Both of the frame's buffers carry it.
 *
 * Since: 0.1
 */
typedef struct {
  GstMeta meta;

  GstThermalCalibration calibration;
  gboolean shutter_closed;
  gboolean repeated;
  GBytes* extra;
  gboolean settings_pending;
} GstThermalMeta;

/**
 * gst_thermal_meta_api_get_type:
 *
 * Returns: the type by which a buffer is asked for a #GstThermalMeta
 *
 * Since: 0.1
 */
GST_THERMAL_API GType gst_thermal_meta_api_get_type(void);

/**
 * gst_thermal_meta_get_info:
 *
 * Returns: (transfer none): the registered implementation of #GstThermalMeta
 *
 * Since: 0.1
 */
GST_THERMAL_API const GstMetaInfo* gst_thermal_meta_get_info(void);

/**
 * gst_buffer_add_thermal_meta:
 * @buffer: a writable buffer
 *
 * Returns: (transfer none): a new meta with all fields zero. It owns what is stored in @extra.
 *
 * Since: 0.1
 */
GST_THERMAL_API GstThermalMeta* gst_buffer_add_thermal_meta(GstBuffer* buffer);

/**
 * gst_buffer_get_thermal_meta:
 * @buffer: a buffer
 *
 * Returns: (transfer none) (nullable): the buffer's meta, which lives only as long as @buffer
 *
 * Since: 0.1
 */
GST_THERMAL_API GstThermalMeta* gst_buffer_get_thermal_meta(GstBuffer* buffer);

G_END_DECLS
