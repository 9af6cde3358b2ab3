// SPDX-License-Identifier: LGPL-2.1-or-later
#include "deviceprovider/gstthermaldevice.hpp"

#include "media/handles.hpp"
#include "thermalsrc/output/output_caps.hpp"

struct _GstThermalDevice {
  GstDevice parent;
};

G_DEFINE_TYPE(GstThermalDevice, gst_thermal_device, GST_TYPE_DEVICE)

namespace thermal {
namespace {

/// The caps of thermalsrc's two pads. They have no framerate, which is unknown until the camera runs.
Owned<GstCaps> caps_of(const v4l2::Camera& camera) {
  GstCaps* all = gst_caps_new_empty();
  for (const PadKind kind : kPadKinds) {
    if (camera.layouts.empty())
      all = gst_caps_merge(all, gst_static_pad_template_get_caps(pad_template(kind)));
    for (const Layout& layout : camera.layouts) {
      if (!carries(layout, kind)) continue;
      all = gst_caps_merge(
          all, gst_caps_new_simple("video/x-raw", "format", G_TYPE_STRING,
                                   gst_video_format_to_string(video_format(kind, layout.image)),  //
                                   "width", G_TYPE_INT, layout.width, "height", G_TYPE_INT, layout.height,
                                   nullptr));
    }
  }
  return Owned<GstCaps>(all);
}

gboolean reconfigure_element(GstDevice* device, GstElement* element) {
  if (!g_str_equal(G_OBJECT_TYPE_NAME(element), "GstThermalSrc")) return FALSE;
  const Owned<GstStructure> properties(gst_device_get_properties(device));
  g_object_set(element, "device", gst_structure_get_string(properties.get(), "device.path"), nullptr);
  const gchar* model = gst_structure_get_string(properties.get(), "thermal.model");
  if (model != nullptr) gst_util_set_object_arg(G_OBJECT(element), "model", model);
  return TRUE;
}

}  // namespace

GstDevice* make_device(const v4l2::Camera& camera) {
  const Owned<GstStructure> properties(
      gst_structure_new("thermal-device", "device.api", G_TYPE_STRING, "v4l2", "device.path", G_TYPE_STRING,
                        camera.path.c_str(), "device.bus", G_TYPE_STRING, camera.bus.c_str(),  //
                        "thermal.fits", G_TYPE_STRING, list_properties(camera.layouts).c_str(), nullptr));
  if (camera.model != nullptr)
    gst_structure_set(properties.get(), "thermal.model", G_TYPE_STRING, camera.model->name, nullptr);
  return GST_DEVICE(g_object_new(gst_thermal_device_get_type(), "display-name", camera.name.c_str(),
                                 "device-class", "Video/Source/Thermal", "caps", caps_of(camera).get(),
                                 "properties", properties.get(), nullptr));
}

}  // namespace thermal

static void gst_thermal_device_init(GstThermalDevice* /*self*/) {}

static void gst_thermal_device_class_init(GstThermalDeviceClass* klass) {
  GST_DEVICE_CLASS(klass)->reconfigure_element = thermal::reconfigure_element;
  GST_DEVICE_CLASS(klass)->create_element = [](GstDevice* device, const gchar* name) {
    GstElement* element = gst_element_factory_make("thermalsrc", name);
    if (element != nullptr) thermal::reconfigure_element(device, element);
    return element;
  };
}
