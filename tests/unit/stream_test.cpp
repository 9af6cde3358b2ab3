// SPDX-License-Identifier: LGPL-2.1-or-later
// The frame pipeline and the watchdog, which are given their times and so never sleep.
#include <gmock/gmock.h>

#include "stream/blindness.hpp"
#include "stream/output_timeline.hpp"
#include "stream/watchdog.hpp"
#include "stream/wire_stream.hpp"
#include "support/data.hpp"
#include "support/frames.hpp"

namespace thermal::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

Clock::time_point at_ms(int milliseconds) {
  return Clock::time_point(std::chrono::hours(1) + Milliseconds(milliseconds));
}

TEST(Watchdog, TripsAtTheTimeoutUntilTheNextFrame) {
  Watchdog watchdog(Milliseconds(2000));
  EXPECT_FALSE(watchdog.check(at_ms(9000)));
  watchdog.expect_frames(true, at_ms(10'000));
  EXPECT_FALSE(watchdog.check(at_ms(11'999)));
  EXPECT_THAT(watchdog.check(at_ms(12'000)).value().what(),
              HasSubstr("No frame for 2000 ms. Check the module's"));
  EXPECT_TRUE(watchdog.check(at_ms(13'000)));
  watchdog.begin_frame();
  EXPECT_FALSE(watchdog.check(at_ms(60'000))) << "A frame that waits for downstream is no loss.";
  watchdog.end_frame(at_ms(60'000));
  EXPECT_FALSE(watchdog.check(at_ms(61'999)));
  watchdog.expect_frames(false, at_ms(61'999));
  watchdog.expect_frames(true, at_ms(90'000));
  EXPECT_FALSE(watchdog.check(at_ms(91'999))) << "A pause is no loss.";
  watchdog.end();
  EXPECT_FALSE(watchdog.check(at_ms(99'000)));
}

TEST(Watchdog, GivesAStartingModuleFifteenSecondsAndThenSaysWhatItSends) {
  Watchdog watchdog(Milliseconds(2000));
  watchdog.expect_frames(true, at_ms(0));
  int time = 0;
  for (; !watchdog.check(at_ms(time)); time += 100)
    watchdog.data_arrived(
        true, [] { return "Only blanking."; }, at_ms(time));
  EXPECT_EQ(time, 16'900);
  EXPECT_THAT(watchdog.check(at_ms(time)).value().what(), HasSubstr("Only blanking."));
}

TEST(Watchdog, WithoutATimeoutOnlyAFailedDeviceTripsIt) {
  Watchdog watchdog({});
  watchdog.expect_frames(true, at_ms(0));
  EXPECT_FALSE(watchdog.check(at_ms(1'000'000'000)));
  watchdog.trip(Error(Error::Kind::Io, "Gone."));
  EXPECT_STREQ(watchdog.check(at_ms(0)).value().what(), "Gone.");
}

TEST(FramePipeline, GivesEachFrameOneStatus) {
  FramePipeline pipeline;
  const auto status = [&](std::vector<uint16_t> words, FrameFacts input) {
    input.pixels = WordPlane{words.data(), 2, 2, 1};
    input.calibration = Calibration{0.1, 0};
    return pipeline.process(input).status;
  };
  using enum FrameStatus;
  EXPECT_EQ(status({2900, 2901}, {.has_noise = true}), Valid);
  EXPECT_EQ(status({2900, 2901}, {.has_noise = true}), Repeated);
  EXPECT_EQ(status({2900, 2901}, {}), Valid) << "A steady synthetic picture is measured.";
  EXPECT_EQ(status({2900, 2902}, {.shutter_closed = true}), FrameStatus::Shutter);
  EXPECT_EQ(status({2900, 2902}, {.damaged = true, .shutter_closed = true}), Damaged);
  EXPECT_EQ(status({0, 0}, {}), FrameStatus::Filler);
  EXPECT_EQ(status({0, 2902}, {}), Valid);
}

TEST(FramePipeline, CountsTimeWithoutDriftAndNumbersLostFramesToo) {
  FramePipeline pipeline;
  EXPECT_EQ(pipeline.process({.rate = {30000, 1001}}).time.count(), 0);
  // Thirty million frames take 1,001,000 s.
  const DecodedFrame later = pipeline.process({.rate = {30000, 1001}, .lost_before = 29'999'999});
  EXPECT_EQ(later.number, 30'000'000);
  EXPECT_EQ(later.time, std::chrono::seconds(1'001'000));
}

TEST(FramePipeline, CallsAPictureFrozenAfterFiveSeconds) {
  FramePipeline pipeline;
  pipeline.process({.has_noise = true, .unchanged = false});
  int repeats = 1;
  while (!pipeline.process({.has_noise = true, .unchanged = true}).is_frozen()) ASSERT_LT(++repeats, 1000);
  EXPECT_EQ(repeats, 125);
  EXPECT_FALSE(pipeline.process({.has_noise = true, .unchanged = false}).is_frozen());
}

/// A frame of 100 ms at 0, and then pictures up to 6300 ms, at a clock's time of 6100.
class AfterASilence : public testing::Test {
 protected:
  AfterASilence() {
    EXPECT_EQ(place(0, 100), 0);
    const auto span = timeline.cover_silence(Milliseconds(6000), Milliseconds(6100)).value();
    EXPECT_EQ(span.start, Milliseconds(100));
    EXPECT_EQ(span.duration, Milliseconds(6200));
  }

  /// -1 for a frame that is dropped.
  int64_t place(int64_t start, int64_t now) {
    const auto placed = timeline.place({Milliseconds(start), Milliseconds(100)}, Milliseconds(now));
    return placed ? *placed / Milliseconds(1) : -1;
  }

  OutputTimeline timeline;
};

TEST_F(AfterASilence, FramesThatFollowTheClockAreAllShownAndSoonHaveTheirOwnTimes) {
  EXPECT_EQ(place(6000, 6150), 6300);
  EXPECT_EQ(place(6200, 6250), 6301);
  EXPECT_EQ(place(6400, 6450), 6400);
}

TEST_F(AfterASilence, ABurstIsDroppedUntilItHasCaughtUp) {
  std::vector<int64_t> shown;
  for (int64_t start = 100; start <= 6400; start += 100) {
    if (const int64_t placed = place(start, 6100); placed >= 0) shown.push_back(placed);
  }
  EXPECT_THAT(shown, ElementsAre(6300, 6301, 6302, 6303, 6304, 6400));
}

TEST_F(AfterASilence, CountedFramesMoveAfterThePicturesAndNoneIsLost) {
  for (int64_t start = 100; start <= 500; start += 100)
    ASSERT_EQ(place(start, 6000 + start), 6299 + start / 100);
  for (int64_t start = 600; start < 20000; start += 100) ASSERT_EQ(place(start, 6000 + start), 5800 + start);
}

TEST_F(AfterASilence, AGapIsCoveredOnlyOnce) {
  EXPECT_FALSE(timeline.cover_gap({Milliseconds(100), Milliseconds(3000)}, Milliseconds(6200), true));
  const auto span =
      timeline.cover_gap({Milliseconds(3100), Milliseconds(3000)}, Milliseconds(6300), true).value();
  EXPECT_EQ(span.start, Milliseconds(6300));
  EXPECT_EQ(span.duration, Milliseconds(200));
}

TEST(Blindness, BeginsAfterFiveSecondsOfPlayingAndEndsWithAMeasurement) {
  using std::chrono::seconds;
  Blindness blindness;
  const auto frame_at = [&](int time, FrameStatus status) {
    return blindness.take_frame({.status = status, .time = seconds(time)}, "", seconds(100 + time));
  };
  EXPECT_TRUE(frame_at(0, FrameStatus::Valid).empty());
  EXPECT_FALSE(blindness.check(Milliseconds(104'999), true));
  EXPECT_FALSE(blindness.check(seconds(200), false));
  EXPECT_FALSE(blindness.check(Milliseconds(204'999), true));
  EXPECT_THAT(blindness.check(seconds(205), true).value().reason, HasSubstr("No frames come"));
  EXPECT_FALSE(blindness.check(seconds(300), true));
  EXPECT_TRUE(frame_at(200, FrameStatus::Repeated).empty());
  EXPECT_TRUE(frame_at(201, FrameStatus::Valid).at(0).live);
  EXPECT_TRUE(frame_at(205, FrameStatus::Shutter).empty());
  EXPECT_THAT(frame_at(206, FrameStatus::Shutter).at(0).reason, HasSubstr("shutter"));
}

TEST(PendingSettings, HoldAlarmsForTenSecondsAtMost) {
  PendingSettings settings;
  EXPECT_FALSE(settings.are_pending(at_ms(0)));
  settings.set_in_force_from(Clock::time_point::max());
  EXPECT_TRUE(settings.are_pending(at_ms(1000)));
  EXPECT_TRUE(settings.are_pending(at_ms(10'999)));
  EXPECT_FALSE(settings.are_pending(at_ms(11'000)));
  settings.restart_wait();
  settings.set_in_force_from(at_ms(21'000));
  EXPECT_TRUE(settings.are_pending(at_ms(20'999)));
  EXPECT_FALSE(settings.are_pending(at_ms(21'000)));
}

/// Sends frames of two words through a WireStream whose unit is 0.1 K.
class TwoWordCamera : WireStream::Listener {
 public:
  void send(const std::vector<uint16_t>& words, WireBuffer buffer) {
    const Bytes bytes = bytes_of(words);
    buffer.bytes = bytes;
    buffer.format = {{4, 1, SampleFormat::Words}, 4, {25, 1}};
    stream.take(buffer);
    stream.read();
  }

  WireStream stream{{.format = Format::Y16}, {{0.1}, {}}, {}, *this};
  std::vector<DecodedFrame> frames;
  std::vector<std::vector<uint16_t>> pictures;

 private:
  FramePlanes begin_frame(const FrameFormat& /*format*/) override {
    return {{}, {reinterpret_cast<uint8_t*>(words_.data()), 4}};
  }
  void end_frame(const SourceFrame& frame) override {
    frames.push_back(frame);
    pictures.push_back(words_);
  }
  void warn(const std::string& text) override { ADD_FAILURE() << text; }

  std::vector<uint16_t> words_ = std::vector<uint16_t>(2);
};

TEST(WireStream, HidesTheShutterByTheTimeOfCapture) {
  TwoWordCamera camera;
  camera.stream.shutter().close_until(at_ms(900), at_ms(300));
  camera.send({2900, 2901}, {.captured = at_ms(100)});
  camera.send({2970, 2971}, {.captured = at_ms(400)});
  // The FFC lasts for as long as the temperatures stand still.
  camera.send({2970, 2971}, {.captured = at_ms(1500)});
  camera.send({2900, 2902}, {.captured = at_ms(1540)});
  std::vector<std::string> statuses(camera.frames.size());
  std::ranges::transform(camera.frames, statuses.begin(),
                         [](const auto& frame) { return name_of(frame.status); });
  EXPECT_THAT(statuses, ElementsAre("valid", "shutter", "shutter", "valid"));
  EXPECT_THAT(camera.pictures.at(2), ElementsAre(2900, 2901));
}

}  // namespace
}  // namespace thermal::test
