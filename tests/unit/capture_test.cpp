// SPDX-License-Identifier: LGPL-2.1-or-later
// What the kernel's test driver cannot produce. The rest of capture is tested in tests/kernel.
#include <gmock/gmock.h>

#include "capture/capture.hpp"
#include "capture/negotiation.hpp"
#include "capture/pixel_formats.hpp"
#include "support/data.hpp"
#include "support/frames.hpp"
#include "wire/data_lines.hpp"

namespace thermal::test {
namespace {

using namespace v4l2;

Bytes built(FrameBuilder& builder, const std::string& bytes, uint32_t sequence = 0,
            uint32_t field = V4L2_FIELD_NONE) {
  const Bytes buffer = hex(bytes);
  const auto frame = builder.add({buffer, sequence, field, false});
  return frame ? concat({frame->bytes}) : hex("DD");
}

TEST(Telemetry, OfACamerasListedSizesTheOneWithThoseRowsIsTaken) {
  const std::vector<v4l2::NodeFormat> lepton{{0, 80, 60}, {0, 160, 120}, {0, 160, 122}};
  const auto rows = [](uint32_t now, const auto& listed, int telemetry) {
    return v4l2::with_telemetry({0, 160, now}, listed, telemetry).height;
  };
  EXPECT_EQ(rows(120, lepton, 2), 122);
  EXPECT_EQ(rows(122, lepton, 0), 120);
  EXPECT_EQ(rows(122, lepton, 2), 122);
  EXPECT_EQ(rows(124, std::vector<v4l2::NodeFormat>{{0, 160, 124}}, 4), 124);
}

TEST(FrameBuilder, UnpacksY14pAsTheKernelDocumentsIt) {
  FrameBuilder builder({fourcc_named("Y14P"), 4, 2, V4L2_FIELD_NONE, 8}, 0);
  // The low bits of the first row are 01, 02, 04 and 28: 000001, 000010, 000100 and 101000.
  EXPECT_EQ(words_of(built(builder, "01 02 03 FF 81 40 A0 77  FF FF FF FF FF FF FF")),
            (std::vector<uint16_t>{0x0041, 0x0082, 0x00C4, 0x3FE8, 0x3FFF, 0x3FFF, 0x3FFF, 0x3FFF}));
  EXPECT_EQ(built(builder, "01 02 03 FF 81 40 A0 77  FF FF FF FF FF FF"), Bytes());
}

TEST(FrameBuilder, NeverWeavesFieldsOfDifferentFrames) {
  FrameBuilder builder({fourcc_named("GREY"), 1, 4, V4L2_FIELD_ALTERNATE, 1}, 0);
  EXPECT_EQ(built(builder, "E0 E2", 6, V4L2_FIELD_TOP), hex("DD"));
  EXPECT_EQ(built(builder, "01 03", 7, V4L2_FIELD_BOTTOM), hex("DD"));
  EXPECT_EQ(built(builder, "00 02", 7, V4L2_FIELD_TOP), hex("00 01 02 03"));
  FrameBuilder sequential({fourcc_named("GREY"), 1, 4, V4L2_FIELD_SEQ_BT, 2}, 0);
  EXPECT_EQ(built(sequential, "01 EE 03 EE 00 EE 02"), hex("00 01 02 03"));
}

TEST(FrameBuilder, PairsMarkedFieldsThatHaveNumbersOfTheirOwn) {
  FrameBuilder builder({fourcc_named("GREY"), 1, 4, V4L2_FIELD_ALTERNATE, 1}, 0);
  for (uint32_t number = 0; number < 4; ++number)
    built(builder, "00 00", number, V4L2_FIELD_TOP + number % 2);
  EXPECT_EQ(built(builder, "00 02", 4, V4L2_FIELD_TOP), hex("DD"));
  EXPECT_EQ(built(builder, "01 03", 5, V4L2_FIELD_BOTTOM), hex("00 01 02 03"));
  EXPECT_EQ(built(builder, "E0 E2", 6, V4L2_FIELD_TOP), hex("DD"));
  EXPECT_EQ(built(builder, "01 03", 9, V4L2_FIELD_BOTTOM), hex("DD"));
}

TEST(FrameBuilder, TellsUnmarkedFieldsApartByThePictureAndFollowsAMissedOne) {
  FrameBuilder builder({fourcc_named("GREY"), 1, 4, V4L2_FIELD_ALTERNATE, 1}, 0);
  uint32_t number = 0;
  const auto frame = [&] {
    built(builder, "00 20", number++);
    return built(builder, "10 30", number++);
  };
  for (int round = 0; round < 2; ++round) {
    for (int i = 0; i < 10; ++i) frame();
    EXPECT_EQ(frame(), hex("00 10 20 30"));
    built(builder, "00 20", number++);
  }
}

TEST(FrameBuilder, JoinsPlanesWithPaddingAndFields) {
  FrameBuilder padded({fourcc_named("NV16"), 2, 2, V4L2_FIELD_NONE, 3}, 0);
  EXPECT_EQ(built(padded, "01 02 EE 03 04 EE  A1 A2 EE A3 A4"), hex("A1 01 A2 02 A3 03 A4 04"));
  EXPECT_EQ(built(padded, "01 02 EE 03 04 EE  A1 A2 EE A3"), Bytes());
  FrameBuilder sequential({fourcc_named("NV61"), 2, 2, V4L2_FIELD_SEQ_BT, 2}, 0);
  EXPECT_EQ(built(sequential, "01 02 03 04  A1 A2 A3 A4"), hex("A4 03 A3 04 A2 01 A1 02"));
  FrameBuilder alternate({fourcc_named("NV16"), 2, 2, V4L2_FIELD_ALTERNATE, 2}, 0);
  built(alternate, "01 02 A1 A2", 0, V4L2_FIELD_TOP);
  EXPECT_EQ(built(alternate, "03 04 A3 A4", 0, V4L2_FIELD_BOTTOM), hex("A1 01 A2 02 A3 03 A4 04"));
}

TEST(DataLines, AWordMayBeCutBetweenTwoPieces) {
  DataLines lines("8,1,2,3,4,5,6,7,0,9,10,11,12,13,14,15", false);
  Bytes restored;
  for (const char* piece : {"01", "00 02", "01", "FF 00 00"}) append(restored, lines.restore(hex(piece)));
  EXPECT_EQ(restored, hex("00 01 03 00 FE 01"));
}

TEST(FrameBuilder, PutsSwappedBytesBack) {
  FrameBuilder builder({fourcc_named("YUYV"), 2, 2, V4L2_FIELD_NONE, 6}, 0, true);
  EXPECT_EQ(built(builder, "01 00 03 02 EE EE 05 04 07 06"), hex("00 01 02 03 04 05 06 07"));
}

/// The numbers that frames get which a driver numbers 0, 1, 2 and so on, and stamps with these times.
std::vector<uint64_t> numbers(FrameCounter& counter, const std::vector<int>& milliseconds) {
  std::vector<uint64_t> all;
  all.reserve(milliseconds.size());
  for (const int time : milliseconds) {
    all.push_back(counter.count(all.size(), Clock::time_point(Milliseconds(time)), true));
  }
  return all;
}

std::optional<Rate> rate_of(const std::vector<int>& milliseconds, std::optional<Rate> declared = {}) {
  FrameCounter counter;
  numbers(counter, milliseconds);
  return counter.rate(declared);
}

TEST(FrameCounter, AMeasuredRateIgnoresJitterAndGapsAndAWrongDeclaration) {
  EXPECT_EQ(rate_of({0, 33, 67, 167, 200, 202}), (Rate{30, 1}));
  EXPECT_EQ(rate_of({0, 120, 240, 360}, Rate{25, 1}), (Rate{83, 10}));
  EXPECT_EQ(rate_of({0, 33, 66, 99}, Rate{30000, 1001}), (Rate{30000, 1001}));
  EXPECT_FALSE(rate_of({0, 0, 0}));
}

TEST(FrameCounter, AGapInSteadyTimestampsIsALoss) {
  FrameCounter steady;
  EXPECT_THAT(numbers(steady, {0, 40, 81, 120, 159, 200, 280, 320, 440, 480}),
              testing::ElementsAre(1, 2, 3, 4, 5, 6, 8, 9, 12, 13));
  FrameCounter unsteady;
  EXPECT_EQ(numbers(unsteady, {0, 40, 100, 120, 160, 200, 280, 290}).back(), 8);
  FrameCounter slowed;
  const auto late = numbers(slowed, {0, 40, 80, 120, 160, 200, 320, 440, 560, 680, 800, 920, 1040, 1160});
  EXPECT_EQ(late.back(), late[late.size() - 2] + 1);
}

TEST(Carriers, NeverDropBits) {
  const auto names = [](const Layout& layout) {
    std::vector<std::string> all;
    for (const PixelFormat& format : pixel_formats_for(layout)) all.push_back(fourcc_name(format.fourcc));
    return all;
  };
  EXPECT_EQ(names(layout_of("c256")).front(), "GREY");
  EXPECT_EQ(names(layout_of("tiny1")).front(), "YUYV");
  EXPECT_THAT(names(layout_of("f640")), testing::Not(testing::Contains("Y14")));
  EXPECT_THAT(names(layout_of("f640", Format::Lvcmos)),
              testing::AllOf(testing::Contains("Y14P"), testing::Not(testing::Contains("Y12"))));
  EXPECT_THAT(error_of([] { fourcc_named("NV12"); }), testing::HasSubstr("GREY"));
}

}  // namespace
}  // namespace thermal::test
