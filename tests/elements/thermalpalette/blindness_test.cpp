// SPDX-License-Identifier: LGPL-2.1-or-later
// Alarms behind other elements: they come in time, never say "safe" in error, and a blind guard says so.
#include <list>
#include <thread>

#include "support/palette_bench.hpp"
#include "support/small_camera.hpp"

namespace thermal::test {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::Each;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

constexpr const char* kHundredthKelvin = ",temperature-scale=0.01";

class Guard : public testing::Test {
 protected:
  /// thermalsrc on a file of these frames.
  std::string camera(const std::vector<std::vector<uint16_t>>& frames, int rate) const {
    Bytes capture;
    for (const auto& words : frames) append(capture, bytes_of(words));
    return cat("thermalsrc name=t location=", folder.write("capture", capture), kSmallCamera,
               "framerate=", rate, "/1 t.temperature");
  }

  /// So many pictures of a spot at 150 C, each sent several times. The first `skipped` frames are left out.
  static std::vector<std::vector<uint16_t>> fire(unsigned pictures, unsigned repeats, unsigned skipped = 0) {
    std::vector<std::vector<uint16_t>> frames;
    for (unsigned i = skipped; i < pictures * repeats; ++i)
      frames.push_back(room_with_spot(150, i / repeats));
    return frames;
  }

  static void expect_alarm_at_three_seconds(const std::string& chain, double tolerance,
                                            const char* properties = "") {
    Pipeline pipeline(
        cat(chain, " ! thermalpalette regions=frame,above=80,duration=3 post-messages=true interval=0 ",
            properties, " ! fakesink"));
    ASSERT_EQ(pipeline.run(), "EOS");
    ASSERT_THAT(pipeline.fields("thermal-alarm", "cause"), ElementsAre("reading", "end")) << chain;
    EXPECT_NEAR(number_of(pipeline.messages("thermal-alarm")[0], "timestamp") / 1e9, 3, tolerance) << chain;
    EXPECT_THAT(pipeline.warnings(), IsEmpty()) << chain;
    const auto held = pipeline.fields("thermal-measurement", "held");
    EXPECT_THAT(std::vector(held.begin() + static_cast<ptrdiff_t>(held.size() / 2), held.end()),
                Each("false"))
        << chain;
  }

  static std::string at_rate(int rate) { return cat(" ! videorate ! video/x-raw,framerate=", rate, "/1"); }

  TemporaryFolder folder;
};

TEST_F(Guard, ALeptonsTripledFramesAlarmInTimeInEachPhaseOfVideorate) {
  for (const unsigned phase : {0, 1, 2})
    expect_alarm_at_three_seconds(camera(fire(45, 3, phase), 27) + at_rate(9), 0.112);
}

TEST_F(Guard, DoubledFramesChangeNothingWhetherTheyAreFlaggedOrNot) {
  const std::string lose_flags = " ! avenc_ffv1 ! matroskamux streamable=true ! matroskademux ! avdec_ffv1";
  const std::string source = camera(fire(72, 1), 9);
  expect_alarm_at_three_seconds(source + at_rate(30), 0.112);
  expect_alarm_at_three_seconds(source + at_rate(30) + lose_flags, 0.112);
  expect_alarm_at_three_seconds(source + at_rate(2) + at_rate(30), 0.5);
  expect_alarm_at_three_seconds(source + at_rate(2) + at_rate(30) + lose_flags, 0.5);
}

TEST_F(Guard, DuplicatesAreMeasuredWhereTheirOriginalsWereDropped) {
  expect_alarm_at_three_seconds(camera(fire(45, 1), 9) + at_rate(90) + at_rate(7), 0.143);
  // Nothing says that this is a camera.
  camera(fire(45, 1), 9);
  expect_alarm_at_three_seconds(
      cat("filesrc location=", folder.path("capture"),
          " ! rawvideoparse format=gray16-le width=32 height=24 framerate=9/1", at_rate(90), at_rate(7)),
      0.29, "temperature-scale=0.01");
}

TEST_F(Guard, AFrozenCameraIsAnnouncedBehindANetwork) {
  Pipeline pipeline(camera(fire(2, 60), 9) +
                    " ! gdppay ! gdpdepay ! thermalpalette regions=frame,above=80 ! fakesink");
  ASSERT_EQ(pipeline.run(), "EOS");
  EXPECT_THAT(pipeline.fields("thermal-status", "live"), ElementsAre("false", "true", "false"));
  EXPECT_THAT(pipeline.fields("thermal-status", "reason").at(0), HasSubstr("frozen"));
}

TEST_F(Guard, AFrozenCameraOfAnotherMakeIsAnnouncedButASteadyTestPictureIsNot) {
  for (const unsigned pictures : {1, 20}) {
    const PaletteBench bench("regions=frame,above=80,duration=3", 32, 24);
    for (unsigned frame = 0; frame < 80; ++frame)
      bench.show(room_with_spot(150, std::min(frame, pictures - 1), 0.1), int64_t{100} * frame);
    EXPECT_THAT(bench.alarms(), ElementsAre("frame hot"));
    EXPECT_EQ(bench.messages("thermal-status").size(), pictures > 1 ? 1 : 0);
  }
}

TEST_F(Guard, ALossInARecordingIsAnnouncedAtAnySpeed) {
  const std::string file = folder.path("lost.mkv");
  Pipeline recorder(video_source("GRAY16_LE", 32, 24) +
                    " ! avenc_ffv1 ! matroskamux ! filesink location=" + file);
  for (const int time : {0, 40, 80, 9000, 9040})
    recorder.push(bytes_of(room_with_spot(20, time)), time * GST_MSECOND);
  ASSERT_EQ(recorder.run(), "EOS");
  Pipeline player("filesrc location=" + file +
                  " ! matroskademux ! avdec_ffv1 ! thermalpalette post-messages=true ! fakesink");
  ASSERT_EQ(player.run(), "EOS");
  EXPECT_THAT(player.fields("thermal-status", "live"), ElementsAre("false", "true"));
}

TEST_F(Guard, AFrameThatAGapHasOvertakenDoesNotEndTheLoss) {
  const PaletteBench bench("regions=frame,above=80", 32, 24);
  bench.show(room_with_spot(20, 0, 0.1), 0);
  bench.send(gst_event_new_gap(80 * GST_MSECOND, 8920 * GST_MSECOND));
  bench.show(room_with_spot(20, 1, 0.1), 40);
  EXPECT_THAT(bench.fields("thermal-status", "live"), ElementsAre("false"));
  bench.show(room_with_spot(20, 2, 0.1), 9000);
  EXPECT_THAT(bench.fields("thermal-status", "live"), ElementsAre("false", "true"));
}

TEST_F(Guard, TheReferenceCasesKeepTheirAlarms) {
  REQUIRE_REFERENCE_DATA();
  const auto from = [](const char* name, const char* more = "") {
    return cat("thermalsrc name=t location=", reference_path(cat("cases/", name)), kSmallCamera, more,
               " framerate=9/1 t.temperature");
  };
  expect_alarm_at_three_seconds(from("hot_9fps_32x24.y16") + at_rate(30), 0.112);
  Pipeline step(from("lepton_step_changes_32x24.y16") +
                " ! thermalpalette regions=frame,above=140 ! fakesink");
  ASSERT_EQ(step.run(), "EOS");
  EXPECT_THAT(step.fields("thermal-alarm", "cause"), ElementsAre("reading", "end"));
  EXPECT_THAT(step.warnings(), ElementsAre(HasSubstr("another unit")));
  Pipeline frost(from("signed_tenths_32x24.raw", "temperature-scale=0.1 temperature-offset=273.15") +
                 " ! thermalpalette ! fakesink");
  ASSERT_EQ(frost.run(), "EOS");
  EXPECT_THAT(frost.warnings(), ElementsAre(AllOf(HasSubstr("6553 C"), HasSubstr("signed"))));
}

TEST(Safe, IsNotSaidByACameraThatHasChangedItsUnit) {
  PaletteBench bench("regions=frame,above=140", 32, 24, kHundredthKelvin);
  bench.show(room_with_spot(380, 0), 0);
  for (int time = 40; time < 6000; time += 40) bench.show(room_with_spot(420, time, 0.1), time);
  EXPECT_THAT(bench.alarms(), ElementsAre("frame hot"));
  EXPECT_THAT(bench.warnings(),
              ElementsAre(HasSubstr("another unit"), HasSubstr("Nothing has been measured")));
  bench.show(room_with_spot(30, 1), 6000);
  EXPECT_THAT(bench.fields("thermal-alarm", "cause"), ElementsAre("reading", "reading"));
  EXPECT_THAT(bench.fields("thermal-status", "live"), ElementsAre("false", "true"));
}

TEST(Safe, IsNotSaidOfFrostThatHasWrappedRoundButIsDespiteADeadPixel) {
  PaletteBench bench("regions=frame,below=2,above=90", 32, 24,
                     ",temperature-scale=0.1,temperature-offset=273.15");
  std::vector<uint16_t> tenths_of_celsius(size_t{32} * 24, 60);
  tenths_of_celsius[100] = 10;
  bench.show(tenths_of_celsius, 0);
  tenths_of_celsius[100] = static_cast<uint16_t>(-30);
  bench.show(tenths_of_celsius, 40);
  EXPECT_THAT(bench.alarms(), ElementsAre("frame cold", "frame hot+cold"));
  EXPECT_THAT(bench.warnings(), ElementsAre(HasSubstr("signed")));

  PaletteBench dead("regions=frame,above=80", 32, 24, kHundredthKelvin);
  for (const int celsius : {150, 30}) {
    auto words = room_with_spot(celsius, 0);
    words[5] = 77;
    dead.show(words, 200 - celsius);
  }
  EXPECT_THAT(dead.alarms(), ElementsAre("frame hot", "frame off"));
  EXPECT_THAT(dead.warnings(), ElementsAre(HasSubstr("likely dead")));
}

TEST(Safe, IsNotSaidByAnotherStreamOrCalibration) {
  PaletteBench bench("regions=frame,above=80", 32, 24, kHundredthKelvin);
  bench.show(room_with_spot(150, 0), 0);
  bench.send(gst_event_new_stream_start("another"));
  bench.show(room_with_spot(30, 1), 40);
  bench.show(room_with_spot(150, 2), 80);
  bench.set("p", "temperature-offset", "-1");
  bench.show(room_with_spot(150, 3), 120);
  EXPECT_THAT(bench.fields("thermal-alarm", "cause"), ElementsAre("reading", "stream", "reading"));
  bench.set("p", "temperature-offset", "-90");
  bench.show(room_with_spot(150, 4), 160);
  EXPECT_THAT(bench.fields("thermal-alarm", "cause"), ElementsAre("reading", "stream", "reading", "stream"));
}

TEST(Alarms, StartFromAPictureThatIsAllSaturatedOrHotterThanAnyScene) {
  for (const uint16_t word : {uint16_t{UINT16_MAX}, uint16_t{60000}}) {
    PaletteBench bench("regions=frame,above=80", 32, 24);
    bench.show(std::vector<uint16_t>(size_t{32} * 24, word), 0);
    EXPECT_THAT(bench.alarms(), ElementsAre("frame hot"));
    EXPECT_EQ(bench.warnings().size(), word == UINT16_MAX ? 0 : 1);
  }
}

TEST(Limits, ThatNoWordCanPassAreAWarning) {
  PaletteBench bench("regions=frame,above=400", 32, 24, kHundredthKelvin);
  for (const int time : {0, 40}) bench.show(room_with_spot(30, time), time);
  bench.set("p", "regions", "frame,above=382");
  bench.show(room_with_spot(30, 2), 80);
  EXPECT_THAT(bench.warnings(), ElementsAre(AllOf(HasSubstr("above=400"), HasSubstr("382.2 celsius"))));
}

bool await_status(const Pipeline& pipeline, size_t count) {
  return eventually([&] {
    pipeline.skip_time(Milliseconds(100));
    return pipeline.messages("thermal-status").size() >= count;
  });
}

TEST(Blindness, IsAnnouncedIfOnlyGapsCome) {
  PaletteBench bench("post-messages=true", 32, 24, kHundredthKelvin);
  bench.show(room_with_spot(30, 0), 0);
  int time = 40;
  for (; time < 4900; time += 100) bench.send(gst_event_new_gap(time * GST_MSECOND, 100 * GST_MSECOND));
  EXPECT_THAT(bench.messages("thermal-status"), IsEmpty());
  EXPECT_THAT(bench.fields("thermal-measurement", "held"), ElementsAre("false", "true"));
  bench.send(gst_event_new_gap(time * GST_MSECOND, 100 * GST_MSECOND));
  EXPECT_THAT(bench.warnings(), ElementsAre(HasSubstr("No frames come")));
  bench.show(room_with_spot(30, 1), 6000);
  EXPECT_THAT(bench.fields("thermal-status", "live"), ElementsAre("false", "true"));
}

TEST(Blindness, IsAnnouncedIfNothingComesAlsoFromTheStart) {
  PaletteBench bench("regions=frame,above=80", 32, 24, kHundredthKelvin);
  ASSERT_TRUE(await_status(bench, 1));
  bench.show(room_with_spot(30, 0), 0);
  ASSERT_TRUE(await_status(bench, 3));
  EXPECT_THAT(bench.fields("thermal-status", "live"), ElementsAre("false", "true", "false"));
}

TEST(Blindness, IsAnnouncedOnceIfVideorateFillsTheLossAfterwards) {
  Pipeline pipeline(cat("thermalsrc name=t source=\"appsrc name=src is-live=true\" framerate=25/1 timeout=0",
                        kSmallCamera,
                        "t.temperature ! videorate ! video/x-raw,framerate=25/1 ! "
                        "thermalpalette regions=frame,above=80 ! fakesink name=out async=false"));
  pipeline.play();
  unsigned seed = 0;
  const auto send = [&](double celsius) {
    pipeline.skip_time(Milliseconds(40));
    pipeline.push(bytes_of(room_with_spot(celsius, ++seed)));
  };
  ASSERT_TRUE(eventually([&] { return send(30), pipeline.count("out") > 3; }));
  ASSERT_TRUE(eventually([&] { return pipeline.stat("frames") == seed; }));
  ASSERT_TRUE(await_status(pipeline, 1));
  pipeline.skip_time(Milliseconds(7000));
  for (const double celsius : {30, 150, 150, 150, 150}) {
    send(celsius);
    ASSERT_TRUE(eventually([&] { return pipeline.stat("frames") == seed; }));
  }
  ASSERT_TRUE(eventually([&] { return !pipeline.messages("thermal-alarm").empty(); }));
  ASSERT_THAT(pipeline.fields("thermal-status", "live"), ElementsAre("false", "true"));
  const auto statuses = pipeline.messages("thermal-status");
  for (const char* time : {"timestamp", "utc"})
    EXPECT_LE(number_of(statuses[0], time), number_of(statuses[1], time));
}

TEST(Blindness, IsNoMatterWhilePausedAfterEosOrWithoutReadings) {
  const PaletteBench paused("regions=frame,above=80", 32, 24);
  const PaletteBench ended("regions=frame,above=80", 32, 24);
  const PaletteBench colours_only("", 32, 24);
  const PaletteBench watched("regions=frame,above=80", 32, 24);
  gst_element_set_state(paused.get(), GST_STATE_PAUSED);
  ended.send(gst_event_new_eos());
  // The fourth shows that the others have had time enough.
  for (const size_t statuses : {1, 3}) {
    ASSERT_TRUE(eventually([&] {
      for (const PaletteBench* bench : {&paused, &ended, &colours_only, &watched})
        bench->skip_time(Milliseconds(1000));
      return watched.messages("thermal-status").size() == statuses;
    }));
    watched.show(room_with_spot(30, statuses, 0.1), static_cast<int64_t>(statuses));
  }
  for (const PaletteBench* bench : {&paused, &ended, &colours_only})
    EXPECT_THAT(bench->warnings(), IsEmpty());
}

/// A live camera that has sent a few frames of a spot at 150 C, and is then lost.
class LostCamera : public Pipeline {
 public:
  LostCamera(const std::string& properties, const std::string& chain)
      : Pipeline(cat("thermalsrc name=t source=\"appsrc name=src is-live=true\" framerate=25/1", kSmallCamera,
                     properties, " t.temperature", chain, " ! fakesink name=out")) {
    play();
    for (unsigned seed = 0; seed < 500 && messages("thermal-alarm").empty(); ++seed) {
      push(bytes_of(room_with_spot(150, seed)));
      std::this_thread::sleep_for(Milliseconds(20));
    }
  }
};

TEST(NotLive, ReachesTheScreenBehindACompositorOrVideorateWithGapsOrWithout) {
  std::list<LostCamera> cameras;
  for (const char* timeout : {"timeout=300", "timeout=0"}) {
    for (const char* element : {"compositor", "videorate"}) {
      cameras.emplace_back(
          timeout, cat(" ! thermalpalette regions=frame,above=80 overlay=max magnify=4 palette=white-hot ! ",
                       element, " ! video/x-raw,framerate=10/1 ! videoconvert ! video/x-raw,format=RGBx"));
    }
  }
  for (const LostCamera& camera : cameras) {
    if (camera.property("t", "timeout") == "0") {
      ASSERT_TRUE(await_status(camera, 1));
    }
    const auto shows_the_sign = [&] {
      return camera.count("out") > 0 && shows_not_live(camera.arrivals("out").back(), 128);
    };
    ASSERT_TRUE(eventually(shows_the_sign));
  }
  for (const LostCamera& camera : cameras) {
    ASSERT_TRUE(goes_on(camera, "out", 3));
    EXPECT_TRUE(shows_not_live(camera.arrivals("out").back(), 128));
    EXPECT_THAT(camera.fields("thermal-alarm", "active"), ElementsAre("true"));
  }
}

TEST(NotLive, LeavesTimestampsRisingWhenVideorateFillsTheHoleAfterwards) {
  for (const char* timeout : {"timeout=300", "timeout=0"}) {
    const LostCamera camera(timeout,
                            " ! videorate ! video/x-raw,framerate=10/1 ! thermalpalette overlay=max "
                            "regions=frame,above=80 magnify=4 ! video/x-raw,format=RGBx");
    const auto shows_the_sign = [&] { return shows_not_live(camera.arrivals("out").back(), 128); };
    ASSERT_TRUE(camera.await("out", 1));
    ASSERT_TRUE(eventually([&] { return camera.skip_time(Milliseconds(100)), shows_the_sign(); }));
    ASSERT_TRUE(goes_on(camera, "out", 2));
    unsigned seed = 1000;
    ASSERT_TRUE(eventually([&] {
      camera.push(bytes_of(room_with_spot(30, ++seed)));
      return camera.messages("thermal-alarm").size() == 2 && !shows_the_sign();
    }));
    EXPECT_TRUE(std::ranges::is_sorted(camera.arrivals("out"), {}, &Pipeline::Arrival::pts)) << timeout;
  }
}

TEST(NotLive, ComesInTimeForASinkThatDropsLatePictures) {
  for (const char* timeout : {"timeout=300", "timeout=0"}) {
    const LostCamera camera(timeout, " ! thermalpalette name=p regions=frame,above=80 overlay=max");
    // NOT LIVE is as late as the last frame was, and the first frames wait for the font.
    unsigned seed = 1000;
    ASSERT_TRUE(eventually([&] {
      camera.push(bytes_of(room_with_spot(150, ++seed)));
      std::this_thread::sleep_for(Milliseconds(40));
      const auto pictures = camera.arrivals("out");
      return !pictures.empty() && pictures.back().pts + 80 * GST_MSECOND >
                                      gst_element_get_current_running_time(camera.element("p"));
    }));
    // thermalsrc's gaps do not follow a clock that skips.
    if (camera.property("t", "timeout") == "0") {
      ASSERT_TRUE(await_status(camera, 1));
    }
    // A sink drops a picture that has ended. One in many may be late on a busy machine, but not all.
    ASSERT_TRUE(eventually([&] {
      const auto pictures = camera.arrivals("out");
      return pictures.back().duration != 40 * GST_MSECOND &&
             pictures.back().pts + pictures.back().duration >
                 gst_element_get_current_running_time(camera.element("p"));
    })) << timeout;
  }
}

TEST(NotLive, DoesNotRunAheadOfTheClockAfterAPause) {
  const LostCamera camera("timeout=0", " ! thermalpalette name=p regions=frame,above=80 overlay=max");
  gst_element_set_state(camera.get(), GST_STATE_PAUSED);
  camera.skip_time(std::chrono::hours(1));
  camera.play();
  ASSERT_TRUE(eventually([&] {
    camera.skip_time(Milliseconds(100));
    return camera.count("out") > 0 && camera.arrivals("out").back().duration > GST_SECOND / 2;
  }));
  const auto picture = camera.arrivals("out").back();
  EXPECT_LT(picture.pts + picture.duration,
            gst_element_get_current_running_time(camera.element("p")) + GST_SECOND / 4);
}

TEST(NotLive, IsNotAddedToAFileThatStalls) {
  Pipeline pipeline(cat("thermalsrc name=t source=\"appsrc name=src\" framerate=25/1 timeout=0", kSmallCamera,
                        "t.temperature ! thermalpalette overlay=max ! fakesink name=out"));
  pipeline.play();
  for (unsigned seed = 0; seed < 4; ++seed) pipeline.push(bytes_of(room_with_spot(30, seed)));
  ASSERT_TRUE(pipeline.await("out", 2));
  ASSERT_TRUE(eventually([&] {
    pipeline.skip_time(Milliseconds(100));
    return !pipeline.messages("thermal-status").empty();
  }));
  std::this_thread::sleep_for(Milliseconds(300));
  pipeline.push(bytes_of(room_with_spot(30, 4)));
  EXPECT_EQ(pipeline.run(), "EOS");
  ASSERT_EQ(pipeline.count("out"), 5);
  EXPECT_EQ(pipeline.arrivals("out").back().pts, 160 * GST_MSECOND);
}

TEST(NotLive, LetsAHandlerOfTheHeldReadingsStopTheElement) {
  PaletteBench bench("overlay=max post-messages=true", 32, 24);
  bench.show(room_with_spot(30, 0, 0.1), 0);
  bench.on_message([&](GstMessage* message) {
    if (gst_message_has_name(message, "thermal-measurement"))
      gst_element_set_state(bench.element("p"), GST_STATE_READY);
  });
  bench.send(gst_event_new_gap(40 * GST_MSECOND, 2 * GST_SECOND));
  EXPECT_THAT(bench.fields("thermal-measurement", "held"), ElementsAre("false", "true"));
  EXPECT_EQ(bench.count("out"), 1);
}

TEST(Stop, FromTheHandlerOfAnyMessageOfThermalpaletteIsSurvived) {
  const auto play = [](size_t stop_at) {
    PaletteBench bench("overlay=max post-messages=true regions=a,x=20,y=10,above=80;b,x=0,y=0,above=9000", 32,
                       24);
    size_t count = 0;
    bench.on_message([&](GstMessage* /*message*/) {
      if (++count == stop_at) gst_element_set_state(bench.element("p"), GST_STATE_READY);
    });
    const auto show = [&](size_t words, int time) {
      const Bytes bytes = bytes_of(std::vector(words, tenths(150)));
      GstBuffer* buffer = gst_buffer_new_memdup(bytes.data(), bytes.size());
      GST_BUFFER_PTS(buffer) = time * GST_MSECOND;
      gst_pad_chain(bench.pad("p", "sink").get(), buffer);
    };
    show(size_t{32} * 24, 0);
    bench.resize(40, 30);
    show(size_t{40} * 30, 9000);
    bench.send(gst_event_new_gap(9040 * GST_MSECOND, 9 * GST_SECOND));
    bench.resize(16, 12);
    show(size_t{16} * 12, 20'000);
    bench.send(gst_event_new_eos());
    EXPECT_THAT(bench.errors(), IsEmpty()) << stop_at;
    bench.stop();
    return count;
  };
  const size_t messages = play(0);
  EXPECT_GT(messages, 15);
  for (size_t stop_at = 1; stop_at <= messages; ++stop_at) EXPECT_GE(play(stop_at), stop_at);
}

TEST(Blindness, IsWatchedAgainAfterEosAndASeekAndEndsAlsoWithoutReadings) {
  const PaletteBench bench("regions=frame,above=80", 32, 24);
  bench.send(gst_event_new_eos());
  bench.seek(0);
  ASSERT_TRUE(eventually([&] {
    bench.skip_time(Milliseconds(1000));
    return !bench.messages("thermal-status").empty();
  }));
  bench.set("p", "regions", "");
  bench.show(room_with_spot(30, 0, 0.1), 0);
  ASSERT_TRUE(await_status(bench, 2));
  EXPECT_THAT(bench.fields("thermal-status", "live"), ElementsAre("false", "true"));
}

TEST(Safe, IsNotSaidOfTheBlackThatIntervideosrcSendsForALostCamera) {
  const LostCamera camera("timeout=0",
                          " ! intervideosink channel=lost intervideosrc channel=lost timeout=200000000 ! "
                          "video/x-raw,format=GRAY16_LE,width=32,height=24,framerate=25/1 ! "
                          "thermalpalette post-messages=true interval=0 regions=frame,above=80");
  ASSERT_TRUE(eventually([&] { return camera.fields("thermal-measurement", "held").back() == "true"; }));
  ASSERT_TRUE(goes_on(camera, "out", 5));
  ASSERT_TRUE(await_status(camera, 1));
  EXPECT_THAT(camera.fields("thermal-alarm", "active"), ElementsAre("true"));
  EXPECT_THAT(camera.warnings(), Contains(HasSubstr("hold no temperatures")));
}

}  // namespace
}  // namespace thermal::test
