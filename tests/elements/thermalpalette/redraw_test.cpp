// SPDX-License-Identifier: LGPL-2.1-or-later
#include <filesystem>
#include <random>
#include <thread>

#include "support/palette_bench.hpp"

namespace thermal::test {
namespace {

using testing::ElementsAre;

/// A still gradient that is no camera, so that the sink waits for a picture when it is paused.
class StillFilm : public Pipeline {
 public:
  explicit StillFilm(const std::string& source = "")
      : Pipeline(
            cat("videotestsrc pattern=gradient ", source,
                " ! video/x-raw,format=GRAY16_LE,width=32,height=24,framerate=200/1 ! "
                "thermalpalette name=p palette=white-hot ! video/x-raw,format=RGBx ! fakesink name=out")) {}

  bool reach(GstState state) const {
    gst_element_set_state(get(), state);
    return gst_element_get_state(get(), nullptr, nullptr, 60 * GST_SECOND) == GST_STATE_CHANGE_SUCCESS;
  }
  void redraw(const char* palette) const {
    set("p", "palette", palette);
    g_signal_emit_by_name(element("p"), "redraw");
  }
  /// The time of the picture that the sink shows, and whether its top is brighter than its bottom.
  std::pair<GstClockTime, bool> shown() const {
    GstSample* last = nullptr;
    g_object_get(element("out"), "last-sample", &last, nullptr);
    const Owned<GstSample> sample(last);
    if (!sample) return {GST_CLOCK_TIME_NONE, false};
    GstBuffer* buffer = gst_sample_get_buffer(sample.get());
    std::array<uint8_t, 2> ends{};
    gst_buffer_extract(buffer, 0, ends.data(), 1);
    gst_buffer_extract(buffer, gst_buffer_get_size(buffer) - 4, &ends[1], 1);
    return {GST_BUFFER_PTS(buffer), ends[0] > ends[1]};
  }
};

TEST(Redraw, ShowsNewSettingsOnThePausedFrameAndLosesNoFrame) {
  StillFilm film("num-buffers=5");
  ASSERT_TRUE(film.reach(GST_STATE_PAUSED));
  const bool is_white_on_top = film.shown().second;
  for (const bool inverted : {true, false, true}) {
    film.redraw(inverted ? "black-hot" : "white-hot");
    EXPECT_TRUE(eventually([&] { return film.shown() == std::pair{0UL, is_white_on_top != inverted}; }));
  }
  film.forget();
  EXPECT_EQ(film.run(), "EOS");
  std::vector<GstClockTime> milliseconds;
  for (const auto& arrival : film.arrivals("out")) milliseconds.push_back(arrival.pts / GST_MSECOND);
  std::erase(milliseconds, 0);
  EXPECT_THAT(milliseconds, ElementsAre(5, 10, 15, 20));
}

TEST(Redraw, ShowsTheLastFrameAfterTheEnd) {
  StillFilm film("num-buffers=3");
  film.play();
  ASSERT_EQ(film.wait_for_end(), "EOS");
  const auto [time, is_white_on_top] = film.shown();
  film.redraw("black-hot");
  EXPECT_TRUE(eventually([&, wanted = std::pair{time, !is_white_on_top}] { return film.shown() == wanted; }));
}

TEST(Redraw, NeverHangsAmongPausesSeeksAndStops) {
  StillFilm film;
  std::atomic<bool> goes_on = true;
  std::thread user([&] {
    for (; goes_on; std::this_thread::sleep_for(Milliseconds(1))) film.redraw("black-hot");
  });
  std::mt19937 random(1);
  for (int step = 0; step < 150; ++step) {
    // GStreamer's own bins can stall if seeks and stops follow each other closely, so they take turns.
    const bool seeks = step < 75;
    const std::array states{GST_STATE_PAUSED, GST_STATE_PLAYING, seeks ? GST_STATE_PAUSED : GST_STATE_READY};
    gst_element_set_state(film.get(), states.at(random() % states.size()));
    if (seeks && random() % 3 == 0)
      gst_element_seek_simple(film.get(), GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH, GST_SECOND);
    std::this_thread::sleep_for(Milliseconds(random() % 5));
  }
  goes_on = false;
  user.join();
  EXPECT_TRUE(film.reach(GST_STATE_PLAYING));
  EXPECT_TRUE(thermal::test::goes_on(film, "out"));
  EXPECT_THAT(film.errors(), ElementsAre());
}

TEST(Redraw, LetsAFlushPassWhileAnEventIsHeldUp) {
  const PaletteBench bench("", 2, 1);
  bench.show({tenths(20), tenths(21)}, 0);
  const Owned<GstPad> output = bench.pad("p", "src");
  gst_pad_add_probe(output.get(), GST_PAD_PROBE_TYPE_BLOCK_DOWNSTREAM, nullptr, nullptr, nullptr);
  std::thread stream([&] { bench.segment(1000); });
  EXPECT_TRUE(eventually([&] { return gst_pad_is_blocking(output.get()) != FALSE; }));
  bench.send(gst_event_new_flush_start());
  stream.join();
  EXPECT_TRUE(GST_PAD_IS_FLUSHING(output.get()));
}

TEST(Threads, APaletteHasNoneUntilItGuards) {
  const auto threads = [] {
    return std::distance(std::filesystem::directory_iterator("/proc/self/task"), {});
  };
  // Idle threads of earlier tests may end meanwhile, so twenty elements must show the difference.
  std::vector<std::unique_ptr<PaletteBench>> benches(20);
  const auto before = threads();
  for (auto& bench : benches) bench = std::make_unique<PaletteBench>("", 2, 1);
  for (const auto& bench : benches) bench->show({tenths(20), tenths(21)}, 0);
  const auto colouring = threads();
  EXPECT_LT(colouring, before + 5);
  for (const auto& bench : benches) bench->set("p", "regions", "frame,above=60");
  EXPECT_GT(threads(), colouring + 5);
}

}  // namespace
}  // namespace thermal::test
