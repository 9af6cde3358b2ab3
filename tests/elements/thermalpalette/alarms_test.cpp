// SPDX-License-Identifier: LGPL-2.1-or-later
// An alarm is never missed or stuck, and what is no measurement does not reach one.
#include "support/palette_bench.hpp"
#include "support/small_camera.hpp"

namespace thermal::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

/// An 8x8 room at 20 C whose first pixels are these.
std::vector<uint16_t> room(std::vector<uint16_t> first = {}) {
  first.resize(64, tenths(20));
  return first;
}

const GstStructure* last_reading(const Pipeline& pipeline) {
  return pipeline.messages("thermal-measurement").back();
}

TEST(Alarms, AFrostAlarmDoesNotHideAFire) {
  PaletteBench bench("regions=frame,above=80,below=5", 8, 8);
  bench.show(room({tenths(2)}), 0);
  bench.show(room({tenths(2), tenths(300), tenths(300)}), 40);
  bench.show(room({tenths(20), tenths(300)}), 80);
  bench.show(room({tenths(2)}), 120);
  EXPECT_THAT(bench.alarms(),
              ElementsAre("frame cold", "frame hot+cold", "frame hot", "frame hot+cold", "frame cold"));
  const auto alarms = bench.messages("thermal-alarm");
  EXPECT_NEAR(number_of(alarms.at(1), "value"), 300.05, 1e-6);
  EXPECT_EQ(text_of(alarms.at(1), "x"), "1");
  EXPECT_EQ(text_of(alarms.at(1), "running-time"), "40000000");
  EXPECT_NEAR(number_of(alarms.at(2), "value"), 20.05, 1e-6);
}

TEST(Alarms, EndAtAStopAtEosAndWithTheirRegion) {
  PaletteBench bench("regions=frame,above=80", 8, 8);
  bench.show(room({tenths(90)}), 0);
  gst_element_set_state(bench.get(), GST_STATE_READY);
  bench.start(8, 8);
  bench.show(room({tenths(90)}), 0);
  bench.send(gst_event_new_eos());
  bench.seek(0);
  bench.show(room({tenths(90)}), 0);
  bench.set("p", "regions", "frame,below=0");
  bench.show(room({tenths(90)}), 40);
  bench.stop();
  EXPECT_THAT(bench.alarms(),
              ElementsAre("frame hot", "frame off", "frame hot", "frame off", "frame hot", "frame off"));
  EXPECT_THAT(bench.fields("thermal-alarm", "cause"),
              ElementsAre("reading", "end", "reading", "end", "reading", "regions"));
}

TEST(Alarms, NeedTimeThatWasSeen) {
  PaletteBench bench("regions=frame,above=80,duration=5", 8, 8);
  bench.show(room({tenths(90)}), 0);
  bench.show(room({tenths(90)}), 10'000);
  for (const int start : {20'000, 23'000}) {
    bench.seek(start);
    for (int time = start; time < start + 3000; time += 40) bench.show(room({tenths(90)}), time);
  }
  EXPECT_THAT(bench.alarms(), IsEmpty());
  for (int time = 26'000; time <= 28'000; time += 40) bench.show(room({tenths(90)}), time);
  EXPECT_THAT(bench.fields("thermal-alarm", "timestamp"), ElementsAre("28000000000"));
}

/// When the first alarm starts, in milliseconds.
int alarm_time(const Pipeline& bench) {
  const auto alarms = bench.messages("thermal-alarm");
  return alarms.empty() ? -1 : static_cast<int>(number_of(alarms.front(), "timestamp") / 1e6);
}

TEST(Alarms, ComeInTimeFromACameraThatStutters) {
  const PaletteBench bench("regions=frame,above=80,hysteresis=5,duration=1", 8, 8);
  for (int time = 0; time < 4000; time += time % 2000 == 800 ? 1200 : 40)
    bench.show(room({tenths(150)}), time);
  EXPECT_EQ(alarm_time(bench), 2000);
}

TEST(Alarms, AreNotDelayedByAnFfcWithoutFrames) {
  for (const int gap : {1200, 2300}) {
    const PaletteBench bench("regions=frame,above=80,duration=3", 8, 8);
    for (int time = 0; time < 8000; time += time == 500 ? gap : 100) bench.show(room({tenths(150)}), time);
    EXPECT_EQ(alarm_time(bench), 3000);
    EXPECT_THAT(bench.warnings(), IsEmpty());
  }
}

TEST(Alarms, AreNotRestartedByEditsOrByTimestampsThatJitter) {
  const std::array<std::function<void(const PaletteBench&, int)>, 4> edits = {
      [](const PaletteBench& bench, int step) {
        bench.set("p", "regions", cat("box,x=", step % 2, ",y=0,width=4,height=4,above=80,duration=1"));
      },
      [](const PaletteBench& bench, int step) {
        bench.set("p", "regions", cat("frame,duration=1,above=", 80 + step));
      },
      [](const PaletteBench& bench, int step) { bench.set("p", "emissivity", cat(1 - step / 100.0)); },
      [](const PaletteBench& bench, int step) {
        bench.show(room({0, tenths(150)}), step * 200 + 1);
      }};
  for (const auto& edit : edits) {
    const PaletteBench bench("regions=frame,above=80,duration=1", 8, 8);
    for (int step = 0; step <= 5; ++step) {
      edit(bench, step);
      bench.show(room({0, tenths(150)}), int64_t{200} * step);
    }
    EXPECT_GE(alarm_time(bench), 800);
  }
}

TEST(Alarms, DoNotStartOnTheRepeatsOfOneWildFrame) {
  const PaletteBench bench("regions=frame,above=80,duration=1", 8, 8);
  bench.show(room(), 0);
  for (int time = 40; time < 6000; time += 40) bench.show(room({tenths(150)}), time, {.repeated = time > 40});
  EXPECT_THAT(bench.alarms(), IsEmpty());
  EXPECT_THAT(bench.fields("thermal-status", "reason"), ElementsAre(HasSubstr("frozen")));
}

TEST(Alarms, ComeFromAFlashFireThatSaturatesEveryPixelOfACamera) {
  const TemporaryFolder folder;
  Bytes capture = bytes_of(room_with_spot(20, 0));
  for (int frame = 0; frame < 200; ++frame) append(capture, Bytes(size_t{2} * 32 * 24, 0xFF));
  for (const char* chain : {"", "! gdppay ! gdpdepay"}) {
    Pipeline pipeline(cat("thermalsrc name=t location=", folder.write("capture", capture), kSmallCamera,
                          "t.temperature ", chain,
                          " ! thermalpalette regions=frame,above=80,duration=1 ! fakesink"));
    ASSERT_EQ(pipeline.run(), "EOS");
    EXPECT_EQ(alarm_time(pipeline), 1040);
    EXPECT_THAT(pipeline.warnings(), IsEmpty());
  }
}

TEST(Alarms, StayOnThroughAFrameThatHasLostTheHotPixels) {
  const TemporaryFolder folder;
  Bytes capture;
  for (unsigned frame = 0; frame < 5; ++frame) {
    std::vector<uint16_t> words = room_with_spot(150, frame);
    if (frame == 2) std::fill(words.begin() + ptrdiff_t{32} * 8, words.end(), 0);
    append(capture, bytes_of(words));
  }
  // With the offset, a count of 0 reads as -50 C. Without a scale, it reads as 0 counts.
  for (const auto& [calibration, limit] : {std::pair{"temperature-scale=0.01", 50},
                                           {"temperature-scale=0.01 temperature-offset=223.15", 300},
                                           {"", 35000}}) {
    Pipeline pipeline(cat("thermalsrc name=t format=y16 sync=external width=32 height=24 ", calibration,
                          " location=", folder.write("capture", capture),
                          " t.temperature ! thermalpalette regions=frame,above=", limit, " ! fakesink"));
    ASSERT_EQ(pipeline.run(), "EOS");
    EXPECT_THAT(pipeline.fields("thermal-alarm", "cause"), ElementsAre("reading", "end")) << calibration;
  }
}

TEST(Alarms, WhosePixelsStayLostAreBlindnessUntilTheUserListsThem) {
  const PaletteBench bench("regions=frame,above=80", 8, 8);
  bench.show(room({tenths(150)}), 0);
  for (int time = 1000; time <= 5000; time += 1000) bench.show(room({0}), time);
  EXPECT_THAT(bench.fields("thermal-status", "reason"),
              ElementsAre(HasSubstr("'frame' has lost the pixels")));
  bench.set("p", "dead-pixels", "0,0");
  bench.show(room({0}), 6000);
  EXPECT_THAT(bench.fields("thermal-alarm", "cause"), ElementsAre("reading", "regions"));
  EXPECT_THAT(bench.fields("thermal-status", "live"), ElementsAre("false", "true"));
}

TEST(Alarms, ComeAlsoWhereFramesAreSteadilyRare) {
  PaletteBench bench("regions=frame,above=80,duration=5", 8, 8);
  for (int time = 0; time <= 8000; time += 2000) bench.show(room({tenths(90)}), time);
  EXPECT_THAT(bench.alarms(), ElementsAre("frame hot"));
}

TEST(Alarms, AStuckPixelIsAFireUnlessItIsListedOrAnAreaIsAsked) {
  for (const char* cure : {"", " dead-pixels=\"7,7;0,0\"", ",area=2"}) {
    PaletteBench bench(cat("post-messages=true regions=frame,above=80", cure), 8, 8,
                       ",temperature-scale=0.015625");
    std::vector<uint16_t> words(64, 293 * 64);
    words[0] = UINT16_MAX;
    bench.show(words, 0);
    EXPECT_EQ(bench.alarms().size(), *cure == '\0' ? 1 : 0) << cure;
    EXPECT_NEAR(number_of(last_reading(bench), "max"), *cure == ' ' ? 19.85 : 750.83, 0.01);
    EXPECT_EQ(number_of(last_reading(bench), "invalid"), *cure == ' ' ? 2 : 0);
    const Bytes drawn = bench.arrivals("out").at(0).bytes;
    EXPECT_EQ(drawn[1] == drawn[4 + 1], *cure == ' ');
    words[1] = words[2] = 400 * 64;
    bench.show(words, 40);
    EXPECT_THAT(bench.alarms(), ElementsAre("frame hot"));
    EXPECT_THAT(bench.warnings(), IsEmpty());
  }
}

TEST(Pixels, AWordOfZeroIsLeftOutOfReadingsAlarmsAndAgc) {
  for (const char* more : {"", "emissivity=0.98"}) {
    PaletteBench bench(
        cat("post-messages=true regions=frame,below=5 agc=linear tail=0 min-span=0 palette=white-hot ", more),
        8, 8);
    bench.show(room({0, tenths(30)}), 0);
    EXPECT_THAT(bench.alarms(), IsEmpty());
    EXPECT_NEAR(number_of(last_reading(bench), "min"), 20.05, 0.01);
    EXPECT_NEAR(number_of(last_reading(bench), "mean"), 20.05 + 10.0 / 63, 0.01);
    EXPECT_EQ(text_of(last_reading(bench), "min-x"), "2");
    EXPECT_EQ(number_of(last_reading(bench), "invalid"), 1);
    EXPECT_EQ(bench.arrivals("out").at(0).bytes.at(8), 0);
  }
}

TEST(Pixels, TheDeadOnesOfARealSensorAreCounted) {
  REQUIRE_REFERENCE_DATA();
  const auto words = words_of(reference("frames/seek_floor_scene_208x156.gray16le"));
  PaletteBench bench("post-messages=true regions=sensor,x=0,y=0,width=206,height=156", 208, 156,
                     ",temperature-scale=0.04");
  bench.show(words, 0);
  int zeros = 0;
  int least = UINT16_MAX;
  for (size_t i = 0; i < words.size(); ++i) {
    if (i % 208 >= 206) continue;
    zeros += words[i] == 0 ? 1 : 0;
    if (words[i] != 0) least = std::min<int>(least, words[i]);
  }
  EXPECT_GT(zeros, 2000);
  EXPECT_EQ(number_of(last_reading(bench), "invalid"), zeros);
  EXPECT_NEAR(number_of(last_reading(bench), "min"), 0.04 * least - 273.15, 1e-6);
}

TEST(Pixels, ARegionThatCannotAlarmSaysSo) {
  PaletteBench bench("regions=\"spot,x=0,y=0,above=80\" dead-pixels=0,0", 8, 8);
  for (const int time : {0, 40}) bench.show(room({tenths(90)}), time);
  EXPECT_THAT(bench.warnings(), ElementsAre(HasSubstr("'spot' has 0 pixels")));
  bench.set("p", "regions", "spot,x=1,y=1,above=80,area=2");
  EXPECT_THAT(bench.warnings().back(), HasSubstr("area must not be more"));
  bench.set("p", "dead-pixels", "1,1;2");
  EXPECT_THAT(bench.warnings().back(), HasSubstr("'2' is not x,y"));
  bench.set("p", "dead-pixels", "8,0");
  EXPECT_THAT(bench.warnings().back(), HasSubstr("outside the 8x8 picture"));
}

TEST(Frames, ThatUpstreamHasFlaggedAreNotMeasuredAndALongHoldIsAnnounced) {
  PaletteBench bench("post-messages=true interval=0 regions=frame,above=80", 8, 8);
  bench.show(room(), 0);
  bench.show(room({tenths(900)}), 40, {.flags = GST_BUFFER_FLAG_CORRUPTED});
  bench.show({}, 80, {.flags = GST_BUFFER_FLAG_GAP});
  bench.show(std::vector<uint16_t>(64), 120);
  EXPECT_THAT(bench.fields("thermal-measurement", "held"), ElementsAre("false", "true", "true", "true"));
  EXPECT_THAT(bench.warnings(), IsEmpty());
  for (int time = 160; time < 6000; time += 40)
    bench.show(room({tenths(900)}), time, {.flags = GST_BUFFER_FLAG_GAP});
  EXPECT_NEAR(number_of(last_reading(bench), "max"), 20.05, 1e-6);
  EXPECT_THAT(bench.alarms(), IsEmpty());
  EXPECT_THAT(bench.warnings(), ElementsAre(HasSubstr("no alarm can start or end")));
}

TEST(Frames, ASteadySyntheticPictureIsMeasured) {
  Pipeline pipeline(
      "videotestsrc pattern=white num-buffers=200 ! video/x-raw,format=GRAY16_LE,width=16,height=16 ! "
      "thermalpalette temperature-scale=0.01 post-messages=true regions=frame,above=80,duration=6 ! "
      "fakesink");
  ASSERT_EQ(pipeline.run(), "EOS");
  EXPECT_THAT(pipeline.fields("thermal-alarm", "active"), ElementsAre("true", "false"));
  EXPECT_THAT(pipeline.fields("thermal-measurement", "held"), testing::Each("false"));
  EXPECT_THAT(pipeline.warnings(), IsEmpty());
}

TEST(Overlays, ShowWhenTheirNumbersAreNotLive) {
  PaletteBench bench("overlay=max palette=white-hot", 128, 96);
  std::vector<uint16_t> words(size_t{128} * 96, tenths(20));
  words.back() = tenths(50);
  const auto signs = [&] {
    std::string all;
    for (const auto& got : bench.arrivals("out")) all += shows_not_live(got, 128) ? '!' : '.';
    return all;
  };
  bench.show(words, 0);
  bench.show(words, 40, {.shutter_closed = true});
  bench.show(words, 80);
  for (int time = 120; time <= 360; time += 40) bench.show(words, time, {.repeated = true});
  bench.show(words, 400);
  EXPECT_EQ(signs(), ".!.......!.");
  for (int time = 440; time < 1600; time += 100)
    bench.send(gst_event_new_gap(time * GST_MSECOND, 100 * GST_MSECOND));
  bench.show(words, 3100);
  // The three gaps that end more than a second after the last frame.
  EXPECT_EQ(signs(), ".!.......!.!!!.");
}

TEST(Settings, ALeadingZeroIsDecimalAndAKeyGivenTwiceWarns) {
  std::vector<uint16_t> words(size_t{16} * 12, tenths(20));
  words.at(10 * 16 + 10) = tenths(72);
  PaletteBench bench("regions=\"a,x=010,y=(int)010,above=099,above=070.0;b,x=10,y=10,above=0100\"", 16, 12);
  bench.show(words, 0);
  EXPECT_THAT(bench.alarms(), ElementsAre("a hot"));
  EXPECT_THAT(bench.warnings(), ElementsAre(HasSubstr("above is given twice")));
}

TEST(Settings, AChangeOfSizeOrUnitUnderRegionsWarns) {
  PaletteBench bench("regions=motor,x=0,y=0,width=2,height=2,above=150", 8, 8);
  bench.show(room({tenths(85)}), 0);
  bench.set("p", "unit", "fahrenheit");
  bench.show(room({tenths(85)}), 40);
  bench.resize(16, 16);
  EXPECT_THAT(bench.warnings(),
              ElementsAre(HasSubstr("now mean fahrenheit"),
                          AllOf(HasSubstr("from 8x8 to 16x16"), HasSubstr("cover other things"))));
}

}  // namespace
}  // namespace thermal::test
