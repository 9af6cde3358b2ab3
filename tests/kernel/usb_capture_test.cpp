// SPDX-License-Identifier: LGPL-2.1-or-later
// Finding USB cameras and capturing from them, through the real uvcvideo.
#include "firmware.hpp"
#include "support/pipeline.hpp"
#include "vivid.hpp"

namespace thermal::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

constexpr const char* kToSink = " timeout=8000 t.temperature ! fakesink name=out";

/// Checks the size and the degrees of what device=auto gives.
void expect_scene(const std::string& properties, int width, int height) {
  Pipeline pipeline(cat("thermalsrc name=t device=auto num-buffers=2 ", properties, kToSink));
  ASSERT_EQ(pipeline.run(), "EOS");
  const Pipeline::Arrival frame = pipeline.arrivals("out").at(1);
  EXPECT_THAT(frame.caps, HasSubstr(cat("width=(int)", width, ", height=(int)", height)));
  const std::vector<uint16_t> words = words_of(frame.bytes);
  EXPECT_NEAR(words.front() * frame.calibration.scale, 400, 1e-6);
  EXPECT_NEAR(words.at(words.size() - 2) * frame.calibration.scale, 300.5, 1e-6);
  EXPECT_THAT(pipeline.warnings(), IsEmpty());
}

/// The model of the element that the device provider makes, for each device that it lists.
std::vector<std::string> provided_models() {
  const Owned<GstDeviceProvider> provider(gst_device_provider_factory_get_by_name("thermaldeviceprovider"));
  std::vector<std::string> found;
  GList* devices = gst_device_provider_get_devices(provider.get());
  for (const GList* item = devices; item != nullptr; item = item->next) {
    const Pipeline holder("fakesink fakesink");
    GstElement* element = gst_device_create_element(GST_DEVICE(item->data), "t");
    gst_bin_add(GST_BIN(holder.get()), element);
    found.push_back(holder.property("t", "model"));
  }
  g_list_free_full(devices, gst_object_unref);
  return found;
}

void expect_found(Firmware& firmware, const std::string& model, int width, int height,
                  const std::string& properties = "") {
  const UsbCamera camera(firmware, 0);
  EXPECT_THAT(shell("thermal-tool probe " + camera.node()),
              testing::ContainsRegex("gst-launch-1.0 thermalsrc[^!]* model=" + model));
  EXPECT_THAT(provided_models(), ElementsAre(model));
  expect_scene(properties, width, height);
}

TEST(UsbCapture, ATc001ThatStandsAtItsPicture) {
  Tiny1 firmware;
  expect_found(firmware, "tiny1", 256, 192);
}

TEST(UsbCapture, ANewerTc001) {
  Tiny1 firmware(0x2BDF0102, {{"YUY2", 256, 192}, {"YUY2", 512, 384}, {"YUY2", 512, 484}});
  expect_found(firmware, "tiny1", 256, 192);
}

TEST(UsbCapture, AP2ThatStandsAtItsPicture) {
  Tiny1 firmware(0x34744321, {{"YUY2", 256, 194}, {"YUY2", 256, 386}});
  expect_found(firmware, "p2", 256, 192);
}

TEST(UsbCapture, ALepton3) {
  Lepton firmware;
  expect_found(firmware, "lepton", 160, 120);
}

TEST(UsbCapture, ALeptonsSilentFfcIsNoLossAndDelaysNoAlarm) {
  Lepton firmware;
  firmware.hot = 300;
  UsbCamera camera(firmware, 0);
  Pipeline pipeline(
      "thermalsrc name=t device=auto t.temperature ! thermalpalette regions=frame,above=80,duration=2 ! "
      "fakesink name=out");
  pipeline.play();
  ASSERT_TRUE(pipeline.await("out", 3));
  const size_t warnings = pipeline.warnings().size();
  camera.locked([&] {
    firmware.hot = 400;
    firmware.run_ffc();
  });
  ASSERT_TRUE(eventually([&] { return !pipeline.messages("thermal-alarm").empty(); }));
  ASSERT_TRUE(goes_on(pipeline, "out", 2));
  const auto frames = pipeline.arrivals("out");
  const auto before = std::ranges::adjacent_find(
      frames, [](const auto& first, const auto& second) { return second.pts - first.pts > 2 * GST_SECOND; });
  ASSERT_NE(before, frames.end());
  EXPECT_EQ(pipeline.fields("thermal-alarm", "timestamp").front(), cat(before[1].pts));
  EXPECT_EQ(pipeline.warnings().size(), warnings);
}

TEST(UsbCapture, AFlukeTc01a) {
  Tiny1 firmware(0x0F7E00BC);
  const UsbCamera camera(firmware, 0);
  Pipeline pipeline(
      "thermalsrc name=t device=auto timeout=8000 t.temperature ! thermalctl device=auto contrast=7 ! "
      "fakesink");
  pipeline.play();
  ASSERT_TRUE(eventually([&] { return !pipeline.messages("thermal-control").empty(); }));
  EXPECT_THAT(pipeline.fields("thermal-control", "status"), ElementsAre("confirmed"));
}

TEST(UsbCapture, ALepton2HasThreeRowsOfTelemetry) {
  Lepton firmware(80, 60, 3);
  expect_found(firmware, "lepton", 80, 60);
  const UsbCamera camera(firmware, 0);
  expect_scene("format=y16 telemetry-bottom=2 temperature-scale=0.01", 80, 60);
}

TEST(UsbCapture, ABosonWithItsTelemetryOnTop) {
  Boson firmware;
  expect_found(firmware, "boson", 640, 512, "temperature-scale=0.01");
}

TEST(UsbCapture, WebcamsAreNotTakenEvenWithAThermalCamerasId) {
  Webcam realtek(0x0BDA5830, {{"YUY2", 640, 480}, {"YUY2", 160, 120}});
  Webcam depth(0x80860AD3, {{"Y16 ", 160, 120}, {"Y16 ", 640, 512}});
  const UsbCamera first(realtek, 0);
  const UsbCamera second(depth, 1);
  EXPECT_THAT(provided_models(), IsEmpty());
  EXPECT_THAT(Pipeline(cat("thermalsrc name=t device=auto", kToSink)).run(), HasSubstr("No thermal camera"));
  EXPECT_THAT(Pipeline("fakesrc ! thermalctl model=tiny1 device=" + first.node() + " ! fakesink").run(),
              HasSubstr("is no USB camera whose commands are known"));
  Lepton lepton;
  const UsbCamera third(lepton, 2);
  expect_scene("", 160, 120);
  Tiny1 tiny1;
  const UsbCamera fourth(tiny1, 3);
  expect_scene("model=lepton", 160, 120);
  expect_scene("model=tiny1", 256, 192);
  // Release 0.2 saw only the second of them.
  Pipeline open(cat("thermalsrc name=t device=auto num-buffers=1", kToSink));
  EXPECT_EQ(open.run(), "EOS");
  EXPECT_THAT(open.warnings(), ElementsAre(AllOf(HasSubstr("several"), HasSubstr(fourth.node()))));
  open.stop();
  EXPECT_THAT(shell("thermal-tool probe"),
              AllOf(HasSubstr("model=lepton"), HasSubstr("model=tiny1"), Not(HasSubstr("model=boson"))));
}

}  // namespace
}  // namespace thermal::test
