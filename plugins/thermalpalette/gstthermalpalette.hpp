// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <gst/video/gstvideofilter.h>

G_BEGIN_DECLS

G_DECLARE_FINAL_TYPE(GstThermalPalette, gst_thermal_palette, GST, THERMAL_PALETTE, GstVideoFilter)

G_END_DECLS
