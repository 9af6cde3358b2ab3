// SPDX-License-Identifier: LGPL-2.1-or-later
#include <gst/thermal/gstthermalmeta.h>

#include <array>

namespace {

GstThermalMeta* as_thermal(GstMeta* meta) {
  return reinterpret_cast<GstThermalMeta*>(meta);
}

gboolean init_meta(GstMeta* meta, gpointer /*params*/, GstBuffer* /*buffer*/) {
  *as_thermal(meta) = {*meta, {0, 0}, FALSE, FALSE, nullptr, FALSE};
  return TRUE;
}

void free_meta(GstMeta* meta, GstBuffer* /*buffer*/) {
  g_bytes_unref(as_thermal(meta)->extra);
}

/// Nothing in the meta depends on the picture's size or orientation, so every transform copies it.
gboolean transform_meta(GstBuffer* to, GstMeta* meta, GstBuffer* /*from*/, GQuark /*type*/,
                        gpointer /*data*/) {
  const GstThermalMeta* original = as_thermal(meta);
  GstThermalMeta* copy = gst_buffer_add_thermal_meta(to);
  if (copy == nullptr) return FALSE;
  *copy = {copy->meta,
           original->calibration,
           original->shutter_closed,
           original->repeated,
           original->extra != nullptr ? g_bytes_ref(original->extra) : nullptr,
           original->settings_pending};
  return TRUE;
}

}  // namespace

GType gst_thermal_meta_api_get_type() {
  static std::array<const gchar*, 1> no_tags{};
  static const GType type = gst_meta_api_type_register("GstThermalMetaAPI", no_tags.data());
  return type;
}

const GstMetaInfo* gst_thermal_meta_get_info() {
  static const GstMetaInfo* const info =
      gst_meta_register(GST_THERMAL_META_API_TYPE, "GstThermalMeta", sizeof(GstThermalMeta), init_meta,
                        free_meta, transform_meta);
  return info;
}

GstThermalMeta* gst_buffer_add_thermal_meta(GstBuffer* buffer) {
  return as_thermal(gst_buffer_add_meta(buffer, gst_thermal_meta_get_info(), nullptr));
}

GstThermalMeta* gst_buffer_get_thermal_meta(GstBuffer* buffer) {
  return as_thermal(gst_buffer_get_meta(buffer, GST_THERMAL_META_API_TYPE));
}
