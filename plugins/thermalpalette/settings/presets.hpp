// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <gst/gst.h>

// These work as GstPreset's default methods do, but keep the text properties as the preset's meta. The
// defaults would leave out a text that is unset, and GStreamer 1.22 would escape its commas twice.
namespace thermal {

gchar** preset_property_names(GstPreset* element);
gboolean save_preset(GstPreset* element, const gchar* name);
gboolean load_preset(GstPreset* element, const gchar* name);

}  // namespace thermal
