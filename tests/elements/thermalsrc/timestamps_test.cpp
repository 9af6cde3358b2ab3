// SPDX-License-Identifier: LGPL-2.1-or-later
// Live time follows the clock, and a module that has lost its settings starts and ends no alarm.
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <thread>

#include "sim/video_output.hpp"
#include "support/control_lines.hpp"
#include "support/module_on_pty.hpp"
#include "support/small_camera.hpp"

namespace thermal::test {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

GstClockTime running_time(const Pipeline& pipeline) {
  return gst_element_get_current_running_time(pipeline.get());
}

/// Each frame must be stamped between its sending and its arrival, however long the camera takes for it.
void expect_stamps_by_the_clock(Pipeline& pipeline, const std::function<void(const Bytes&)>& send) {
  ASSERT_TRUE(eventually([&] { return GST_CLOCK_TIME_IS_VALID(running_time(pipeline)); }));
  for (size_t frame = 0; frame < 8; ++frame) {
    pipeline.skip_time(Milliseconds(frame == 0 ? 2000 : 404));
    const GstClockTime sent = running_time(pipeline);
    send(bytes_of(room_with_spot(30, frame)));
    ASSERT_TRUE(pipeline.await("out", frame + 1));
    EXPECT_GE(pipeline.arrivals("out").back().pts, sent) << frame;
    EXPECT_LE(pipeline.arrivals("out").back().pts, running_time(pipeline)) << frame;
  }
}

TEST(LiveTime, OfAnElementWithoutTimestampsIsThatOfArrival) {
  Pipeline pipeline(cat("thermalsrc name=t timeout=0 source=\"appsrc name=src is-live=true\"", kSmallCamera,
                        "t.temperature ! fakesink name=out async=false"));
  pipeline.play();
  expect_stamps_by_the_clock(pipeline, [&](const Bytes& frame) { pipeline.push(frame); });
}

class LiveFifo : public testing::Test {
 protected:
  LiveFifo() {
    EXPECT_EQ(mkfifo(folder.path("fifo").c_str(), 0600), 0);
    pipeline.play();
    cable = Descriptor(open(folder.path("fifo").c_str(), O_WRONLY | O_CLOEXEC));
    // If nobody reads, a test should fail, and not hang.
    EXPECT_EQ(fcntl(cable.get(), F_SETFL, O_NONBLOCK), 0);
  }

  void send(const Bytes& frame) const {
    ASSERT_EQ(write(cable.get(), frame.data(), frame.size()), frame.size());
  }

  TemporaryFolder folder;
  Pipeline pipeline{cat("thermalsrc name=t timeout=0 is-live=true location=", folder.path("fifo"),
                        kSmallCamera, "t.temperature ! fakesink name=out async=false")};
  Descriptor cable;
};

TEST_F(LiveFifo, IsStampedByTheClock) {
  expect_stamps_by_the_clock(pipeline, [&](const Bytes& frame) { send(frame); });
}

TEST_F(LiveFifo, DeliversNothingThatCameDuringAPause) {
  send(bytes_of(room_with_spot(30, 0)));
  ASSERT_TRUE(pipeline.await("out", 1));
  gst_element_set_state(pipeline.get(), GST_STATE_PAUSED);
  for (unsigned seed = 1; seed <= 10; ++seed) send(bytes_of(room_with_spot(90, seed)));
  pipeline.play();
  for (unsigned seed = 0; seed < 1000 && pipeline.count("out") < 2; ++seed) {
    send(bytes_of(room_with_spot(30, seed)));
    std::this_thread::sleep_for(Milliseconds(20));
  }
  const auto next = pipeline.arrivals("out").at(1);
  EXPECT_NEAR(std::ranges::max(words_of(next.bytes)), 30330, 20);
  EXPECT_TRUE(next.discont);
  EXPECT_EQ(pipeline.stat("dropped"), 0);
}

TEST_F(LiveFifo, GoesOnAfterTheShortestPauses) {
  unsigned seed = 0;
  for (size_t round = 0; round < 10; ++round) {
    // The source's thread often wakes up only after such a pause has ended.
    gst_element_set_state(pipeline.get(), GST_STATE_PAUSED);
    pipeline.play();
    const size_t before = pipeline.count("out");
    while (pipeline.count("out") == before) {
      ASSERT_NO_FATAL_FAILURE(send(bytes_of(room_with_spot(30, ++seed)))) << round;
      std::this_thread::sleep_for(Milliseconds(20));
    }
  }
}

TEST(LiveTime, IsRefusedForARegularFile) {
  const TemporaryFolder folder;
  EXPECT_THAT(
      Pipeline("thermalsrc is-live=true location=" + folder.write("a", noise(9, 1)) + " ! fakesink").run(),
      HasSubstr("is-live is for a FIFO"));
}

TEST(Soak, AStandingDelayIsToldAndMaxQueueTimeCuresIt) {
  // Each branch stalls once, and from then on takes frames exactly as fast as they come.
  const auto line = [](const char* properties) {
    return cat("thermalsrc name=t device=sim width=64 height=48 timeout=0 ", properties,
               " t.temperature ! fakesink name=out");
  };
  Pipeline late(line(""));
  Pipeline cured(line("max-queue-time=300000000"));
  std::atomic<int> cured_delay = 0;
  for (Pipeline* pipeline : {&late, &cured}) {
    pipeline->on_arrival(
        [&, pipeline, next = Clock::time_point()](const std::string&, const Pipeline::Arrival& got) mutable {
          if (pipeline == &cured) cured_delay = static_cast<int>(cured.stat("frames") - got.offset);
          if (next == Clock::time_point()) next = Clock::now() + Milliseconds(1500);
          std::this_thread::sleep_until(next += Milliseconds(40));
        });
    pipeline->play();
  }
  ASSERT_TRUE(eventually([&] { return !late.warnings().empty(); }));
  EXPECT_THAT(late.warnings(), ElementsAre(HasSubstr("set max-queue-time")));
  EXPECT_TRUE(eventually([&] { return cured_delay <= 9; }));
  EXPECT_GT(cured.stat("temperature-dropped"), 20);
  late.stop();
  cured.stop();
}

size_t resident_megabytes() {
  return resident_bytes() >> 20;
}

TEST(Soak, TheMemoryOfABacklogReturns) {
  Pipeline pipeline(
      "thermalsrc name=t device=sim model=f640 framerate=100/1 timeout=0 t.temperature ! "
      "thermalpalette ! fakesink name=out");
  std::atomic<uint64_t> shown = 0;
  std::atomic<size_t> before = 0;
  std::atomic<size_t> peak = 0;
  pipeline.on_arrival([&](const std::string&, const Pipeline::Arrival& got) {
    if (got.offset >= 20 && before == 0) {
      before = resident_megabytes();
      eventually([&] { return pipeline.stat("frames") > 220; }, 60);
      peak = resident_megabytes();
    }
    shown = got.offset;
  });
  pipeline.play();
  ASSERT_TRUE(eventually([&] { return shown > 240; }, 90));
  EXPECT_GT(peak, before + 100);
  EXPECT_TRUE(eventually([&] { return resident_megabytes() < before + 25; }))
      << before << " " << resident_megabytes();
  pipeline.stop();
}

TEST(WaitForDevice, LetsTheOtherCameraRun) {
  const std::string both =
      " ! videoconvert ! fakesink sync=true thermalsrc device=sim timeout=20000 ! fakesink name=out "
      "sync=true";
  EXPECT_THAT(Pipeline("thermalsrc device=/dev/video-absent model=c256" + both).run(),
              HasSubstr("does not exist"));
  for (const char* device : {"/dev/video-absent", "auto"}) {
    Pipeline pipeline(cat("thermalsrc wait-for-device=true model=c256 device=", device, both));
    pipeline.play();
    // Only once each sink has prerolled does the pipeline set its latency, without which sinks drop frames.
    ASSERT_EQ(gst_element_get_state(pipeline.get(), nullptr, nullptr, 20 * GST_SECOND),
              GST_STATE_CHANGE_SUCCESS);
    EXPECT_TRUE(goes_on(pipeline, "out"));
    EXPECT_THAT(pipeline.fields("thermal-signal", "state"), Contains("lost"));
    EXPECT_EQ(pipeline.warnings().size(), 1);
    EXPECT_THAT(pipeline.errors(), IsEmpty());
  }
}

TEST(SimScene, FireHeatsTheBearingFrom30To200AndBackIn20Seconds) {
  sim::Scene scene(256, 192);
  for (const auto& [seconds, celsius] : {std::pair(0, 30), {5, 115}, {10, 200}, {20, 30}, {30, 200}})
    EXPECT_NEAR(scene.draw(0, 0, seconds).at(130 * 256 + 215), celsius, 0.3) << seconds;
}

/// A module on a pty, whose video a thread of the test pushes into thermalsrc.
class PowerCut : public testing::Test {
 protected:
  /// Mirrored, the bearing at 85 C is in the region. The module's settings cannot be read back.
  void start(const std::string& more_regions) {
    const std::string guard = "thermalpalette regions=\"rack,x=7,y=30,width=7,height=6,above=80" +
                              more_regions + "\" ! fakesink async=false";
    pipeline.emplace(
        cat("thermalsrc name=t source=\"appsrc name=src is-live=true\" model=micro3 width=64 height=48 "
            "timeout=300 t.image ! thermalctl name=c device=",
            module.path(),
            " model=micro3 mirror=horizontal heartbeat=0 timeout=50 ! fakesink async=false "
            "t.temperature ! tee name=all all. ! queue ! fakesink name=out async=false all. ! queue ! ",
            guard, more_regions.empty() ? " all. ! queue ! gdppay ! gdpdepay ! " + guard : ""));
    pipeline->play();
    video = std::jthread([this](const std::stop_token& stop) {
      sim::VideoOutput output({.model = &model_named("micro3"), .width = 64, .height = 48});
      for (uint64_t number = 0; !stop.stop_requested(); ++number) {
        if (const Bytes frame = output.frame(number, module.module().image_settings()); !frame.empty())
          pipeline->push(frame);
        std::this_thread::sleep_for(Milliseconds(20));
      }
    });
  }

  ModuleOnPty module{"micro3"};
  std::optional<Pipeline> pipeline;
  std::jthread video;
};

TEST_F(PowerCut, BringsTheSettingsBackAndEndsNoAlarmAlsoBehindANetwork) {
  start("");
  ASSERT_TRUE(eventually([&] { return pipeline->messages("thermal-alarm").size() == 2; }));
  module.module().cut_power(Milliseconds(700));
  ASSERT_TRUE(
      eventually([&] { return pipeline->stat("reconnects") > 0 && module.value("mirror") == "horizontal"; }));
  ASSERT_TRUE(eventually([&] { return !pipeline->fresh("out").settings_pending; }));
  ASSERT_TRUE(goes_on(*pipeline, "out"));
  EXPECT_THAT(pipeline->fields("thermal-alarm", "active"), ElementsAre("true", "true"));
  EXPECT_FALSE(pipeline->arrivals("out").back().shutter_closed);
}

TEST_F(PowerCut, AtTheStartNoAlarmComesFromTheUnmirroredPicture) {
  start(";wall,x=50,y=30,width=7,height=6,above=80");
  ASSERT_TRUE(eventually([&] { return !pipeline->messages("thermal-alarm").empty(); }));
  EXPECT_THAT(pipeline->fields("thermal-alarm", "region"), ElementsAre("rack"));
  const auto first = pipeline->arrivals("out").front();
  EXPECT_TRUE(first.settings_pending && !first.shutter_closed);
}

TEST(PowerCutOnAFifo, BringsTheSettingsBackAlsoWithoutIsLive) {
  const TemporaryFolder folder;
  ModuleOnPty module("micro3");
  ASSERT_EQ(mkfifo(folder.path("fifo").c_str(), 0600), 0);
  const Descriptor cable(open(folder.path("fifo").c_str(), O_RDWR | O_NONBLOCK | O_CLOEXEC));
  Pipeline pipeline(
      cat("thermalsrc name=t location=", folder.path("fifo"),
          " model=micro3 width=64 height=48 timeout=300 t.temperature ! thermalctl device=", module.path(),
          " model=micro3 mirror=horizontal heartbeat=0 timeout=50 ! "
          "thermalpalette regions=rack,x=7,y=30,width=7,height=6,above=80 ! fakesink name=out async=false"));
  pipeline.play();
  sim::VideoOutput output({.model = &model_named("micro3"), .width = 64, .height = 48});
  uint64_t number = 0;
  const auto films_until = [&](const std::function<bool()>& condition) {
    return eventually([&] {
      const Bytes frame = output.frame(number++, module.module().image_settings());
      EXPECT_EQ(write(cable.get(), frame.data(), frame.size()), frame.size());
      std::this_thread::sleep_for(Milliseconds(20));
      return condition();
    });
  };
  ASSERT_TRUE(films_until([&] { return !pipeline.messages("thermal-alarm").empty(); }));
  module.module().cut_power(Milliseconds(700));
  ASSERT_TRUE(
      films_until([&] { return pipeline.stat("reconnects") > 0 && module.value("mirror") == "horizontal"; }));
  const size_t seen = pipeline.count("out");
  ASSERT_TRUE(films_until(
      [&] { return pipeline.count("out") > seen + 5 && !pipeline.arrivals("out").back().settings_pending; }));
  EXPECT_THAT(pipeline.fields("thermal-alarm", "active"), ElementsAre("true"));
}

TEST(Control, AHoleInTheTimestampsOfAnotherSourceCountsAsALostSignal) {
  ModuleOnPty module("micro3");
  Pipeline pipeline(cat(video_source("GRAY8", 4, 4),
                        " ! thermalctl model=micro3 mirror=both command-interval=1 device=", module.path(),
                        " ! fakesink name=out"));
  pipeline.play();
  const auto send = [&](int milliseconds) {
    GstBuffer* buffer = gst_buffer_new_allocate(nullptr, 16, nullptr);
    GST_BUFFER_PTS(buffer) = milliseconds * GST_MSECOND;
    GST_BUFFER_DURATION(buffer) = 40 * GST_MSECOND;
    pipeline.push(buffer);
  };
  send(0);
  ASSERT_TRUE(await_statuses(pipeline, 1));
  module.module().cut_power({});
  send(3000);
  EXPECT_TRUE(eventually([&] { return module.value("mirror") == "both"; }));
  ASSERT_TRUE(pipeline.await("out", 2));
  EXPECT_FALSE(pipeline.arrivals("out").at(0).settings_pending);
  EXPECT_TRUE(pipeline.arrivals("out").at(1).settings_pending);
  int time = 3000;
  EXPECT_TRUE(
      eventually([&] { return send(time += 40), !pipeline.arrivals("out").back().settings_pending; }));
}

TEST(Shutter, OpensAfterAnFfcsUsualTimeIfThermalctlIsStoppedOrUnlinkedBeforeTheReply) {
  for (const bool unlinks : {false, true}) {
    ModuleOnPty module("hm-tm5x", {.slow_shutter = true});
    Pipeline pipeline(
        "thermalsrc name=t device=sim timeout=20000 width=64 height=48 t.image ! thermalctl name=c "
        "model=hm-tm5x "
        "command-interval=1 device=" +
        module.path() + " ! fakesink async=false t.temperature ! fakesink name=out");
    pipeline.play();
    ASSERT_TRUE(eventually([&] { return pipeline.property("c", "connected") == "true"; }));
    emit(pipeline, "ffc");
    ASSERT_TRUE(eventually([&] { return pipeline.fresh("out").shutter_closed; }));
    if (unlinks) gst_element_unlink(pipeline.element("t"), pipeline.element("c"));
    gst_element_set_state(pipeline.element("c"), GST_STATE_NULL);
    // In frames, so that a busy machine does not matter: 2 s, where the wait for a reply is 10.
    ASSERT_TRUE(goes_on(pipeline, "out", 20));
    const size_t limit = pipeline.count("out") + 30;
    EXPECT_TRUE(eventually(
        [&] { return !pipeline.arrivals("out").back().shutter_closed || pipeline.count("out") > limit; }));
    EXPECT_FALSE(pipeline.arrivals("out").back().shutter_closed) << unlinks;
  }
}

}  // namespace
}  // namespace thermal::test
