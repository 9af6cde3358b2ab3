// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalpalette/settings/presets.hpp"

#include <algorithm>

#include "media/handles.hpp"
#include "thermalpalette/settings/settings_store.hpp"

namespace thermal {
namespace {

const GstPresetInterface& standard() {
  return *static_cast<GstPresetInterface*>(g_type_default_interface_peek(GST_TYPE_PRESET));
}

}  // namespace

gchar** preset_property_names(GstPreset* element) {
  g_auto(GStrv) all = standard().get_property_names(element);
  GPtrArray* names = g_ptr_array_new();
  for (gchar** name = all; *name != nullptr; ++name) {
    const std::string_view text = *name;
    // These belong to the application, and not to a look.
    constexpr std::array kLeftOut = {"name", "parent", "interactive", "caption"};
    if (std::ranges::count(kLeftOut, text) == 0 && std::ranges::count(kTextProperties, text) == 0) {
      g_ptr_array_add(names, g_strdup(*name));
    }
  }
  g_ptr_array_add(names, nullptr);
  return reinterpret_cast<gchar**>(g_ptr_array_free(names, FALSE));
}

gboolean save_preset(GstPreset* element, const gchar* name) {
  return standard().save_preset(element, name) &&
         std::ranges::all_of(kTextProperties, [&](const char* property) {
           g_autofree gchar* text = nullptr;
           g_object_get(element, property, &text, nullptr);
           const Owned<gchar> escaped(g_strescape(text != nullptr ? text : "", "\""));
           return gst_preset_set_meta(element, name, property, escaped.get());
         });
}

gboolean load_preset(GstPreset* element, const gchar* name) {
  if (!standard().load_preset(element, name)) return FALSE;
  for (const char* property : kTextProperties) {
    g_autofree gchar* escaped = nullptr;
    gst_preset_get_meta(element, name, property, &escaped);
    g_object_set(element, property, Owned<gchar>(g_strcompress(escaped != nullptr ? escaped : "")).get(),
                 nullptr);
  }
  return TRUE;
}

}  // namespace thermal
