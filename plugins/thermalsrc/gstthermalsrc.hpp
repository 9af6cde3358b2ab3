// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

G_DECLARE_FINAL_TYPE(GstThermalSrc, gst_thermal_src, GST, THERMAL_SRC, GstBin)

G_END_DECLS
