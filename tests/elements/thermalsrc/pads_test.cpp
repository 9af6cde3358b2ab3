// SPDX-License-Identifier: LGPL-2.1-or-later
// What applications do to one pad's branch must not reach the other pad.
#include <atomic>
#include <random>
#include <thread>

#include "support/frames.hpp"
#include "support/pipeline.hpp"
#include "thermalsrc/output/delay_limiter.hpp"

namespace thermal::test {
namespace {

using std::this_thread::sleep_for;
using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

const std::string kSim = "thermalsrc name=t device=sim timeout=20000 framerate=100/1 ";
const std::string kTemperature = " t.temperature ! fakesink name=temperature async=false ";

void expect_no_gap(const Pipeline& pipeline, const char* sink = "temperature") {
  const auto got = pipeline.arrivals(sink);
  ASSERT_FALSE(got.empty());
  for (size_t i = 1; i < got.size(); ++i)
    ASSERT_EQ(got[i].discont, got[i].offset != got[i - 1].offset + 1) << i;
  // The simulator skips frames if the whole machine stands still for a second. Only those may be missing.
  EXPECT_LE(got.back().offset - got.front().offset + 1 - got.size(), pipeline.stat("dropped"));
  EXPECT_EQ(pipeline.stat(cat(sink, "-dropped").c_str()), 0);
  EXPECT_THAT(pipeline.errors(), IsEmpty());
}

/// Returns the number of frames that are missing.
uint64_t expect_gaps_marked(const std::vector<Pipeline::Arrival>& got) {
  uint64_t missing = 0;
  for (size_t i = 1; i < got.size(); ++i) {
    missing += got[i].offset - got[i - 1].offset - 1;
    EXPECT_TRUE(got[i].offset == got[i - 1].offset + 1 || got[i].discont) << i;
  }
  return missing;
}

/// Blocks a pad for as long as it lives.
class Block {
 public:
  explicit Block(Owned<GstPad> pad) : pad_(std::move(pad)) {
    id_ = gst_pad_add_probe(
        pad_.get(), GST_PAD_PROBE_TYPE_BLOCK_DOWNSTREAM,
        [](GstPad*, GstPadProbeInfo*, gpointer) { return GST_PAD_PROBE_OK; }, nullptr, nullptr);
  }
  Block(const Block&) = delete;
  Block& operator=(const Block&) = delete;
  ~Block() { gst_pad_remove_probe(pad_.get(), id_); }

  bool await() const {
    return eventually([&] { return gst_pad_is_blocking(pad_.get()); });
  }

 private:
  Owned<GstPad> pad_;
  gulong id_;
};

void link(const Pipeline& pipeline, const char* pad, const char* element) {
  ASSERT_EQ(gst_pad_link(pipeline.pad("t", pad).get(), pipeline.pad(element, "sink").get()), GST_PAD_LINK_OK);
}

void unlink(const Pipeline& pipeline, const char* pad, const char* element) {
  ASSERT_TRUE(gst_pad_unlink(pipeline.pad("t", pad).get(), pipeline.pad(element, "sink").get()));
}

TEST(Pads, APreviewIsClosedAndOpenedAgain) {
  Pipeline pipeline(kSim + "t.image ! fakesink name=old fakesink name=image async=false" + kTemperature);
  pipeline.play();
  ASSERT_TRUE(pipeline.await("old", 3));
  unlink(pipeline, "image", "old");
  gst_element_set_state(pipeline.element("old"), GST_STATE_NULL);
  ASSERT_TRUE(goes_on(pipeline, "temperature", 25));
  EXPECT_THAT(pipeline.warnings(), IsEmpty());
  link(pipeline, "image", "image");
  ASSERT_TRUE(goes_on(pipeline, "image"));

  const auto first = pipeline.arrivals("image").front();
  EXPECT_TRUE(first.discont);
  EXPECT_NEAR(pipeline.stat("image-dropped"), first.offset - pipeline.arrivals("old").back().offset - 1, 1);
  EXPECT_THAT(pipeline.warnings(), ElementsAre(HasSubstr("unlinked or stopped")));
  expect_no_gap(pipeline);
}

TEST(Pads, TheOnlyPadIsMovedToAnotherSinkUnderABlock) {
  Pipeline pipeline(kSim + "t.image ! fakesink name=old fakesink name=image async=false");
  pipeline.play();
  ASSERT_TRUE(pipeline.await("old", 3));
  {
    const Block block(pipeline.pad("t", "image"));
    ASSERT_TRUE(block.await());
    unlink(pipeline, "image", "old");
    sleep_for(Milliseconds(300));
    link(pipeline, "image", "image");
  }
  ASSERT_TRUE(goes_on(pipeline, "image", 15));
  EXPECT_EQ(pipeline.arrivals("image").front().offset, pipeline.arrivals("old").back().offset + 1);
  expect_no_gap(pipeline, "image");
}

TEST(Pads, ASlowPreviewAloneLosesFramesAndStaysFresh) {
  Pipeline pipeline(
      cat(kSim, "framerate=25/1 t.image ! identity sleep-time=100000 ! fakesink name=image", kTemperature));
  pipeline.play();
  // Counted in the other pad's frames, so that a busy machine does not matter.
  for (size_t shown = 1; shown <= 16; ++shown) {
    ASSERT_TRUE(pipeline.await("image", shown) && pipeline.await("temperature", 1));
    EXPECT_LT(static_cast<int>(pipeline.count("temperature") - pipeline.arrivals("image").back().offset), 50);
  }
  const uint64_t missing = expect_gaps_marked(pipeline.arrivals("image"));
  EXPECT_GT(missing, 10);
  EXPECT_GE(pipeline.stat("image-dropped"), missing);
  EXPECT_THAT(pipeline.warnings(), ElementsAre(AllOf(HasSubstr("The image pad"), HasSubstr("too slow"))));
  expect_no_gap(pipeline);
}

TEST(Pads, APreviewThatBlocksForGoodDoesNotStopTheAlarms) {
  Pipeline pipeline(kSim + "framerate=150/1 width=64 height=48 t.image ! fakesink name=image" + kTemperature);
  pipeline.play();
  ASSERT_TRUE(pipeline.await("image", 1));
  {
    const Block block(pipeline.pad("t", "image"));
    ASSERT_TRUE(goes_on(pipeline, "temperature", 400));
    EXPECT_GT(pipeline.stat("image-dropped"), 100);
    EXPECT_THAT(pipeline.warnings(), ElementsAre(HasSubstr("takes nothing")));
  }
  const size_t before = pipeline.count("image");
  ASSERT_TRUE(goes_on(pipeline, "image"));
  EXPECT_GT(pipeline.arrivals("image").at(before + 2).offset, 390);
  expect_gaps_marked(pipeline.arrivals("image"));
  expect_no_gap(pipeline);
}

TEST(Pads, SnapshotsAreTakenFromAnIdlePad) {
  const TemporaryFolder folder;
  Pipeline pipeline(kSim + kTemperature);
  pipeline.play();
  for (int round = 0; round < 3; ++round) {
    ASSERT_TRUE(goes_on(pipeline, "temperature"));
    const std::string file = folder.path(cat(round, ".png"));
    GstElement* branch = gst_parse_bin_from_description(
        cat("videoconvert ! pngenc snapshot=true ! filesink name=file async=false location=", file).c_str(),
        TRUE, nullptr);
    gst_object_set_name(GST_OBJECT(branch), "branch");
    gst_bin_add(GST_BIN(pipeline.get()), branch);
    gst_element_sync_state_with_parent(branch);
    link(pipeline, "image", "branch");
    ASSERT_TRUE(eventually([&] {
      return Owned<GstEvent>(
                 gst_pad_get_sticky_event(pipeline.pad("file", "sink").get(), GST_EVENT_EOS, 0)) != nullptr;
    }));
    ASSERT_TRUE(goes_on(pipeline, "temperature"));
    gst_element_set_state(branch, GST_STATE_NULL);
    gst_bin_remove(GST_BIN(pipeline.get()), branch);

    const Bytes bytes = read_file(file);
    const std::string png(bytes.begin(), bytes.end());
    EXPECT_EQ(png.rfind("\x89PNG"), 0) << round;
    EXPECT_NE(png.find("IEND"), std::string::npos) << round;
  }
  expect_no_gap(pipeline);
}

TEST(Pads, APadThatIsOnlyGhostedOutOfABinIsNotLinked) {
  for (const char* properties : {"", "format=lvcmos"}) {
    Pipeline pipeline(cat("( name=bin thermalsrc name=t device=sim num-buffers=5 ", properties,
                          " ) fakesink name=temperature"));
    for (const char* name : {"image", "temperature"}) {
      gst_element_add_pad(pipeline.element("bin"), gst_ghost_pad_new(name, pipeline.pad("t", name).get()));
    }
    ASSERT_TRUE(gst_element_link_pads(pipeline.element("bin"), "temperature", pipeline.element("temperature"),
                                      "sink"));
    EXPECT_EQ(pipeline.run(), "EOS");
    EXPECT_EQ(pipeline.count("temperature"), 5);
    EXPECT_THAT(pipeline.warnings(), IsEmpty());
    EXPECT_EQ(pipeline.stat("image-dropped"), 0);
  }
}

TEST(Pads, ABranchThatFailsEndsAloneAndALastOneIsAnError) {
  Pipeline pipeline(kSim + "t.image ! identity error-after=5 ! fakesink name=image" + kTemperature);
  pipeline.play();
  ASSERT_TRUE(eventually([&] { return !pipeline.warnings().empty(); }));
  ASSERT_TRUE(goes_on(pipeline, "temperature", 15));
  EXPECT_EQ(pipeline.errors().size(), 1);

  Pipeline alone(kSim + "t.image ! identity error-after=5 ! fakesink");
  alone.play();
  ASSERT_TRUE(eventually([&] { return alone.errors().size() == 2; }));
  EXPECT_THAT(alone.errors().back(), HasSubstr("image pad has failed"));
}

TEST(Pads, ALostSignalIsCoveredByGapsAndTimeGoesOnBehindThem) {
  Pipeline pipeline("thermalsrc name=t model=c256 timeout=300 source=\"appsrc name=src is-live=true\"" +
                    kTemperature);
  struct Covered {
    std::atomic<GstClockTime> from = 0;
    std::atomic<GstClockTime> until = 0;
    std::atomic<int> holes = 0;
  } covered;
  const auto note_gap = [](GstPad*, GstPadProbeInfo* info, gpointer data) {
    auto& so_far = *static_cast<Covered*>(data);
    if (GST_EVENT_TYPE(GST_PAD_PROBE_INFO_EVENT(info)) != GST_EVENT_GAP) return GST_PAD_PROBE_OK;
    GstClockTime start = 0;
    GstClockTime duration = 0;
    gst_event_parse_gap(GST_PAD_PROBE_INFO_EVENT(info), &start, &duration);
    if (so_far.until == 0) so_far.from = so_far.until = start;
    so_far.holes += start != so_far.until ? 1 : 0;
    so_far.until = start + duration;
    return GST_PAD_PROBE_OK;
  };
  gst_pad_add_probe(pipeline.pad("temperature", "sink").get(), GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, note_gap,
                    &covered, nullptr);
  const Layout layout = layout_of("c256");
  const Bytes four = encode_all(layout, random_frames(layout, 4));
  pipeline.play();
  pipeline.push(four);
  ASSERT_TRUE(eventually([&] { return covered.until > GST_SECOND; }));
  EXPECT_EQ(covered.holes, 0);
  EXPECT_EQ(covered.from, pipeline.arrivals("temperature").at(3).pts + 40 * GST_MSECOND);
  pipeline.push(four);
  ASSERT_EQ(pipeline.run(), "EOS");
  EXPECT_GE(pipeline.arrivals("temperature").at(4).pts, covered.until);
  pipeline.stop();
}

TEST(Pads, ACameraThatWaitsInAMuxerForALostOneRunsOnOrSaysSo) {
  Pipeline pipeline(
      "thermalsrc name=t device=sim timeout=20000 framerate=100/1 t.image ! tee name=both "
      "both. ! queue ! fakesink name=alarms async=false both. ! queue ! m. "
      "thermalsrc model=c256 timeout=300 source=\"appsrc name=src is-live=true\" ! m. matroskamux name=m ! "
      "fakesink");
  pipeline.play();
  const Layout layout = layout_of("c256");
  pipeline.push(encode_all(layout, random_frames(layout, 4)));
  EXPECT_TRUE(eventually([&] {
    return pipeline.count("alarms") > 300 ||
           join(pipeline.warnings()).find("waits in a muxer") != std::string::npos;
  }));
}

TEST(Pads, ALiveMuxerLosesNothingWhileAnEncoderLooksAhead) {
  Pipeline pipeline(kSim +
                    "num-buffers=110 width=64 height=48 t.image ! videoconvert ! x264enc ! m. "
                    "t.temperature ! avenc_ffv1 ! m. matroskamux name=m ! fakesink");
  ASSERT_EQ(pipeline.run(), "EOS");
  EXPECT_EQ(pipeline.stat("image-dropped") + pipeline.stat("temperature-dropped"), 0);
  EXPECT_THAT(pipeline.warnings(), IsEmpty());
}

TEST(Pads, AReconfigurationDoesNotWaitForAStuckQueueBehindATee) {
  Pipeline pipeline(kSim +
                    "t.temperature ! tee name=both ! queue ! fakesink name=temperature async=false "
                    "both. ! queue leaky=downstream ! fakesink name=stuck async=false");
  pipeline.play();
  ASSERT_TRUE(pipeline.await("stuck", 1));
  const Block block(pipeline.pad("stuck", "sink"));
  ASSERT_TRUE(block.await() && goes_on(pipeline, "temperature"));
  gst_pad_send_event(pipeline.pad("t", "temperature").get(), gst_event_new_reconfigure());
  EXPECT_TRUE(goes_on(pipeline, "temperature"));
}

TEST(Pads, AnInputThatDrainsDoesNotWaitForABlockedPad) {
  Pipeline pipeline(
      "thermalsrc name=t model=c256 source=\"appsrc name=src is-live=true\" "
      "t.image ! fakesink name=image async=false" +
      kTemperature);
  const Block block(pipeline.pad("image", "sink"));
  pipeline.play();
  const Layout layout = layout_of("c256");
  pipeline.push(encode_all(layout, random_frames(layout, 2)));
  ASSERT_TRUE(block.await() && pipeline.await("temperature", 1));
  EXPECT_TRUE(
      gst_pad_peer_query(pipeline.pad("src", "src").get(), Owned<GstQuery>(gst_query_new_drain()).get()));
}

TEST(Pads, AnEndedBranchOutsideABinResumesWhenItIsRestarted) {
  Pipeline pipeline("( " + kSim + " ) t.image ! fakesink name=image async=false num-buffers=3" +
                    kTemperature);
  pipeline.play();
  ASSERT_TRUE(eventually([&] { return !pipeline.warnings().empty(); }));
  EXPECT_THAT(pipeline.warnings(), ElementsAre(HasSubstr("has ended")));
  gst_element_set_state(pipeline.element("image"), GST_STATE_NULL);
  pipeline.set("image", "num-buffers", "-1");
  start_again(pipeline, "image", "image");
  EXPECT_TRUE(goes_on(pipeline, "image"));
  expect_no_gap(pipeline);
}

TEST(Pads, APauseIsNoLoss) {
  Pipeline pipeline(kSim + "framerate=25/1 t.image ! fakesink name=image sync=true" + kTemperature);
  for (int round = 0; round < 2; ++round) {
    pipeline.play();
    ASSERT_TRUE(goes_on(pipeline, "image"));
    gst_element_set_state(pipeline.get(), GST_STATE_PAUSED);
    // Longer than a frame may be late.
    if (round == 0) sleep_for(DelayLimiter::kSlack + Milliseconds(100));
  }
  expect_no_gap(pipeline, "image");
  EXPECT_THAT(pipeline.warnings(), IsEmpty());
}

TEST(Pads, AFlushStartsBothPadsAnew) {
  Pipeline pipeline(kSim + "t.image ! fakesink name=image" + kTemperature);
  pipeline.play();
  for (int round = 0; round < 3; ++round) {
    ASSERT_TRUE(goes_on(pipeline, "image") && goes_on(pipeline, "temperature"));
    gst_element_send_event(pipeline.element("t"), gst_event_new_flush_start());
    gst_element_send_event(pipeline.element("t"), gst_event_new_flush_stop(FALSE));
  }
  EXPECT_THAT(pipeline.errors(), IsEmpty());
}

TEST(Pads, AFileWaitsForASlowOrBlockedBranch) {
  const TemporaryFolder folder;
  const Layout layout{{&packings::kCds3, 64, 48, {25, 1}}, nullptr};
  Pipeline pipeline("thermalsrc name=t format=cds3 width=64 height=48 loop=true num-buffers=600 location=" +
                    folder.write("capture", encode_all(layout, random_frames(layout, 5))) +
                    " t.image ! identity sleep-time=100 ! fakesink name=image async=false" + kTemperature);
  {
    const Block block(pipeline.pad("image", "sink"));
    pipeline.play();
    ASSERT_TRUE(eventually([&] { return !pipeline.warnings().empty(); }));
    EXPECT_THAT(pipeline.warnings(), ElementsAre(HasSubstr("holds up the temperature pad")));
    EXPECT_LT(pipeline.stat("frames"), 300);
  }
  ASSERT_EQ(pipeline.wait_for_end(), "EOS");
  EXPECT_EQ(pipeline.count("image"), 600);
  EXPECT_EQ(pipeline.count("temperature"), 600);
  expect_no_gap(pipeline, "image");
}

/// One thing that an application might do to the elements "branch" and "meddled", which belong on `pad`.
void meddle(const Pipeline& pipeline, const char* pad, std::mt19937& random) {
  const bool linked = gst_pad_is_linked(pipeline.pad("t", pad).get());
  const auto linger = [&] { sleep_for(Milliseconds(random() % 20)); };
  const auto restart = [&](const char* name) {
    gst_element_set_state(pipeline.element(name), GST_STATE_NULL);
    linger();
    start_again(pipeline, pad, name);
  };
  switch (random() % 7) {
    case 0:
      linked ? unlink(pipeline, pad, "branch") : link(pipeline, pad, "branch");
      break;
    case 1: {
      const Block block(pipeline.pad("t", pad));
      linger();
      if (linked) unlink(pipeline, pad, "branch");
      link(pipeline, pad, "branch");
      break;
    }
    case 2:
      pipeline.set("branch", "sleep-time", cat(random() % 3 * 15'000));
      break;
    case 3:
      restart("branch");
      break;
    case 4:
      restart("meddled");
      break;
    case 5:
      // The branch ends, and stays so until both of its elements are restarted.
      gst_pad_send_event(pipeline.pad("meddled", "sink").get(), gst_event_new_eos());
      linger();
      restart("meddled");
      restart("branch");
      break;
    default:
      gst_pad_push_event(pipeline.pad("meddled", "sink").get(), gst_event_new_reconfigure());
  }
  linger();
}

class RandomBranches : public testing::TestWithParam<unsigned> {};

TEST_P(RandomBranches, NeverReachTheOtherPad) {
  const char* pad = GetParam() % 2 == 0 ? "image" : "temperature";
  const char* other = GetParam() % 2 == 0 ? "temperature" : "image";
  Pipeline pipeline(cat(kSim, "framerate=100/1 width=64 height=48 t.", pad,
                        " ! identity name=branch ! fakesink name=meddled async=false t.", other,
                        " ! fakesink async=false name=", other));
  pipeline.play();
  ASSERT_TRUE(pipeline.await("meddled", 1));
  std::mt19937 random(GetParam());
  for (int step = 0; step < 50; ++step) {
    meddle(pipeline, pad, random);
    ASSERT_TRUE(goes_on(pipeline, other, 1)) << step;
  }
  if (!gst_pad_is_linked(pipeline.pad("t", pad).get())) link(pipeline, pad, "branch");
  pipeline.set("branch", "sleep-time", "0");
  EXPECT_TRUE(goes_on(pipeline, "meddled"));
  gst_element_send_event(pipeline.get(), gst_event_new_eos());
  EXPECT_EQ(pipeline.wait_for_end(), "EOS");
  expect_no_gap(pipeline, other);
  // A sink that was sent EOS fails if a stream starts before it is restarted.
  std::vector<std::string> losses = pipeline.warnings();
  std::erase_if(losses, testing::Matches(HasSubstr(cat("linked to the ", pad, " pad has failed"))));
  // identity warns of a frame that comes while its sink is stopped.
  std::erase(losses, "not negotiated");
  EXPECT_LE(losses.size(), 2) << join(losses);
  const uint64_t missing = expect_gaps_marked(pipeline.arrivals("meddled"));
  // A sink that answers EOS does not say whether it took that frame.
  EXPECT_GE(pipeline.stat(cat(pad, "-dropped").c_str()) + pipeline.stat("dropped") + 10, missing);
}

INSTANTIATE_TEST_SUITE_P(Seeds, RandomBranches, testing::Values(1, 2, 3, 4));

}  // namespace
}  // namespace thermal::test
