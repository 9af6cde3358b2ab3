// SPDX-License-Identifier: LGPL-2.1-or-later
#include <gmock/gmock.h>

#include <filesystem>

#include "base/text.hpp"
#include "capture/cameras.hpp"
#include "capture/failures.hpp"
#include "capture/pixel_formats.hpp"
#include "support/data.hpp"

namespace thermal::test {
namespace {

using namespace v4l2;
using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

TEST(Discovery, AUsbCameraIsKnownByItsIdAndTheSizeThatHoldsItsTemperatures) {
  const auto found = [](uint32_t id, const std::vector<NodeFormat>& sizes) {
    const std::vector<Layout> layouts = usb_layouts(id, sizes);
    return layouts.empty()
               ? "nothing"
               : cat(layouts.front().model->name, " ", layouts.front().width, "x", layouts.front().height);
  };
  const uint32_t yuyv = V4L2_PIX_FMT_YUYV;
  const uint32_t y16 = V4L2_PIX_FMT_Y16;
  EXPECT_EQ(list_properties(usb_layouts(0x0BDA5830, {{yuyv, 256, 192}, {yuyv, 256, 384}})),
            "model=tiny1 format=stacked");
  EXPECT_THAT(found(0x12345678, {{yuyv, 256, 384}}), HasSubstr("tiny1"));
  EXPECT_THAT(found(0x12345678, {{yuyv, 512, 484}}), HasSubstr("tiny1"));
  EXPECT_THAT(found(0x34744321, {{yuyv, 256, 194}, {yuyv, 256, 386}}), HasSubstr("p2"));
  EXPECT_THAT(found(0x1E4E0100, {{y16, 80, 60}, {y16, 80, 63}}),
              AllOf(HasSubstr("lepton"), HasSubstr("80x60")));
  EXPECT_THAT(found(0x09CB4007, {{y16, 320, 256}}), AllOf(HasSubstr("boson"), HasSubstr("320x256")));
  // A grabber, and a stereo webcam with the size of an F640's CDS2.
  EXPECT_EQ(found(0x12345678, {{yuyv, 720, 576}, {yuyv, 1280, 512}, {V4L2_PIX_FMT_MJPEG, 256, 384}}),
            "nothing");
  // Webcams with a thermal camera's id, and a depth camera with a Lepton's size.
  EXPECT_EQ(found(0x0BDA5830, {{yuyv, 640, 480}}), "nothing");
  EXPECT_EQ(found(0x1E4E0100, {{yuyv, 160, 120}, {yuyv, 640, 480}}), "nothing");
  EXPECT_EQ(found(0x80860AD3, {{y16, 160, 120}}), "nothing");
}

TEST(Discovery, SeveralCamerasAreListedUnlessOneWasOursBefore) {
  const Survey two{{{"/dev/video2", "P2 Pro", "usb-1"}, {"/dev/video4", "P2 Pro", "usb-2"}}};
  EXPECT_THAT(error_of([&] { the_camera(two); }),
              HasSubstr("device=/dev/video2 (P2 Pro), device=/dev/video4 (P2 Pro)"));
  EXPECT_EQ(the_camera(two, Camera{"/dev/video0", "P2 Pro", "usb-2"}).path, "/dev/video4");
  EXPECT_THAT(error_of([&] { the_camera({{two.cameras[0]}}, two.cameras[1]); }),
              HasSubstr("is gone from usb-2"));
  EXPECT_THAT(error_of([] { the_camera({.forbidden = {"/dev/video0"}}); }), HasSubstr("video group"));
}

TEST(Discovery, TheFirstMissingStepIsNamed) {
  namespace fs = std::filesystem;
  const TemporaryFolder sys;
  const auto missing = [&] { return what_is_missing(sys.path("")); };
  EXPECT_THAT(missing(), HasSubstr("no device tree"));
  const std::string node = "firmware/devicetree/base/soc/i2c/thermal@10";
  fs::create_directories(sys.path(node));
  sys.write(node + "/compatible", bytes_of("gst-thermal,source"));
  sys.write(node + "/status", bytes_of("disabled"));
  EXPECT_THAT(missing(), HasSubstr("overlay is absent"));
  sys.write(node + "/status", bytes_of("okay"));
  EXPECT_THAT(missing(), AllOf(HasSubstr("'thermal@10'"), HasSubstr("not loaded")));
  fs::create_directories(sys.path("module/thermal_source"));
  EXPECT_THAT(missing(), HasSubstr("has not accepted"));
  fs::create_directories(sys.path("bus/i2c/drivers/thermal-source/3-0010"));
  fs::create_directory_symlink(sys.path(node), sys.path("bus/i2c/drivers/thermal-source/3-0010/of_node"));
  EXPECT_THAT(missing(), HasSubstr("no receiver has taken it"));
}

TEST(Failures, AnErrnoIsReadByTheStepThatGaveIt) {
  EXPECT_THAT(open_failure("/dev/video0", ENOENT, false).what(), HasSubstr("does not exist"));
  EXPECT_THAT(start_failure("/dev/video0", ENOENT, "'cam' -> 'csis'").what(),
              AllOf(HasSubstr("'cam' -> 'csis'"), HasSubstr("link-frequencies"), Not(HasSubstr("exist"))));
  EXPECT_THAT(open_failure("/dev/video0", ENODEV, false).what(), HasSubstr("cable"));
  EXPECT_THAT(open_failure("/dev/video0", ENODEV, true).what(),
              AllOf(HasSubstr("rkcif_clr_unready_dev"), Not(HasSubstr("cable"))));
}

}  // namespace
}  // namespace thermal::test
