// SPDX-License-Identifier: LGPL-2.1-or-later
#include <atomic>
#include <filesystem>
#include <random>
#include <thread>

#include "support/frames.hpp"
#include "support/pipeline.hpp"

namespace thermal::test {
namespace {

using testing::IsEmpty;

size_t entries_in(const char* folder) {
  return std::distance(std::filesystem::directory_iterator(folder), {});
}

const std::string kAllThree =
    "thermalsrc name=t device=sim framerate=200/1 t.image ! thermalctl name=c device=sim command-interval=1 "
    "mirror=both ! fakesink name=image "
    "t.temperature ! thermalpalette name=p ! fakesink name=colours";

TEST(Endurance, TwoHundredStartsAndStopsLeaveNothingBehind) {
  Pipeline pipeline(kAllThree);
  std::mt19937 random(1);
  size_t descriptors = 0;
  for (int cycle = 0; cycle < 200; ++cycle) {
    pipeline.forget();
    gst_element_set_state(pipeline.get(), cycle % 7 == 6 ? GST_STATE_PAUSED : GST_STATE_PLAYING);
    if (cycle % 7 < 3) {
      ASSERT_TRUE(pipeline.await("colours", 1)) << cycle;
    } else {
      std::this_thread::sleep_for(std::chrono::microseconds(random() % 6000));
    }
    gst_element_set_state(pipeline.get(), cycle % 3 == 1 ? GST_STATE_READY : GST_STATE_NULL);
    ASSERT_THAT(pipeline.errors(), IsEmpty()) << cycle;
    if (cycle == 0) descriptors = entries_in("/proc/self/fd");
  }
  pipeline.stop();
  EXPECT_EQ(entries_in("/proc/self/fd"), descriptors);
}

TEST(Endurance, PropertiesChangeFromASecondThreadWhilePlaying) {
  Pipeline pipeline(kAllThree);
  std::jthread meddler([&](const std::stop_token& stop) {
    for (int i = 0; !stop.stop_requested(); ++i) {
      pipeline.set("p", "palette", cat(i % 18));
      pipeline.set("p", "agc", cat(i % 5));
      pipeline.set("p", "range-max", cat(40 + i % 50));
      pipeline.set("p", "regions", cat("r,x=", i % 200, ",y=100,width=50,height=50,above=30"));
      pipeline.set("p", "overlay", cat(i % 32));
      pipeline.set("c", "brightness", cat(i % 512));
      pipeline.set("t", "timeout", cat(60000 + i));
      pipeline.property("c", "info");
      pipeline.property("c", "brightness");
      pipeline.stat("frames");
      std::this_thread::sleep_for(std::chrono::microseconds(200));
    }
  });
  for (int round = 0; round < 3; ++round) {
    pipeline.play();
    ASSERT_TRUE(pipeline.await("colours", pipeline.count("colours") + 20));
    pipeline.stop();
  }
  EXPECT_THAT(pipeline.errors(), IsEmpty());
}

TEST(Endurance, TwoSimulatedCamerasDoNotDisturbEachOther) {
  Pipeline pipeline(
      "thermalsrc name=t device=sim:left t.temperature ! thermalctl name=c device=sim:left mirror=horizontal "
      "ffc=true ! fakesink name=left "
      "thermalsrc name=u device=sim:right model=tiny1 u.temperature ! fakesink name=right");
  pipeline.play();
  ASSERT_TRUE(pipeline.await_ffc("left"));
  EXPECT_NEAR(words_of(pipeline.fresh("left").bytes).at(130 * 256 + 40) / 10.0, 358.15, 0.3);
  for (const auto& got : pipeline.arrivals("right")) {
    ASSERT_FALSE(got.shutter_closed);
    ASSERT_NEAR(words_of(got.bytes).at(130 * 256 + 215) / 64.0, 358.15, 0.3);
  }
}

/// One of the faults of a loose cable, somewhere in a frame's bytes.
void damage(Bytes& bytes, size_t line, std::mt19937& random) {
  const auto at = bytes.begin() + static_cast<ptrdiff_t>(random() % (bytes.size() - 2 * line));
  const auto size = static_cast<ptrdiff_t>(1 + random() % (line - 1));
  const Bytes junk = noise(size, random());
  switch (random() % 3) {
    case 0:
      bytes.erase(at, at + size);
      break;
    case 1:
      bytes.insert(at, junk.begin(), junk.end());
      break;
    default:
      bytes.erase(at, at + static_cast<ptrdiff_t>(line));
  }
}

TEST(Soak, AHundredThousandFramesWithDamageAndCommands) {
  constexpr uint32_t kFrames = 100'000;
  const Layout layout{{&packings::kCds3, 64, 48, {25, 1}}, nullptr};
  const std::vector<SensorFrame> stock = random_frames(layout, 61);
  const auto frame_numbered = [&](uint32_t number) {
    SensorFrame frame = stock[number % stock.size()];
    store(frame.image.data(), number);
    std::memcpy(frame.temperature.data(), &number, sizeof number);
    return frame;
  };

  Pipeline pipeline(
      "thermalsrc name=t format=cds3 width=64 height=48 temperature-scale=0.01 temperature-offset=250 "
      "timeout=0 source=\"appsrc "
      "name=src block=true\" "
      "t.image ! thermalctl name=c device=sim model=f640 command-interval=1 ! fakesink name=image "
      "t.temperature ! tee name=both ! queue ! fakesink name=temperature both. ! queue ! thermalpalette ! "
      "fakesink");
  std::atomic<uint32_t> arrived = 0;
  std::atomic<uint32_t> wrong = 0;
  pipeline.on_arrival([&](const std::string& sink, const Pipeline::Arrival& got) {
    const SensorFrame sent = frame_numbered(load<uint32_t>(got.bytes.data()));
    wrong += got.bytes != (sink == "image" ? sent.image : bytes_of(sent.temperature)) ? 1 : 0;
    ++arrived;
  });
  pipeline.play();

  std::mt19937 random(1);
  const size_t line = sim::transport_of(layout, {.codes = true}).row_bytes;
  uint32_t damaged = 0;
  size_t warm = 0;
  for (uint32_t number = 0; number < kFrames; ++number) {
    Bytes bytes = sim::encode(layout, frame_numbered(number), {.codes = true});
    if (number > 0 && random() % 20 == 0) {
      damage(bytes, line, random);
      ++damaged;
    }
    pipeline.push(bytes);
    if (number % 50 == 0) pipeline.set("c", "brightness", cat(number % 101));
    if (number % 1000 == 0) {
      ASSERT_THAT(pipeline.warnings(), IsEmpty());
      ASSERT_THAT(pipeline.errors(), IsEmpty());
      pipeline.forget();
    }
    if (number == kFrames / 5) warm = resident_bytes();
  }
  const size_t at_end = resident_bytes();
  ASSERT_EQ(pipeline.run(), "EOS");

  EXPECT_EQ(wrong, 0);
  EXPECT_EQ(arrived, 2 * pipeline.stat("frames"));
  EXPECT_GE(pipeline.stat("frames"), kFrames - damaged - damaged / 20);
  EXPECT_NEAR(pipeline.stat("frames") + pipeline.stat("dropped"), kFrames, 10);
  // The queues may be fuller at one moment than at the other. A leak of 64 bytes a frame would show.
  EXPECT_LT(at_end, warm + (5 << 20));
  RecordProperty("summary", cat(pipeline.stat("frames"), " frames, ", pipeline.stat("dropped"), " dropped, ",
                                damaged, " damaged; resident ", warm >> 10, " then ", at_end >> 10, " KiB"));
}

}  // namespace
}  // namespace thermal::test
