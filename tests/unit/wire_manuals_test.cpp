// SPDX-License-Identifier: LGPL-2.1-or-later
// Streams written out byte by byte from the manuals' tables, and independent captures. Our encoder has
// no part in them.
#include <gmock/gmock.h>

#include "support/data.hpp"
#include "support/frames.hpp"

namespace thermal::test {
namespace {

using testing::ElementsAre;

StreamSettings two_by_two(Format format, Sync sync = Sync::Auto) {
  return {.format = format, .sync = sync, .width = 2, .height = 2};
}

// C256 Uncooled Thermal Imaging Module Product Manual, table 4.6.
const Bytes kCds3 =
    hex("FF 00 00 B6  80 10 80 10  FF 00 00 AB  80 10 80 10  80 10 80 10 "
        "FF 00 00 9D  80 10 80 10  FF 00 00 80  51 11 52 12  A4 0B A5 0B "
        "FF 00 00 9D  80 10 80 10  FF 00 00 80  53 13 54 14  34 12 CD AB "
        "FF 00 00 B6  80 10 80 10  FF 00 00 AB  80 10 80 10  80 10 80 10");
const SensorFrame kCds3SensorFrame{hex("51 11 52 12 53 13 54 14"), {0x0BA4, 0x0BA5, 0x1234, 0xABCD}};

TEST(Manuals, Cds3HasTheLowByteFirstAndAllSixteenBits) {
  EXPECT_THAT(decode(kCds3, two_by_two(Format::Cds3)).frames, ElementsAre(kCds3SensorFrame));
}

TEST(Manuals, MipiIsCds3WithoutCodes) {
  const Bytes capture = hex("51 11 52 12 A4 0B A5 0B  53 13 54 14 34 12 CD AB");
  EXPECT_THAT(decode(capture, two_by_two(Format::Mipi)).frames, ElementsAre(kCds3SensorFrame));
}

// F384/F640 User Expansion Component Manual, table 4.6.
TEST(Manuals, Bt601) {
  const Bytes capture =
      hex("FF 00 00 B6  80 10 80 10  FF 00 00 AB  80 10 80 10 "
          "FF 00 00 9D  80 10 80 10  FF 00 00 80  51 11 52 12 "
          "FF 00 00 9D  80 10 80 10  FF 00 00 80  53 13 54 14 "
          "FF 00 00 B6  80 10 80 10  FF 00 00 AB  80 10 80 10");
  EXPECT_THAT(decode(capture, two_by_two(Format::Bt601)).frames,
              ElementsAre(SensorFrame{kCds3SensorFrame.image, {}}));
}

// The same manual, tables 4.2 and 4.3: chroma is the high byte.
TEST(Manuals, Bt1120IsYuy2) {
  const Bytes capture = bytes_of({0xFFFF, 0, 0, 0xB6B6, 0x8010, 0xFFFF, 0, 0, 0xABAB, 0x8010, 0x8010,  //
                                  0xFFFF, 0, 0, 0x9D9D, 0x8010, 0xFFFF, 0, 0, 0x8080, 0x5111, 0x5212,  //
                                  0xFFFF, 0, 0, 0x9D9D, 0x8010, 0xFFFF, 0, 0, 0x8080, 0x5313, 0x5414,  //
                                  0xFFFF, 0, 0, 0xB6B6, 0x8010, 0xFFFF, 0, 0, 0xABAB, 0x8010, 0x8010});
  const Collector got = decode(capture, two_by_two(Format::Bt1120));
  ASSERT_THAT(got.frames, ElementsAre(SensorFrame{hex("11 51 12 52 13 53 14 54"), {}}));
  EXPECT_EQ(got.layouts[0].image, Pixels::Yuy2);
}

// The same manual, table 4.8: Y is the high byte, and temperatures have 14 bits.
TEST(Manuals, Cds2IsUyvyAndMasksTheTopPins) {
  const Bytes capture =
      bytes_of({0xFFFF, 0, 0, 0xB6B6, 0x1080, 0xFFFF, 0, 0, 0xABAB, 0x1080, 0x1080, 0x1080, 0x1080,  //
                0xFFFF, 0, 0, 0x9D9D, 0x1080, 0xFFFF, 0, 0, 0x8080, 0x1151, 0x1252, 0x0BA4, 0xCBA5,  //
                0xFFFF, 0, 0, 0x9D9D, 0x1080, 0xFFFF, 0, 0, 0x8080, 0x1353, 0x1454, 0x5234, 0x3FFF,  //
                0xFFFF, 0, 0, 0xB6B6, 0x1080, 0xFFFF, 0, 0, 0xABAB, 0x1080, 0x1080, 0x1080, 0x1080});
  const Collector got = decode(capture, two_by_two(Format::Cds2));
  ASSERT_THAT(got.frames, ElementsAre(SensorFrame{kCds3SensorFrame.image, {0x0BA4, 0x0BA5, 0x1234, 0x3FFF}}));
  EXPECT_EQ(got.layouts[0].image, Pixels::Uyvy);
}

TEST(Manuals, Cds2OnFourteenBitsTakesBothFormsOfCode) {
  using CodeWords = std::array<uint16_t, 4>;
  for (const auto [b6, ab, eav, sav] :
       {CodeWords{0x36B6, 0x2BAB, 0x1D9D, 0x0080}, CodeWords{0x2D80, 0x2AC0, 0x2740, 0x2000}}) {
    const Bytes capture =
        bytes_of({0x3FFF, 0, 0,      b6,  0x80, 0x3FFF, 0, 0, ab,  0x80, 0x80,   0x80,   0x80,    //
                  0x7FFF, 0, 0x8000, eav, 0x80, 0x3FFF, 0, 0, sav, 0x11, 0xC012, 0x0BA4, 0xCBA5,  //
                  0x3FFF, 0, 0,      eav, 0x80, 0x3FFF, 0, 0, sav, 0x13, 0xFF,   0x1234, 0x3FFF,  //
                  0x3FFF, 0, 0,      b6,  0x80, 0x3FFF, 0, 0, ab,  0x80, 0x80,   0x80,   0x80});
    EXPECT_THAT(decode(capture, two_by_two(Format::Cds2)).frames,
                ElementsAre(SensorFrame{hex("11 12 13 FF"), {0x0BA4, 0x0BA5, 0x1234, 0x3FFF}}));
  }
}

// DS-2TM06-LF/A manual, "BT656".
TEST(Manuals, Bt656WeavesItsFields) {
  const Bytes capture =
      hex("FF 00 00 B6 80 10 FF 00 00 AB 80 10 80 10  FF 00 00 9D 80 10 FF 00 00 80 01 02 03 04 "
          "FF 00 00 9D 80 10 FF 00 00 80 21 22 23 24  FF 00 00 B6 80 10 FF 00 00 AB 80 10 80 10 "
          "FF 00 00 F1 80 10 FF 00 00 EC 80 10 80 10  FF 00 00 DA 80 10 FF 00 00 C7 11 12 13 14 "
          "FF 00 00 DA 80 10 FF 00 00 C7 31 32 33 34  FF 00 00 F1 80 10 FF 00 00 EC 80 10 80 10");
  EXPECT_THAT(decode(capture, {.format = Format::Bt656, .width = 2, .height = 4}).frames,
              ElementsAre(SensorFrame{hex("01 02 03 04 11 12 13 14 21 22 23 24 31 32 33 34"), {}}));
}

TEST(Manuals, Bt656With525LinesSkipsOneAndHasTheSecondFieldOnTop) {
  Bytes capture;
  const auto lines = [&](const char* eav, const char* sav, int count, uint8_t field) {
    for (int line = 0; line < count; ++line) {
      append(capture, concat({hex(eav), repeat(hex("80 10"), 134), hex(sav),
                              repeat(Bytes{field, static_cast<uint8_t>(line + 1)}, 720)}));
    }
  };
  lines("FF 00 00 B6", "FF 00 00 AB", 16, 0x80);
  lines("FF 00 00 9D", "FF 00 00 80", 244, 0xF0);
  lines("FF 00 00 F1", "FF 00 00 EC", 19, 0x80);
  lines("FF 00 00 DA", "FF 00 00 C7", 243, 0xF1);
  lines("FF 00 00 F1", "FF 00 00 EC", 3, 0x80);
  const Collector got = decode(capture);
  ASSERT_EQ(got.frames.size(), 1);
  const auto row = [&](size_t y) {
    return Bytes{got.frames[0].image.at(y * 1440), got.frames[0].image.at(y * 1440 + 1)};
  };
  EXPECT_EQ(concat({row(0), row(1), row(484), row(485)}), hex("F1 01  F0 02  F1 F3  F0 F4"));
  EXPECT_EQ(got.layouts[0].fields, Fields::BottomFirst);
}

// The same manual, "RAW+YUV".
TEST(Manuals, RawYuvKeepsItsFourExtraRowsOutOfThePictures) {
  const Bytes capture =
      bytes_of({0x1151, 0x1252, 0x0BA4, 0x0BA5, 0x1353, 0x1454, 0x1234, 0xFFFF,  //
                9,      9,      0xBEEF, 0xCAFE, 9,      9,      9,      9,      9, 9, 9, 9, 9, 9, 9, 9});
  const Collector got = decode(capture, two_by_two(Format::RawYuv));
  EXPECT_THAT(got.frames, ElementsAre(SensorFrame{kCds3SensorFrame.image, {0x0BA4, 0x0BA5, 0x1234, 0x3FFF}}));
  EXPECT_EQ(got.extra, hex("EF BE FE CA"));
}

TEST(Manuals, LvcmosIsFourteenUncalibratedBits) {
  const Collector got = decode(hex("A4 0B A5 CB 34 12 FF FF"), two_by_two(Format::Lvcmos));
  ASSERT_THAT(got.frames, ElementsAre(SensorFrame{{}, {0x0BA4, 0x0BA5, 0x1234, 0x3FFF}}));
  EXPECT_FALSE(layout_of("c256", Format::Lvcmos).calibration());
}

TEST(Manuals, DrcKeepsTheTopEightOfTenBitsOnTheC256) {
  StreamSettings settings = two_by_two(Format::LvcmosDrc);
  EXPECT_THAT(decode(hex("11 00 12 C0 13 00 FF 00"), settings).frames,
              ElementsAre(SensorFrame{hex("11 12 13 FF"), {}}));
  EXPECT_THAT(decode(hex("51 52 53 54"), settings).frames, ElementsAre(SensorFrame{hex("51 52 53 54"), {}}));
  settings.model = &model_named("c256");
  EXPECT_THAT(decode(hex("FF 03 04 00 03 C0 00 02"), settings).frames,
              ElementsAre(SensorFrame{hex("FF 01 00 80"), {}}));
}

TEST(Manuals, ReceiversPadSwapAndLeftAlign) {
  StreamSettings settings = two_by_two(Format::Lvcmos);
  settings.stride = 6;
  settings.byte_swap = true;
  settings.bit_shift = 2;
  // The top bits are repeated below, as a Jetson does.
  EXPECT_THAT(decode(hex("2E 90 FF FF 77 77  48 D1 00 04 77 77"), settings).frames,
              ElementsAre(SensorFrame{{}, {0x0BA4, 0x3FFF, 0x1234, 1}}));
}

TEST(Manuals, SwappedPairsAreUndoneWhereverTheyBegin) {
  StreamSettings settings = two_by_two(Format::Cds3);
  settings.byte_swap = true;
  for (const char* lead : {"", "10"}) {
    Bytes capture = concat({hex(lead), kCds3, hex(lead)});
    for (size_t i = 0; i < capture.size(); i += 2) std::swap(capture[i], capture[i + 1]);
    EXPECT_THAT(decode(capture, settings).frames, ElementsAre(kCds3SensorFrame));
  }
}

TEST(ReferenceCaptures, DecodeToThePlanesBesideThem) {
  REQUIRE_REFERENCE_DATA();
  const auto planes = [](const std::string& name) {
    return SensorFrame{reference("streams/" + name + ".uyvy"),
                       words_of(reference("streams/" + name + ".gray16le"))};
  };
  EXPECT_EQ(decode(reference("streams/c256_cds3.bin")).frames, std::vector(3, planes("c256")));
  EXPECT_EQ(decode(reference("streams/c256_mipi.bin"), settings_for("c256")).frames,
            std::vector(3, planes("c256")));
  EXPECT_EQ(decode(reference("streams/c256_mipi.bin"), {.format = Format::Mipi}).frames,
            std::vector(3, planes("c256")));
  const Collector f640 = decode(reference("streams/f640_cds2.bin"));
  EXPECT_EQ(f640.frames, std::vector(2, planes("f640")));
  EXPECT_EQ(f640.stats.dropped + f640.stats.resyncs + f640.stats.corrected, 0);
}

TEST(ReferenceCaptures, ColourBarsComeOutInOrder) {
  REQUIRE_REFERENCE_DATA();
  for (const auto& [name, height] :
       {std::pair("bt656/pal625_bars.656", 576), {"bt656/ntsc525_bars.656", 486}}) {
    const Collector got = decode(reference(name));
    ASSERT_EQ(got.frames.size(), 2) << name;
    for (const SensorFrame& frame : got.frames) {
      ASSERT_EQ(frame.image.size(), 1440 * height);
      // Cb, Y and Cr of 75% yellow and cyan by ITU-R BT.601, in rows of both fields.
      for (const size_t row : {10, 11, 200, 201}) {
        const auto bar = [&](size_t x) { return ByteView(frame.image).subspan(row * 1440 + 2 * x, 3); };
        EXPECT_THAT(concat({bar(150), bar(240)}),
                    testing::Pointwise(testing::FloatNear(1), {44.0F, 161.6F, 141.7F, 156.3F, 131.2F, 44.0F}))
            << name;
      }
    }
  }
}

}  // namespace
}  // namespace thermal::test
