// SPDX-License-Identifier: LGPL-2.1-or-later
#include <gst/controller/controller.h>

#include <algorithm>
#include <tuple>

#include "support/pipeline.hpp"

namespace thermal::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Pair;

/// 4x2 frames in which a word of 100 is 10 C.
std::string line(const std::string& properties, const std::string& format = "RGBx") {
  return cat(video_source("GRAY16_LE", 4, 2, ",temperature-scale=0.1,temperature-offset=273.15"),
             " ! thermalpalette name=p palette=white-hot ", properties, " ! video/x-raw,format=", format,
             " ! fakesink name=out");
}

/// Pushes a frame whose last pixel is `celsius`, and waits until it is through.
void push_frame(const Pipeline& pipeline, int celsius, bool shutter_closed = false) {
  const Bytes bytes = bytes_of({100, 200, 300, 400, 250, 250, 350, static_cast<uint16_t>(10 * celsius)});
  const size_t number = pipeline.count("out");
  GstBuffer* buffer = gst_buffer_new_memdup(bytes.data(), bytes.size());
  GST_BUFFER_PTS(buffer) = number * 40 * GST_MSECOND;
  gst_buffer_add_thermal_meta(buffer)->shutter_closed = shutter_closed;
  pipeline.push(buffer);
  ASSERT_TRUE(pipeline.await("out", number + 1));
}

std::string summary(const GstStructure* reading) {
  std::string text = cat(text_of(reading, "region"), " ", text_of(reading, "unit"));
  for (const char* field : {"min", "max", "mean", "center"}) {
    text += " " + format_fixed(number_of(reading, field), 2);
  }
  return cat(text, " ", text_of(reading, "min-x"), ",", text_of(reading, "min-y"), " ",
             text_of(reading, "max-x"), ",", text_of(reading, "max-y"));
}

TEST(Readings, FrameRegionAndSpotAreExact) {
  Pipeline pipeline(line("post-messages=true regions=\"right half,x=2,y=0,width=2,height=2; <b>&,x=1,y=0\""));
  pipeline.play();
  push_frame(pipeline, 55);
  const auto got = pipeline.messages("thermal-measurement");
  ASSERT_EQ(got.size(), 3);
  EXPECT_EQ(summary(got[0]), "frame celsius 10.00 55.00 30.00 35.00 0,0 3,1");
  EXPECT_EQ(summary(got[1]), "right half celsius 30.00 55.00 40.00 55.00 2,0 3,1");
  EXPECT_EQ(summary(got[2]), "<b>& celsius 20.00 20.00 20.00 20.00 1,0 1,0");
  EXPECT_EQ(std::tuple(text_of(got[0], "running-time"), text_of(got[0], "endtime")),
            std::tuple("0", "40000000"));
}

TEST(Readings, TheTopdonFrameReadsAsItsCameraDid) {
  REQUIRE_REFERENCE_DATA();
  for (const auto& [source, start] : {std::pair("model=tiny1", "frame celsius 30.23 32.91"),
                                      {"format=stacked width=128 height=384", "frame counts"}}) {
    Pipeline pipeline(cat("thermalsrc name=t ", source,
                          " location=", reference_path("frames/topdon_stacked_256x384.bin"),
                          " t.temperature ! thermalpalette post-messages=true ! fakesink"));
    ASSERT_EQ(pipeline.run(), "EOS");
    EXPECT_THAT(summary(pipeline.messages("thermal-measurement").at(0)), testing::StartsWith(start));
  }
}

TEST(Readings, OfTheImagePadWarnOnceThatTheyAreCounts) {
  Pipeline pipeline("thermalsrc device=sim num-buffers=3 ! thermalpalette regions=frame,above=40 ! fakesink");
  ASSERT_EQ(pipeline.run(), "EOS");
  EXPECT_THAT(pipeline.warnings(), ElementsAre(HasSubstr("t.temperature")));
  EXPECT_THAT(pipeline.fields("thermal-alarm", "unit"), ElementsAre("counts", "counts"));
}

TEST(Readings, ComeAtTheirIntervalAndOnlyIfAsked) {
  Pipeline pipeline(line(""));
  pipeline.play();
  push_frame(pipeline, 50);
  pipeline.set("p", "post-messages", "true");
  for (int i = 0; i < 10; ++i) push_frame(pipeline, 50);
  EXPECT_THAT(pipeline.fields("thermal-measurement", "timestamp"),
              ElementsAre("40000000", "160000000", "240000000", "360000000"));
}

TEST(Readings, AlarmsAreInTheUnitAndMarkTheirRegion) {
  Pipeline pipeline(
      line("unit=fahrenheit "
           "regions=\"motor,x=2,y=1,width=2,height=1,above=176,hysteresis=9,duration=0.04;frame,below=0\""));
  pipeline.play();
  for (const int celsius : {80, 90, 50, 90, 90, 76, 75}) push_frame(pipeline, celsius);
  const auto alarms = pipeline.messages("thermal-alarm");
  ASSERT_THAT(pipeline.fields("thermal-alarm", "active"), ElementsAre("true", "false"));
  EXPECT_NEAR(number_of(alarms[0], "value"), 194, 1e-9);
  EXPECT_EQ(std::tuple(text_of(alarms[0], "region"), text_of(alarms[0], "x"), text_of(alarms[0], "y")),
            std::tuple("motor", "3", "1"));
  const auto frames = pipeline.arrivals("out");
  for (size_t i = 0; i < frames.size(); ++i) {
    EXPECT_EQ(frames[i].regions.size(), i == 4 || i == 5 ? 1 : 0) << i;
  }
  EXPECT_THAT(frames[4].regions, ElementsAre(Pair("motor", Rect{2, 1, 2, 1})));
  EXPECT_THAT(pipeline.messages("thermal-measurement"), IsEmpty());
}

TEST(Readings, AreHeldWhileTheShutterIsClosed) {
  Pipeline pipeline(line("post-messages=true interval=0 damping=0 regions=frame,above=80"));
  pipeline.play();
  push_frame(pipeline, 50);
  push_frame(pipeline, 900, true);
  EXPECT_EQ(summary(pipeline.messages("thermal-measurement").at(1)),
            summary(pipeline.messages("thermal-measurement").at(0)));
  EXPECT_THAT(pipeline.fields("thermal-measurement", "held"), ElementsAre("false", "true"));
  EXPECT_THAT(pipeline.messages("thermal-alarm"), IsEmpty());
  EXPECT_EQ(pipeline.arrivals("out")[1].bytes[8], pipeline.arrivals("out")[0].bytes[8]);
}

TEST(Readings, AreTakenOfFramesThatAreTooLateToDraw) {
  Pipeline pipeline(line("post-messages=true interval=0 regions=frame,above=80"));
  pipeline.play();
  push_frame(pipeline, 50);
  gst_pad_push_event(pipeline.pad("out", "sink").get(),
                     gst_event_new_qos(GST_QOS_TYPE_UNDERFLOW, 2, 9 * GST_SECOND, 0));
  for (uint16_t i = 1; i < 5; ++i) {
    pipeline.push(bytes_of(std::vector<uint16_t>(8, i == 2 ? 900 : 0)), 40 * GST_MSECOND * i);
  }
  ASSERT_EQ(pipeline.run(), "EOS");
  EXPECT_EQ(pipeline.count("out"), 1);
  EXPECT_EQ(pipeline.messages("thermal-measurement").size(), 5);
  EXPECT_THAT(pipeline.fields("thermal-alarm", "active"), ElementsAre("true", "false"));
}

TEST(Readings, EmissivityMovesReadingsRangeAndIsothermsAlike) {
  // With emissivity 0.5 and 20 C reflected, Planck's law makes 79.38 C of an apparent 53 C.
  Pipeline pipeline(
      line("post-messages=true emissivity=0.5 agc=manual range-min=0 range-max=255 "
           "isotherms=a,min=79,color=0xff000000,max=80"));
  pipeline.play();
  push_frame(pipeline, 53);
  pipeline.set("p", "isotherms", "");
  push_frame(pipeline, 53);
  EXPECT_NEAR(number_of(pipeline.messages("thermal-measurement").at(0), "max"), 79.38, 0.01);
  EXPECT_EQ(std::tuple(pipeline.arrivals("out")[0].bytes[28], pipeline.arrivals("out")[1].bytes[28]),
            std::tuple(0, 79));
}

TEST(Isotherms, TintTheirBandsWithBothEndsIncluded) {
  const std::string properties =
      "agc=manual range-min=0 range-max=255 "
      "isotherms=\"hot,min=40,color=0xffff0000;frost,max=10,color=0x800000ff\"";
  Pipeline rgb(line(properties, "RGB"));
  rgb.play();
  push_frame(rgb, 39);
  EXPECT_EQ(rgb.arrivals("out").at(0).bytes,
            hex("05 05 85 14 14 14 1E 1E 1E FF 00 00  19 19 19 19 19 19 23 23 23 27 27 27"));
  Pipeline yuv(line(properties, "I420"));
  yuv.play();
  push_frame(yuv, 41);
  // Red is Y 81 and Cr 240, and covers half of the second chroma sample.
  EXPECT_EQ(std::tuple(yuv.arrivals("out").at(0).bytes[3], yuv.arrivals("out").at(0).bytes[13]),
            std::tuple(81, 184));
}

TEST(Settings, BadOnesAreErrorsAtTheStartAndWarningsLater) {
  const TemporaryFolder folder;
  const std::tuple<const char*, std::string, const char*> mistakes[] = {
      {"regions", "a,x=1", "give x and y"},
      {"regions", "a,x=1,y=1,abov=5", "no key 'abov'"},
      {"regions", "a,x=1,y=hot", "y must be a number"},
      {"regions", "a,x=1.5,y=1", "whole number"},
      {"regions", "a,x=3,y=0,width=2,height=1", "outside the 4x2 picture"},
      {"regions", "a,x=1,y=1;a,x=0,y=0", "another region"},
      {"regions", "x=1,y=1", "begin with a name"},
      {"regions", "a,x", "key=value"},
      {"regions", "a,x=1,y=1,above=5,below=9", "below must be less"},
      {"isotherms", "a,min=9,max=1", "min must not be above max"},
      {"isotherms", "a,min=9,color=0xff0000", "alpha"},
      {"isotherms", "a,colour=1", "no key 'colour'"},
      {"agc-region", "0,0,5,1", "outside"},
      {"agc-region", "left", "x,y,width,height"},
      {"palette-file", folder.write("p.csv", bytes_of("1,2,3\n4,5")), "line 2"},
      {"palette-file", folder.path("none"), "Check the path"}};
  const std::string good =
      "regions=good,x=0,y=0 isotherms=good,min=30 agc-region=x=0,y=0,width=2,height=2 palette-file=" +
      folder.write("good.txt", bytes_of("#102030\n#ffffff"));
  Pipeline playing(line(good));
  playing.play();
  push_frame(playing, 50);
  EXPECT_EQ(playing.arrivals("out")[0].bytes[2], 0x30);
  for (const auto& [property, value, cause] : mistakes) {
    Pipeline starting(line(cat(property, "=\"", value, "\"")));
    starting.push(Bytes(16));
    EXPECT_THAT(starting.run(), HasSubstr(cause));
    starting.stop();
    const auto errors = starting.errors();
    EXPECT_EQ(std::ranges::count(errors, errors.at(0)), 1);

    const std::string before = playing.property("p", property);
    playing.set("p", property, value);
    EXPECT_THAT(playing.warnings().back(), HasSubstr(cause));
    EXPECT_EQ(playing.property("p", property), before);
  }
  push_frame(playing, 50);
  EXPECT_EQ(playing.arrivals("out")[1].bytes, playing.arrivals("out")[0].bytes);
  EXPECT_THAT(playing.errors(), IsEmpty());
}

TEST(Settings, ARegionThatASmallerPictureCutsIsLeftOut) {
  Pipeline pipeline(line("post-messages=true interval=0 overlay=regions regions=edge,x=3,y=1,above=0"));
  pipeline.play();
  push_frame(pipeline, 50);
  pipeline.set("src", "caps", "video/x-raw,format=GRAY16_LE,width=2,height=1,framerate=25/1");
  pipeline.push(bytes_of({1, 2}));
  ASSERT_EQ(pipeline.run(), "EOS");
  EXPECT_THAT(pipeline.fields("thermal-measurement", "region"), ElementsAre("frame", "edge", "frame"));
  EXPECT_THAT(pipeline.fields("thermal-alarm", "active"), ElementsAre("true", "false"));
  EXPECT_THAT(pipeline.warnings(), ElementsAre(HasSubstr("outside the 2x1 picture"), HasSubstr("in counts")));
}

TEST(Settings, NumbersFollowAControlSource) {
  Pipeline pipeline(line("agc=manual range-min=0"));
  const Owned<GstControlSource> source(gst_interpolation_control_source_new());
  gst_timed_value_control_source_set(GST_TIMED_VALUE_CONTROL_SOURCE(source.get()), 0, 255);
  gst_timed_value_control_source_set(GST_TIMED_VALUE_CONTROL_SOURCE(source.get()), 40 * GST_MSECOND, 51);
  GstObject* element = GST_OBJECT(pipeline.element("p"));
  gst_object_add_control_binding(element,
                                 gst_direct_control_binding_new_absolute(element, "range-max", source.get()));
  pipeline.play();
  push_frame(pipeline, 50);
  push_frame(pipeline, 50);
  EXPECT_EQ(std::tuple(pipeline.arrivals("out")[0].bytes[0], pipeline.arrivals("out")[1].bytes[0]),
            std::tuple(10, 50));
}

}  // namespace
}  // namespace thermal::test
