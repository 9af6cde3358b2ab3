// SPDX-License-Identifier: LGPL-2.1-or-later
#include <algorithm>
#include <numeric>
#include <set>
#include <tuple>

#include "render/palette/palettes.hpp"
#include "support/pipeline.hpp"

namespace thermal::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

/// One frame through thermalpalette.
Pipeline::Arrival coloured(const std::string& source, ByteView frame, const std::string& properties,
                           const std::string& format = "RGBx") {
  Pipeline pipeline(cat(source, " ! thermalpalette ", properties, " ! video/x-raw,format=", format,
                        " ! fakesink name=out"));
  pipeline.push(frame, 0);
  EXPECT_EQ(pipeline.run(), "EOS");
  return pipeline.arrivals("out").at(0);
}

Bytes reds(const Pipeline::Arrival& frame) {
  Bytes levels;
  for (size_t i = 0; i < frame.bytes.size(); i += 4) levels.push_back(frame.bytes[i]);
  return levels;
}

TEST(Palette, ManualRangeFollowsTheFormulaForEveryWord) {
  std::vector<uint16_t> words(65536);
  std::iota(words.begin(), words.end(), 0);
  const std::string source =
      video_source("GRAY16_LE", 256, 256, ",temperature-scale=0.015625,temperature-offset=0");
  for (const auto& [unit, min, max, factor, zero] : {std::tuple("celsius", -20.0, 550.0, 1.0, 273.15),
                                                     {"fahrenheit", 86, 113, 1.8, 459.67},
                                                     {"kelvin", 300.1, 301.3, 1, 0}}) {
    const Bytes levels = reds(
        coloured(source, bytes_of(words),
                 cat("palette=white-hot agc=manual unit=", unit, " range-min=", min, " range-max=", max)));
    for (const int word : words) {
      const double exact = std::clamp(255 * (word / 64.0 * factor - zero - min) / (max - min), 0.0, 255.0);
      ASSERT_LE(std::abs(levels[word] - exact), 0.5 + 1e-6) << unit << " " << word;
    }
  }
}

TEST(Palette, CalibrationComesFromPropertiesThenCapsAndOnlyForSixteenBits) {
  const std::string manual = "palette=white-hot agc=manual range-min=0 range-max=255 ";
  const std::string calibrated = video_source("GRAY16_LE", 2, 1, kTenthKelvin);
  const Pipeline::Arrival of_caps = coloured(calibrated, bytes_of({2832, 200}), manual);
  EXPECT_THAT(reds(of_caps), ElementsAre(10, 0));
  EXPECT_THAT(of_caps.caps, Not(HasSubstr("temperature")));
  EXPECT_THAT(reds(coloured(calibrated, bytes_of({2832, 200}),
                            manual + "temperature-scale=1 temperature-offset=173.15")),
              ElementsAre(255, 100));
  EXPECT_THAT(reds(coloured(video_source("GRAY16_LE", 2, 1), bytes_of({2832, 200}), manual)),
              ElementsAre(255, 200));
  EXPECT_THAT(reds(coloured(video_source("GRAY8", 4, 1, kTenthKelvin), hex("01 02 03 FE"),
                            manual + "temperature-scale=9")),
              ElementsAre(1, 2, 3, 254));
}

TEST(Palette, EveryInputFormatGivesItsLuma) {
  const std::pair<const char*, const char*> inputs[] = {
      {"GRAY8", "00 40 EE EE  80 FF EE EE"},
      {"GRAY16_LE", "FF 00 00 40  FF 80 00 FF"},
      {"GRAY16_BE", "00 FF 40 00  80 FF FF 00"},
      {"UYVY", "11 00 22 40  11 80 22 FF"},
      {"YUY2", "00 11 40 22  80 11 FF 22"},
      {"NV12", "00 40 EE EE  80 FF EE EE  11 22 EE EE"},
      {"I420", "00 40 EE EE  80 FF EE EE  11 EE EE EE  22 EE EE EE"}};
  for (const auto& [format, bytes] : inputs) {
    const bool deep = std::string_view(format).starts_with("GRAY16");
    EXPECT_EQ(reds(coloured(video_source(format, 2, 2), hex(bytes),
                            cat("palette=white-hot", deep ? " agc=none" : ""))),
              hex("00 40 80 FF"))
        << format;
  }
}

TEST(Palette, EightBitsGiveThePictureOfTheSameValuesAsWords) {
  constexpr int kAcross = 140;
  constexpr int kDown = 90;
  Bytes grey = noise(size_t{kAcross} * kDown, 1);
  for (size_t i = 0; i < grey.size(); ++i)
    grey[i] = 30 + grey[i] % 8 + (i % kAcross / 9 + i / kAcross / 7) * 23 % 170;
  const std::vector<uint16_t> words(grey.begin(), grey.end());
  Bytes uyvy = noise(2 * grey.size(), 2);
  Bytes yuy2 = uyvy;
  for (size_t i = 0; i < grey.size(); ++i) uyvy[2 * i + 1] = yuy2[2 * i] = grey[i];

  constexpr const char* kInstruments =
      "agc=linear tail=0 dead-pixels=0,0;7,9;139,89 overlay=min+max+center+regions "
      "regions=r,x=9,y=9,width=50,height=41";
  for (const char* feature :
       {"agc=linear", "agc=linear tail=0 agc-region=11,5,67,40", "agc=plateau", "agc=manual range-min=60",
        "agc=plateau detail=1", "agc=linear sharpness=1", "agc=linear sharpness=0.5 detail=0.5 magnify=3",
        kInstruments, "agc=linear magnify=2 isotherms=band,min=100,max=140,color=0x80ff0000"}) {
    const std::string properties = cat("min-span=32 ", feature);
    for (const char* out : {"RGBx", "NV12"}) {
      const Bytes right =
          coloured(video_source("GRAY16_LE", kAcross, kDown), bytes_of(words), properties, out).bytes;
      for (const auto& [format, bytes] : {std::pair("GRAY8", &grey), {"UYVY", &uyvy}, {"YUY2", &yuy2}}) {
        EXPECT_TRUE(coloured(video_source(format, kAcross, kDown), *bytes, properties, out).bytes == right)
            << format << " to " << out << " with " << feature;
      }
    }
  }
}

TEST(Palette, EveryOutputFormatShowsTheSameColourAtOddSizes) {
  // 7 by 5 of the rainbow's first colour, 000551. In BT.601 that is Y 26, Cb 162 and Cr 120.
  const std::string source = video_source("GRAY8", 7, 5);
  const auto out = [&](const char* format) {
    return coloured(source, Bytes(40), "palette=rainbow", format).bytes;
  };
  for (const char* format : {"RGBx", "RGBA"}) EXPECT_EQ(out(format), repeat(hex("00 05 51 FF"), 35));
  for (const char* format : {"BGRx", "BGRA"}) EXPECT_EQ(out(format), repeat(hex("51 05 00 FF"), 35));
  const auto part = [](const Bytes& bytes, size_t at, size_t size) {
    return concat({ByteView(bytes).subspan(at, size)});
  };
  EXPECT_EQ(part(out("RGB"), 96, 21), repeat(hex("00 05 51"), 7));
  EXPECT_EQ(part(out("BGR"), 96, 21), repeat(hex("51 05 00"), 7));
  const Bytes i420 = out("I420");
  EXPECT_EQ(concat({part(i420, 32, 7), part(i420, 56, 4), part(i420, 68, 4)}),
            concat({Bytes(7, 26), Bytes(4, 162), Bytes(4, 120)}));
  EXPECT_EQ(part(out("NV12"), 64, 8), repeat(Bytes{162, 120}, 4));
}

TEST(Palette, YuvOutputAgreesWithVideoconvertInEachColorimetry) {
  for (const char* colorimetry : {"bt601", "bt709", "1:4:0:0"}) {
    for (const uint8_t level : {30, 110, 200}) {
      const std::string source = video_source("GRAY8", 16, 16);
      const Bytes direct = coloured(source, Bytes(256, level), "").bytes;
      const Bytes back =
          coloured(source, Bytes(256, level),
                   cat("! video/x-raw,format=NV12,colorimetry=", colorimetry, " ! videoconvert"))
              .bytes;
      for (size_t i = 0; i < 3; ++i) EXPECT_NEAR(back[i], direct[i], 4) << colorimetry;
    }
  }
}

TEST(Palette, YuvOutputNamesItsColorimetry) {
  for (const auto& [height, colorimetry] : {std::pair(8, "bt601"), {720, "bt709"}}) {
    for (const char* format : {"I420", "NV12"}) {
      Pipeline pipeline(cat("videotestsrc num-buffers=1 ! video/x-raw,format=GRAY8,width=8,height=", height,
                            " ! thermalpalette ! video/x-raw,format=", format, " ! fakesink name=out"));
      ASSERT_EQ(pipeline.run(), "EOS");
      EXPECT_THAT(pipeline.arrivals("out").at(0).caps,
                  testing::HasSubstr(cat("colorimetry=(string)", colorimetry)));
    }
  }
}

TEST(Palette, AFileWithADoubtfulTitleGivesAWarning) {
  const TemporaryFolder folder;
  Pipeline pipeline(cat("videotestsrc num-buffers=1 ! thermalpalette palette-file=",
                        folder.write("p.txt", bytes_of("Roof survey 12 10 30\n0 0 139\n255 0 0")),
                        " ! fakesink"));
  ASSERT_EQ(pipeline.run(), "EOS");
  EXPECT_THAT(pipeline.warnings(),
              testing::ElementsAre(testing::HasSubstr("line 1: 'Roof survey 12 10 30' could be a colour")));
}

TEST(Palette, AllEighteenDifferAndCanBeInverted) {
  Bytes ramp(256);
  std::iota(ramp.begin(), ramp.end(), 0);
  const Bytes reversed(ramp.rbegin(), ramp.rend());
  const std::string source = video_source("GRAY8", 256, 1);
  std::set<Bytes> seen;
  for (const auto name : split("white-hot black-hot fusion1 rainbow fusion2 ironbow1 ironbow2 sepia color1 "
                               "color2 ice-fire rain green-hot red-hot dark-blue inferno viridis turbo",
                               " ")) {
    const Bytes colours = coloured(source, ramp, cat("palette=", name)).bytes;
    EXPECT_EQ(coloured(source, reversed, cat("invert=true palette=", name)).bytes, colours) << name;
    seen.insert(colours);
  }
  EXPECT_EQ(seen.size(), 18);
  EXPECT_EQ(reds(coloured(source, ramp, "palette=white-hot")), ramp);
  EXPECT_EQ(reds(coloured(source, ramp, "palette=black-hot")), reversed);
  EXPECT_EQ(coloured(source, ramp, "").bytes, coloured(source, ramp, "palette=ironbow1").bytes);
}

TEST(Palette, PaddedAndMisalignedRowsAndAChangeOfSizeWork) {
  Pipeline pipeline(video_source("GRAY16_LE", 3, 2) +
                    " ! thermalpalette palette=white-hot agc=linear min-span=0 ! fakesink name=out");
  const Bytes padded = concat({hex("77"), bytes_of({1000, 1051, 1102, 9, 9, 9, 1153, 1204, 1255, 9, 9, 9})});
  GstBuffer* buffer = gst_buffer_new_memdup(padded.data(), padded.size());
  std::array<gsize, GST_VIDEO_MAX_PLANES> offsets{1};
  std::array<gint, GST_VIDEO_MAX_PLANES> strides{12};
  gst_buffer_add_video_meta_full(buffer, GST_VIDEO_FRAME_FLAG_NONE, GST_VIDEO_FORMAT_GRAY16_LE, 3, 2, 1,
                                 offsets.data(), strides.data());
  pipeline.push(buffer);
  pipeline.set("src", "caps", "video/x-raw,format=GRAY16_LE,width=1,height=2,framerate=25/1");
  pipeline.push(bytes_of({50, 9, 20, 9}));
  ASSERT_EQ(pipeline.run(), "EOS");
  EXPECT_THAT(reds(pipeline.arrivals("out").at(0)), ElementsAre(0, 51, 102, 153, 204, 255));
  EXPECT_THAT(reds(pipeline.arrivals("out").at(1)), ElementsAre(255, 0));
}

TEST(Palette, ItsOutputCarriesNoCalibration) {
  Pipeline pipeline(
      "thermalsrc name=t device=sim num-buffers=1 t.temperature ! thermalpalette ! fakesink name=out");
  ASSERT_EQ(pipeline.run(), "EOS");
  EXPECT_EQ(pipeline.arrivals("out").at(0).calibration.scale, 0);
  const auto tagged = [&](const char* element, const char* pad) {
    const Owned<GstEvent> event(gst_pad_get_sticky_event(pipeline.pad(element, pad).get(), GST_EVENT_TAG, 0));
    GstTagList* tags = nullptr;
    if (event) gst_event_parse_tag(event.get(), &tags);
    return tags != nullptr ? std::string(Owned<gchar>(gst_tag_list_to_string(tags)).get()) : "";
  };
  EXPECT_THAT(tagged("t", "temperature"),
              HasSubstr("comment=(string)temperature-scale:0.1/temperature-offset:0;"));
  EXPECT_THAT(tagged("out", "sink"), Not(HasSubstr("temperature")));
}

TEST(Palette, ACrossedRangeIsAnErrorAtTheStartAndAWarningLater) {
  const std::string line = video_source("GRAY8", 4, 1) +
                           " ! thermalpalette name=p palette=white-hot agc=manual range-min=10 range-max=";
  EXPECT_THAT(Pipeline(line + "5 ! fakesink").run(),
              AllOf(HasSubstr("range-min (10)"), HasSubstr("range-max (5)")));

  Pipeline pipeline(line + "20 ! fakesink name=out");
  pipeline.play();
  for (const auto& [property, value] :
       {std::pair("damping", "0"), {"range-min", "30"}, {"range-max", "40"}}) {
    pipeline.set("p", property, value);
    const size_t before = pipeline.count("out");
    pipeline.push(Bytes{12, 20, 32, 40});
    ASSERT_TRUE(pipeline.await("out", before + 1));
  }
  EXPECT_THAT(reds(pipeline.arrivals("out")[1]), ElementsAre(51, 255, 255, 255));
  EXPECT_THAT(reds(pipeline.arrivals("out")[2]), ElementsAre(0, 0, 51, 255));
  EXPECT_EQ(pipeline.warnings().size(), 1);
}

}  // namespace
}  // namespace thermal::test
