// SPDX-License-Identifier: LGPL-2.1-or-later
// What the kernel's test driver cannot produce. The rest of capture is tested in tests/kernel.
#include <gmock/gmock.h>

#include "capture/capture.hpp"
#include "capture/carriers.hpp"
#include "support/data.hpp"
#include "support/frames.hpp"

namespace thermal::test {
namespace {

using namespace v4l2;

Bytes built(FrameBuilder& builder, const std::string& bytes, uint32_t sequence = 0,
            uint32_t field = V4L2_FIELD_NONE) {
  const Bytes buffer = hex(bytes);
  const auto frame = builder.add({buffer, sequence, field, false});
  return frame ? concat({*frame}) : hex("DD");
}

TEST(FrameBuilder, UnpacksY14pAsTheKernelDocumentsIt) {
  FrameBuilder builder({carrier_named("Y14P"), 4, 2, V4L2_FIELD_NONE, 8}, 0);
  // The low bits of the first row are 01, 02, 04 and 28: 000001, 000010, 000100 and 101000.
  EXPECT_EQ(words_of(built(builder, "01 02 03 FF 81 40 A0 77  FF FF FF FF FF FF FF")),
            (std::vector<uint16_t>{0x0041, 0x0082, 0x00C4, 0x3FE8, 0x3FFF, 0x3FFF, 0x3FFF, 0x3FFF}));
  EXPECT_EQ(built(builder, "01 02 03 FF 81 40 A0 77  FF FF FF FF FF FF"), Bytes());
}

TEST(FrameBuilder, NeverWeavesFieldsOfDifferentFrames) {
  FrameBuilder builder({carrier_named("GREY"), 1, 4, V4L2_FIELD_ALTERNATE, 1}, 0);
  EXPECT_EQ(built(builder, "E0 E2", 6, V4L2_FIELD_TOP), hex("DD"));
  EXPECT_EQ(built(builder, "01 03", 7, V4L2_FIELD_BOTTOM), hex("DD"));
  EXPECT_EQ(built(builder, "00 02", 7, V4L2_FIELD_TOP), hex("00 01 02 03"));
  FrameBuilder sequential({carrier_named("GREY"), 1, 4, V4L2_FIELD_SEQ_BT, 2}, 0);
  EXPECT_EQ(built(sequential, "01 EE 03 EE 00 EE 02"), hex("00 01 02 03"));
}

TEST(Capture, AMeasuredRateIgnoresJitterAndGaps) {
  EXPECT_EQ(estimate_rate({0.0333, 0.0336, 0.1, 0.0331, 0.002}), (Rate{30, 1}));
  EXPECT_EQ(estimate_rate({0.12, 0.12, 0.12}), (Rate{83, 10}));
  EXPECT_FALSE(estimate_rate({0, 0, 0}));
}

TEST(Carriers, NeverDropBits) {
  const auto names = [](const Layout& layout) {
    std::vector<std::string> all;
    for (const CarrierFormat& format : carriers_for(layout)) all.push_back(fourcc_name(format.fourcc));
    return all;
  };
  EXPECT_EQ(names(layout_of("c256")).front(), "GREY");
  EXPECT_EQ(names(layout_of("tiny1")).front(), "YUYV");
  EXPECT_THAT(names(layout_of("f640")), testing::Not(testing::Contains("Y14")));
  EXPECT_THAT(names(layout_of("f640", Format::Lvcmos)),
              testing::AllOf(testing::Contains("Y14P"), testing::Not(testing::Contains("Y12"))));
  EXPECT_THAT(error_of([] { carrier_named("NV12"); }), testing::HasSubstr("GREY"));
}

}  // namespace
}  // namespace thermal::test
