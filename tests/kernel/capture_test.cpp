// SPDX-License-Identifier: LGPL-2.1-or-later
#include <sys/fsuid.h>
#include <unistd.h>

#include <algorithm>
#include <thread>

#include "capture/streamer.hpp"
#include "support/frames.hpp"
#include "support/pipeline.hpp"
#include "vivid.hpp"

namespace thermal::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

constexpr const char* kWebcam = "/dev/video4";
constexpr const char* kMetadata = "/dev/video5";

class Camera : public testing::Test {
 protected:
  void SetUp() override { reset_vivid(); }

  void connect(const Layout& layout, const Loopback::Setup& setup, const sim::Wiring& wiring = {}) {
    sent = random_frames(layout, 3);
    std::vector<Bytes> wire;
    wire.reserve(sent.size());
    for (const SensorFrame& frame : sent) wire.push_back(sim::encode(layout, frame, wiring));
    receiver.emplace(setup, wire);
  }

  void connect_c256() { connect(layout_of("c256"), {"GREY", 1024, 192}); }

  static std::string line(const std::string& device, const std::string& properties) {
    return cat("thermalsrc name=t timeout=5000 device=", device, " ", properties,
               " t.image ! fakesink name=image t.temperature ! fakesink name=temperature");
  }

  /// Every frame must be one that was sent, later than the one before, and flagged if it follows a gap.
  void expect_exact(const Pipeline& pipeline) const {
    const auto images = pipeline.arrivals("image");
    const auto temperatures = pipeline.arrivals("temperature");
    ASSERT_FALSE(images.empty());
    for (size_t i = 0; i < std::min(images.size(), temperatures.size()); ++i) {
      ASSERT_THAT(sent, testing::Contains(SensorFrame{images[i].bytes, words_of(temperatures[i].bytes)}))
          << i;
      ASSERT_EQ(images[i].pts, temperatures[i].pts);
      ASSERT_TRUE(i == 0 || images[i].pts > images[i - 1].pts) << i;
      ASSERT_TRUE(i == 0 || images[i].offset == images[i - 1].offset + 1 || images[i].discont) << i;
    }
  }

  void expect_exact_capture(const std::string& properties) {
    Pipeline pipeline(line(receiver->device(), "num-buffers=8 " + properties));
    ASSERT_EQ(pipeline.run(), "EOS");
    EXPECT_EQ(pipeline.count("temperature"), 8);
    expect_exact(pipeline);
  }

  std::optional<Loopback> receiver;
  std::vector<SensorFrame> sent;
};

TEST_F(Camera, SinglePlanarFramesAreRecognisedAndExact) {
  connect_c256();
  expect_exact_capture("");
}

TEST_F(Camera, MultiPlanarFramesAreRecognisedAndExact) {
  connect(layout_of("f640"), {"UYVY", 1280, 512, true});
  expect_exact_capture("");
}

TEST_F(Camera, CachedBuffersAreTakenWhereTheDriverHasThem) {
  EXPECT_FALSE(v4l2::Streamer(v4l2::Node("/dev/video0")).is_cached());
  EXPECT_TRUE(v4l2::Streamer(v4l2::Node("/dev/video2")).is_cached());
}

TEST_F(Camera, PaddedRowsAreExactOnBothApis) {
  for (const bool multiplanar : {false, true}) {
    connect(layout_of("c256"), {"GREY", 1024, 192, multiplanar, 1280});
    expect_exact_capture("model=c256");
    EXPECT_THAT(receiver->control("-V"), HasSubstr("1280"));
  }
}

TEST_F(Camera, AReceiverThatSplitsWordsIntoPlanesIsExact) {
  const Layout layout = layout_of("f384", Format::Cds2);
  sent = random_frames(layout, 3);
  for (const Loopback::Setup& setup : {Loopback::Setup{"NV16", 768, 288, false, 832},
                                       {"NV61", 768, 288, true},
                                       {"NM16", 768, 288, true, 832},
                                       {"NM61", 768, 288, true}}) {
    SCOPED_TRACE(setup.fourcc);
    const size_t swap = setup.fourcc[2] == '6' ? 1 : 0;
    // vivid captures the first plane of NM16 and the second of NM61 with a data_offset, so they are longer.
    const size_t spare = setup.fourcc[1] == 'M' ? 128 : 0;
    std::vector<Bytes> wire;
    for (const SensorFrame& frame : sent) {
      const Bytes words = sim::encode(layout, frame, {});
      Bytes& planes = wire.emplace_back(words.size() + spare);
      for (size_t i = 0; i < words.size() / 2; ++i) {
        planes[i] = words[2 * i + 1];
        planes[words.size() / 2 + (swap == 0 ? spare : 0) + (i ^ swap)] = words[2 * i];
      }
    }
    receiver.emplace(setup, wire);
    expect_exact_capture("model=f384");
    EXPECT_THAT(receiver->control("-V"), HasSubstr(setup.fourcc));
  }
}

TEST_F(Camera, AConvertingFormatIsReplacedByOneThatPassesBytes) {
  connect_c256();
  receiver->control("-v width=640,height=480,pixelformat=NV12");
  expect_exact_capture("model=c256");
  connect(layout_of("c256"), {"YUYV", 512, 192});
  receiver->control("-v width=1024,height=192,pixelformat=GREY");
  expect_exact_capture("model=c256 pixel-format=YUYV");
}

TEST_F(Camera, BuffersThatHoldCodesAreKept) {
  connect(layout_of("c256"), {"GREY", 1096, 194}, {.codes = true});
  expect_exact_capture("model=c256");
  expect_exact_capture("");
}

TEST_F(Camera, InterlacedFramesAreWovenFromAnyFieldOrder) {
  const auto captured = [&] {
    Pipeline pipeline("thermalsrc timeout=9000 model=hm-tm5x num-buffers=3 device=" + receiver->device() +
                      " ! fakesink name=image");
    EXPECT_EQ(pipeline.run(), "EOS");
    EXPECT_THAT(pipeline.arrivals("image").at(2).caps,
                AllOf(HasSubstr("YUY2"), HasSubstr("top-field-first"), HasSubstr("25/1")));
    return pipeline.arrivals("image").at(2).bytes;
  };
  const Bytes frame = noise(size_t{1440} * 576, 1);
  receiver.emplace(
      Loopback::Setup{.fourcc = "YUYV", .width = 720, .height = 576, .field = "interlaced", .analogue = true},
      std::vector<Bytes>{frame});
  EXPECT_TRUE(captured() == frame);

  // vivid loops no separate fields, so its own pattern of alternating lines is compared.
  receiver->control("-c loop_video=0,test_pattern=15");
  const Bytes woven = captured();
  ASSERT_NE(woven[1440], woven[2880]);
  for (const char* field : {"seq_tb", "alternate"}) {
    receiver->control(cat("-v field=", field, ",height=", field[0] == 'a' ? 288 : 576));
    // The first row of PAL has random bits of wide-screen signalling.
    EXPECT_TRUE(std::equal(woven.begin() + 1440, woven.end(), captured().begin() + 1440)) << field;
    EXPECT_THAT(receiver->control("-V"), HasSubstr(field[0] == 'a' ? "Alternating" : "Sequential"));
  }
}

TEST_F(Camera, TheDriversRateWinsAndLatencyFollowsIt) {
  connect_c256();
  Pipeline pipeline(line(receiver->device(), "model=c256"));
  pipeline.play();
  ASSERT_TRUE(pipeline.await("image", 3));
  // vivid's HDMI input starts as 720p60.
  EXPECT_THAT(pipeline.arrivals("image")[0].caps, HasSubstr("framerate=(fraction)60/1"));
  const Owned<GstQuery> query(gst_query_new_latency());
  ASSERT_TRUE(gst_pad_query(pipeline.pad("t", "image").get(), query.get()));
  GstClockTime latency = 0;
  gst_query_parse_latency(query.get(), nullptr, &latency, nullptr);
  EXPECT_EQ(latency, GST_SECOND / 60);
  EXPECT_LE(pipeline.arrivals("image").back().pts,
            gst_element_get_current_running_time(pipeline.get()) + latency);
}

TEST_F(Camera, DropsAndErrorsAreCountedAndFlagged) {
  connect_c256();
  receiver->control("-c percentage_of_dropped_buffers=30,wrap_sequence_number=1,wrap_timestamp=1");
  Pipeline pipeline(line(receiver->device(), ""));
  pipeline.play();
  ASSERT_TRUE(pipeline.await("image", 150));
  receiver->control("-c inject_v4l2_buf_flag_error=1");
  ASSERT_TRUE(pipeline.await("image", pipeline.count("image") + 10));
  gst_element_send_event(pipeline.get(), gst_event_new_eos());
  ASSERT_EQ(pipeline.wait_for_end(), "EOS");
  expect_exact(pipeline);
  const auto got = pipeline.arrivals("image");
  const uint64_t gaps = got.back().offset + 1 - got.size();
  EXPECT_GT(gaps, 20);
  EXPECT_LT(gaps, 5000);
  EXPECT_GE(pipeline.stat("dropped"), gaps);
}

TEST_F(Camera, AFatalStreamingErrorIsRecoveredFrom) {
  connect_c256();
  Pipeline pipeline(line(receiver->device(), ""));
  pipeline.play();
  ASSERT_TRUE(pipeline.await("image", 3));
  expect_exact(pipeline);
  // This ends the output node's stream too, so vivid's own pattern follows.
  receiver->control("-c inject_fatal_streaming_error=1");
  ASSERT_TRUE(eventually([&] { return pipeline.stat("reconnects") == 1; }));
  ASSERT_TRUE(pipeline.await("temperature", pipeline.count("image") + 3));
  EXPECT_THAT(pipeline.fields("thermal-signal", "state"), ElementsAre("locked", "lost", "locked"));
}

TEST_F(Camera, BothPadsResumeWhenTheCameraReturns) {
  connect_c256();
  const TemporaryFolder folder;
  const std::string link = folder.path("camera");
  ASSERT_EQ(symlink(receiver->device().c_str(), link.c_str()), 0);
  Pipeline pipeline(line(link, ""));
  pipeline.play();
  ASSERT_TRUE(pipeline.await("image", 3));
  unlink(link.c_str());
  receiver->unplug();
  ASSERT_TRUE(eventually([&] { return !pipeline.warnings().empty(); }));
  receiver->plug_in();
  receiver->control("-v width=640,height=480,pixelformat=YUYV");
  const size_t before = pipeline.count("image");
  ASSERT_EQ(symlink(receiver->device().c_str(), link.c_str()), 0);
  ASSERT_TRUE(pipeline.await("image", before + 5) && pipeline.await("temperature", before + 5));
  EXPECT_THAT(pipeline.fields("thermal-signal", "state"), ElementsAre("locked", "lost", "locked"));
  EXPECT_TRUE(pipeline.arrivals("temperature").at(before).discont);
  EXPECT_THAT(pipeline.errors(), IsEmpty());
  expect_exact(pipeline);
}

TEST_F(Camera, WaitForDeviceTakesACameraThatComesLater) {
  connect_c256();
  const TemporaryFolder folder;
  Pipeline pipeline(line(folder.path("camera"), "model=c256 wait-for-device=true"));
  pipeline.play();
  ASSERT_TRUE(eventually([&] { return !pipeline.warnings().empty(); }));
  ASSERT_EQ(symlink(receiver->device().c_str(), folder.path("camera").c_str()), 0);
  ASSERT_TRUE(pipeline.await("image", 5) && pipeline.await("temperature", 5));
  EXPECT_THAT(pipeline.fields("thermal-signal", "state"), ElementsAre("lost", "locked"));
  EXPECT_THAT(pipeline.errors(), IsEmpty());
  expect_exact(pipeline);
}

TEST_F(Camera, NoFrameThatWaitedInTheDriverDuringAPauseIsDelivered) {
  connect_c256();
  Pipeline pipeline(cat("thermalsrc name=t timeout=5000 device=", receiver->device(),
                        " t.temperature ! fakesink name=out async=false"));
  pipeline.play();
  ASSERT_TRUE(pipeline.await("out", 3));
  gst_element_set_state(pipeline.get(), GST_STATE_PAUSED);
  std::this_thread::sleep_for(Milliseconds(2000));
  const uint64_t before = pipeline.stat("frames");
  pipeline.play();
  ASSERT_TRUE(pipeline.await("out", before + 4));
  const auto got = pipeline.arrivals("out");
  EXPECT_TRUE(got.at(before).discont);
  for (size_t i = before; i < got.size(); ++i) EXPECT_GT(got[i].pts, got[i - 1].pts + GST_MSECOND) << i;
}

TEST_F(Camera, WithoutReconnectALossIsOneError) {
  connect_c256();
  Pipeline pipeline(line(receiver->device(), "reconnect=false"));
  pipeline.play();
  ASSERT_TRUE(pipeline.await("image", 3));
  receiver->unplug();
  EXPECT_THAT(pipeline.wait_for_end(), HasSubstr("cable"));
  pipeline.stop();
  EXPECT_EQ(pipeline.errors().size(), 1);
  EXPECT_THAT(pipeline.fields("thermal-signal", "state"), ElementsAre("locked", "lost"));
}

TEST_F(Camera, AStallIsSignalledAndDoesNotHoldUpAStop) {
  connect_c256();
  receiver->control("-c percentage_of_dropped_buffers=100");
  Pipeline failing(line(receiver->device(), "timeout=300 reconnect=false"));
  EXPECT_THAT(failing.run(), HasSubstr("No frame for 300 ms"));
  failing.stop();

  // Without a timeout, only the interrupt can end the wait.
  Pipeline waiting(line(receiver->device(), "timeout=0"));
  waiting.play();
  std::this_thread::sleep_for(Milliseconds(500));
  const auto asked = Clock::now();
  waiting.stop();
  RecordProperty("milliseconds-to-stop", cat(std::chrono::ceil<Milliseconds>(Clock::now() - asked).count()));
  EXPECT_THAT(waiting.errors(), IsEmpty());

  Pipeline patient(line(receiver->device(), "timeout=1000"));
  patient.play();
  ASSERT_TRUE(eventually([&] { return !patient.warnings().empty(); }));
  receiver->control("-c percentage_of_dropped_buffers=0");
  ASSERT_TRUE(patient.await("image", 3));
  expect_exact(patient);
}

TEST_F(Camera, TwoCamerasDoNotDisturbEachOther) {
  connect_c256();
  const Layout other = layout_of("tiny1");
  const SensorFrame frame = random_frame(other, 9);
  const Loopback second({"YUYV", 256, 384, true}, {sim::encode(other, frame, {})});
  Pipeline pipeline(line(receiver->device(), "") + " thermalsrc name=u timeout=3000 device=" +
                    second.device() + " u.temperature ! fakesink name=other");
  pipeline.play();
  ASSERT_TRUE(pipeline.await("image", 10) && pipeline.await("other", 10));
  second.control("-c percentage_of_dropped_buffers=100");
  ASSERT_TRUE(eventually([&] { return pipeline.messages("thermal-signal").size() == 3; }));
  ASSERT_TRUE(pipeline.await("image", pipeline.count("image") + 10));
  expect_exact(pipeline);
  EXPECT_EQ(pipeline.stat("reconnects"), 0);
  for (const auto& got : pipeline.arrivals("other")) ASSERT_TRUE(words_of(got.bytes) == frame.temperature);
}

TEST_F(Camera, EachFaultOfANodeHasItsMessage) {
  const auto refusal = [](const std::string& device, const char* properties = "model=c256") {
    return Pipeline(line(device, properties)).run();
  };
  EXPECT_THAT(refusal("/dev/video99"), HasSubstr("does not exist"));
  EXPECT_THAT(refusal("/dev/null"), HasSubstr("not a V4L2 video node"));
  EXPECT_THAT(refusal(kMetadata), HasSubstr("is a metadata node"));
  EXPECT_THAT(refusal("/dev/video1"), HasSubstr("does not stream captured video"));
  EXPECT_THAT(refusal(kWebcam), AllOf(HasSubstr("cannot give the size"), HasSubstr("GREY 1024x192")));
  EXPECT_THAT(refusal(kWebcam, ""), HasSubstr("fits no model"));
  EXPECT_THAT(refusal(kWebcam, "model=c256 pixel-format=Y14P"), HasSubstr("has no format"));
  const int user = setfsuid(65534);
  EXPECT_THAT(refusal(kWebcam), HasSubstr("video group"));
  setfsuid(user);

  connect_c256();
  Pipeline first(line(receiver->device(), ""));
  first.play();
  ASSERT_TRUE(first.await("image", 1));
  EXPECT_THAT(refusal(receiver->device()), HasSubstr("is busy"));
}

TEST_F(Camera, AReceiverIsNotLeftScaling) {
  connect_c256();
  receiver->control("-c enable_capture_scaler=1 --set-selection target=crop,width=1280,height=720");
  ASSERT_THAT(receiver->control("--get-selection target=crop"), HasSubstr("Width 1280"));
  expect_exact_capture("model=c256");
}

TEST_F(Camera, ProbeListsWhatANodeOffersAndWhatFits) {
  connect_c256();
  EXPECT_THAT(
      shell("thermal-tool probe " + receiver->device()),
      AllOf(
          HasSubstr("driver: vivid"), HasSubstr("current: GREY 1024x192"),
          HasSubstr("model=c256 format=mipi as GREY 1024x192"),
          HasSubstr("pipeline: gst-launch-1.0 thermalsrc name=t device=/dev/video0 model=c256 format=cds3")));
  EXPECT_THAT(shell(cat("thermal-tool probe ", kWebcam)),
              AllOf(HasSubstr("YUYV 320x180 640x360"), HasSubstr("fits: none")));
}

TEST_F(Camera, Y16TakesTheNodesSizeSwitchesItToWordsAndReturnsAfterALoss) {
  const Layout lepton =
      candidates({.format = Format::Y16, .width = 160, .height = 120, .telemetry_bottom = 2}).front();
  connect(lepton, {"Y16 ", 160, 122});
  receiver->control("-v pixelformat=UYVY");
  // By a link that is there only while the camera is ready.
  const TemporaryFolder folder;
  const std::string link = folder.path("camera");
  ASSERT_EQ(symlink(receiver->device().c_str(), link.c_str()), 0);
  Pipeline pipeline(cat("thermalsrc name=t timeout=5000 format=y16 telemetry-bottom=2 device=", link,
                        " t.temperature ! fakesink name=out"));
  pipeline.play();
  ASSERT_TRUE(pipeline.await("out", 3));
  unlink(link.c_str());
  receiver->unplug();
  ASSERT_TRUE(eventually([&] { return pipeline.messages("thermal-signal").size() == 2; }));
  receiver->plug_in();
  ASSERT_EQ(symlink(receiver->device().c_str(), link.c_str()), 0);
  ASSERT_TRUE(eventually([&] { return pipeline.stat("reconnects") == 1; }, 60));
  ASSERT_TRUE(pipeline.await("out", pipeline.count("out") + 3));
  EXPECT_THAT(sent, testing::Contains(SensorFrame{{}, words_of(pipeline.arrivals("out").front().bytes)}));
  EXPECT_THAT(sent, testing::Contains(SensorFrame{{}, words_of(pipeline.arrivals("out").back().bytes)}));
}

TEST_F(Camera, ExportWritesALiveNodesDegreesWithTheirTime) {
  connect_c256();
  const TemporaryFolder folder;
  const auto before = static_cast<uint32_t>(time(nullptr));
  EXPECT_THAT(shell(cat("thermal-tool export ", receiver->device(), " ", folder.path("%d.csv"),
                        " --frames 2 --every 0.2")),
              HasSubstr("frames: 2"));
  const Bytes csv = read_file(folder.path("1.csv"));
  const double last = std::stod(std::string(std::find(csv.rbegin(), csv.rend(), ',').base(), csv.end()));
  EXPECT_TRUE(std::ranges::any_of(sent, [&](const SensorFrame& frame) {
    return std::abs(frame.temperature.back() * 0.1 - 273.15 - last) < 0.006;
  }));
  shell(cat("thermal-tool export ", receiver->device(), " ", folder.path("one.seq"), " --frames 1"));
  // The first record starts at 512, and has its seconds at 0x384.
  EXPECT_THAT(load<uint32_t>(&read_file(folder.path("one.seq")).at(512 + 0x384)),
              AllOf(testing::Ge(before), testing::Le(time(nullptr))));
}

// Last, because the v4l2src of GStreamer 1.22.0 never closes one descriptor, which keeps the node's number
// taken.
TEST_F(Camera, V4l2srcCanBeTheSourceAndV4l2CtlCanMakeACapture) {
  connect_c256();
  expect_exact_capture(
      "model=c256 source=\"v4l2src device=/dev/video0 ! capsfilter "
      "caps=video/x-raw,format=GRAY8,width=1024,height=192\"");
  const TemporaryFolder folder;
  receiver->control("--stream-mmap --stream-count=10 --stream-to=" + folder.path("capture.bin"));
  EXPECT_THAT(shell("thermal-tool probe --model c256 " + folder.path("capture.bin")),
              HasSubstr("frames: 10"));
}

}  // namespace
}  // namespace thermal::test
