// SPDX-License-Identifier: LGPL-2.1-or-later
// device=auto, the device provider and thermal-tool probe, while drivers come and go.
#include "boards/receivers.hpp"

namespace thermal::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;

class DeviceMonitor {
 public:
  DeviceMonitor() {
    gst_device_monitor_add_filter(monitor_.get(), "Video/Source/Thermal", nullptr);
    EXPECT_TRUE(gst_device_monitor_start(monitor_.get()));
  }
  DeviceMonitor(const DeviceMonitor&) = delete;
  DeviceMonitor& operator=(const DeviceMonitor&) = delete;
  ~DeviceMonitor() { gst_device_monitor_stop(monitor_.get()); }

  /// The device of the next message, which must be of that type.
  Owned<GstDevice> next(GstMessageType type) const {
    const Owned<GstBus> bus(gst_device_monitor_get_bus(monitor_.get()));
    const Owned<GstMessage> message(gst_bus_timed_pop(bus.get(), 20 * GST_SECOND));
    if (!message || message->type != type) return nullptr;
    GstDevice* device = nullptr;
    (type == GST_MESSAGE_DEVICE_ADDED ? gst_message_parse_device_added : gst_message_parse_device_removed)(
        message.get(), &device);
    return Owned<GstDevice>(device);
  }

 private:
  Owned<GstDeviceMonitor> monitor_{gst_device_monitor_new()};
};

std::string failed_probe() {
  const CommandResult result = run_command("thermal-tool probe");
  EXPECT_EQ(result.status, 1) << result.output;
  return result.output;
}

TEST(Bare, EachMissingStepIsNamedAndTheCameraIsAnnouncedOnceItIsThere) {
  const DeviceMonitor monitor;
  EXPECT_THAT(failed_probe(), HasSubstr("source driver is not loaded"));
  EXPECT_THAT(refusal("device=auto"), HasSubstr("modprobe thermal-source"));
  output_of("modprobe thermal-source");
  EXPECT_THAT(failed_probe(), HasSubstr("no receiver has taken it"));
  // An ordinary camera is no thermal one.
  output_of("modprobe vivid n_devs=1 node_types=1");
  EXPECT_THAT(failed_probe(), HasSubstr("no receiver has taken it"));

  for (int round = 0; round < 2; ++round) {
    output_of("modprobe bcm2835-unicam");
    const Owned<GstDevice> device = monitor.next(GST_MESSAGE_DEVICE_ADDED);
    ASSERT_TRUE(device);
    EXPECT_THAT(Owned<gchar>(gst_device_get_display_name(device.get())).get(), HasSubstr("thermal-source"));
    EXPECT_THAT(
        Owned<gchar>(gst_caps_to_string(Owned<GstCaps>(gst_device_get_caps(device.get())).get())).get(),
        HasSubstr("GRAY16_LE, width=(int)256, height=(int)192"));
    const Owned<GstElement> element(
        GST_ELEMENT(gst_object_ref_sink(gst_device_create_element(device.get(), "t"))));
    gchar* path = nullptr;
    g_object_get(element.get(), "device", &path, nullptr);
    EXPECT_THAT(output_of(cat("v4l2-ctl -D -d ", Owned<gchar>(path).get())), HasSubstr("unicam-image"));

    output_of("rmmod bcm2835-unicam");
    EXPECT_EQ(monitor.next(GST_MESSAGE_DEVICE_REMOVED), device);
  }
}

TEST(Vimc, ProbeSaysThatTheOverlayIsAbsent) {
  EXPECT_THAT(failed_probe(), HasSubstr("the overlay is absent"));
}

TEST(Two, BothAreListedAndNeitherIsGuessed) {
  EXPECT_THAT(refusal("device=auto"), AllOf(HasSubstr("several"), HasSubstr("thermal-source unicam-camera"),
                                            HasSubstr("thermal-source isi-camera")));
  const Owned<GstDeviceProvider> provider(gst_device_provider_factory_get_by_name("thermaldeviceprovider"));
  GList* devices = gst_device_provider_get_devices(provider.get());
  std::vector<std::string> started;
  for (const GList* device = devices; device != nullptr; device = device->next) {
    const Owned<GstStructure> properties(gst_device_get_properties(GST_DEVICE(device->data)));
    started.push_back(start("device=" + text_of(properties.get(), "device.path")));
  }
  g_list_free_full(devices, gst_object_unref);
  EXPECT_THAT(started, ElementsAre(HasSubstr("Streaming RGGB"), HasSubstr("Streaming RGGB")));
}

}  // namespace
}  // namespace thermal::test
