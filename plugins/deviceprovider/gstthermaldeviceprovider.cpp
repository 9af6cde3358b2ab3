// SPDX-License-Identifier: LGPL-2.1-or-later
/**
 * SECTION:provider-thermaldeviceprovider
 *
 * Lists the cameras that `thermalsrc device=auto` chooses from, and follows them as they come and go.
 * It needs no udev daemon. A device makes a `thermalsrc` for itself. Its properties are `device.api`,
 * `device.path`, `device.bus`, `thermal.fits` (the models and formats that its sizes allow), and
 * `thermal.model` if the model is certain.
 *
 * |[
 * gst-device-monitor-1.0 --follow Video/Source/Thermal
 * ]|
 */
#include "deviceprovider/gstthermaldeviceprovider.hpp"

#include <algorithm>
#include <thread>

#include "base/devices.hpp"
#include "common/messages.hpp"
#include "deviceprovider/gstthermaldevice.hpp"
#include "media/handles.hpp"

namespace thermal {
namespace {

/// Runs `body`, and logs any exception, because a device provider cannot post errors. False on failure.
template <class Body>
bool logged(GstDeviceProvider* provider, Body body) noexcept {
  try {
    body();
    return true;
  } catch (const std::exception& error) {
    GST_CAT_WARNING_OBJECT(thermal_debug, provider, "%s", error.what());
    return false;
  }
}

/// Keeps the provider's device list up to date. After construction, only its own thread uses its members.
class Monitor {
 public:
  explicit Monitor(GstDeviceProvider* provider) : provider_(provider) {
    update();
    thread_ = std::jthread([this] { run(); });
  }
  Monitor(const Monitor&) = delete;
  Monitor& operator=(const Monitor&) = delete;
  ~Monitor() { interrupt_.raise(); }

 private:
  struct Listed {
    v4l2::Camera camera;
    Owned<GstDevice> device;
  };

  void run() {
    while (watch_.wait(interrupt_)) logged(provider_, [this] { update(); });
  }

  void update() {
    const std::vector<v4l2::Camera> cameras = v4l2::survey().cameras;
    const auto is_gone = [&](const Listed& listed) {
      return std::ranges::count(cameras, listed.camera) == 0;
    };
    for (const Listed& listed : listed_) {
      if (is_gone(listed)) gst_device_provider_device_remove(provider_, listed.device.get());
    }
    std::erase_if(listed_, is_gone);
    for (const v4l2::Camera& camera : cameras) {
      if (std::ranges::count(listed_, camera, &Listed::camera) > 0) continue;
      listed_.push_back({camera, Owned<GstDevice>(GST_DEVICE(gst_object_ref_sink(make_device(camera))))});
      gst_device_provider_device_add(provider_, listed_.back().device.get());
    }
  }

  GstDeviceProvider* provider_;
  DeviceWatch watch_;
  Interrupt interrupt_;
  std::vector<Listed> listed_;
  std::jthread thread_;
};

}  // namespace
}  // namespace thermal

struct _GstThermalDeviceProvider {
  GstDeviceProvider parent;
  thermal::Monitor* monitor;
};

G_DEFINE_TYPE(GstThermalDeviceProvider, gst_thermal_device_provider, GST_TYPE_DEVICE_PROVIDER)

static void gst_thermal_device_provider_init(GstThermalDeviceProvider* /*self*/) {}

static void gst_thermal_device_provider_class_init(GstThermalDeviceProviderClass* klass) {
  using namespace thermal;
  GstDeviceProviderClass* provider = GST_DEVICE_PROVIDER_CLASS(klass);
  gst_device_provider_class_set_static_metadata(provider, "Thermal camera provider", "Video/Source/Thermal",
                                                "Lists and monitors thermal camera modules",
                                                "The gst-thermal developers");
  provider->probe = [](GstDeviceProvider* self) {
    GList* devices = nullptr;
    logged(self, [&] {
      for (const v4l2::Camera& camera : v4l2::survey().cameras)
        devices = g_list_append(devices, make_device(camera));
    });
    return devices;
  };
  provider->start = [](GstDeviceProvider* self) -> gboolean {
    return logged(self, [&] { GST_THERMAL_DEVICE_PROVIDER(self)->monitor = new Monitor(self); });
  };
  provider->stop = [](GstDeviceProvider* self) {
    delete GST_THERMAL_DEVICE_PROVIDER(self)->monitor;
    GST_THERMAL_DEVICE_PROVIDER(self)->monitor = nullptr;
  };
}
