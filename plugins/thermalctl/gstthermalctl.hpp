// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <gst/base/gstbasetransform.h>

G_BEGIN_DECLS

G_DECLARE_FINAL_TYPE(GstThermalCtl, gst_thermal_ctl, GST, THERMAL_CTL, GstBaseTransform)

G_END_DECLS
