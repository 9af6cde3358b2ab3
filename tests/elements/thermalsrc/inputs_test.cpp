// SPDX-License-Identifier: LGPL-2.1-or-later
#include <gst/app/gstappsrc.h>
#include <sys/stat.h>

#include <algorithm>
#include <atomic>
#include <set>
#include <thread>
#include <tuple>

#include "sim/scene.hpp"
#include "support/frames.hpp"
#include "support/pipeline.hpp"

namespace thermal::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

const std::string kBothPads = " t.image ! fakesink name=image t.temperature ! fakesink name=temperature";

class Source : public testing::Test {
 protected:
  TemporaryFolder folder;
  Layout layout = layout_of("c256");
  std::vector<SensorFrame> frames = random_frames(layout, 5);
  Bytes capture = encode_all(layout, frames);

  std::string from_file(const std::string& properties = "") const {
    return cat("thermalsrc name=t location=", folder.write("capture.bin", capture), " ", properties);
  }

  static std::vector<SensorFrame> frames_of(const Pipeline& pipeline) {
    std::vector<SensorFrame> got;
    const auto temperatures = pipeline.arrivals("temperature");
    for (const auto& image : pipeline.arrivals("image")) {
      got.push_back({image.bytes, words_of(temperatures.at(got.size()).bytes)});
    }
    return got;
  }

  static std::string only_error(const std::string& description) {
    Pipeline pipeline(description);
    std::string text = pipeline.run();
    std::this_thread::sleep_for(Milliseconds(30));
    pipeline.stop();
    EXPECT_EQ(pipeline.errors().size(), 1) << description;
    return text;
  }
};

TEST_F(Source, BothPadsCarryTheSameFramesAndTimes) {
  Pipeline pipeline(from_file() + kBothPads);
  ASSERT_EQ(pipeline.run(), "EOS");
  ASSERT_EQ(frames_of(pipeline), frames);
  for (const char* sink : {"image", "temperature"}) {
    uint64_t number = 0;
    for (const auto& got : pipeline.arrivals(sink)) {
      EXPECT_EQ(std::tuple(got.offset, got.pts, got.duration, got.discont),
                std::tuple(number, number * 40 * GST_MSECOND, 40 * GST_MSECOND, number == 0));
      EXPECT_EQ(got.calibration.scale, 0.1);
      ++number;
    }
  }
  EXPECT_THAT(pipeline.arrivals("temperature")[0].caps,
              AllOf(HasSubstr("GRAY16_LE"), HasSubstr("temperature-scale=(double)0.1"),
                    HasSubstr("temperature-offset=(double)0")));
  EXPECT_THAT(pipeline.arrivals("image")[0].caps, AllOf(HasSubstr("UYVY"), Not(HasSubstr("temperature"))));
  EXPECT_THAT(pipeline.fields("thermal-signal", "format"), ElementsAre("cds3"));

  const auto group_of = [&](const char* pad) {
    guint id = 0;
    EXPECT_TRUE(gst_event_parse_group_id(
        Owned<GstEvent>(gst_pad_get_sticky_event(pipeline.pad("t", pad).get(), GST_EVENT_STREAM_START, 0))
            .get(),
        &id));
    return id;
  };
  EXPECT_EQ(group_of("image"), group_of("temperature"));
}

TEST_F(Source, EitherPadWorksAlone) {
  for (const char* link : {"! fakesink name=only", "t.temperature ! fakesink name=only"}) {
    Pipeline pipeline(from_file(link));
    ASSERT_EQ(pipeline.run(), "EOS");
    EXPECT_EQ(pipeline.arrivals("only").at(4).bytes,
              link[0] == '!' ? frames[4].image : bytes_of(frames[4].temperature));
  }
}

TEST_F(Source, ADroppedFrameMovesTimeOnAndIsFlagged) {
  capture.erase(capture.begin() + static_cast<ptrdiff_t>(capture.size() / 2));
  Pipeline pipeline(from_file() + kBothPads);
  ASSERT_EQ(pipeline.run(), "EOS");
  ASSERT_THAT(frames_of(pipeline), ElementsAre(frames[0], frames[1], frames[3], frames[4]));
  for (const char* sink : {"image", "temperature"}) {
    const auto got = pipeline.arrivals(sink);
    EXPECT_EQ(std::tuple(got[2].pts, got[2].offset, got[2].discont, got[3].discont),
              std::tuple(120 * GST_MSECOND, 3, true, false));
  }
  EXPECT_EQ(std::tuple(pipeline.stat("frames"), pipeline.stat("dropped"), pipeline.stat("resyncs")),
            std::tuple(4, 1, 1));
}

TEST_F(Source, LoopRepeatsUntilNumBuffers) {
  capture.resize(capture.size() - 5000);
  Pipeline pipeline(from_file("loop=true num-buffers=10 framerate=10/1") + kBothPads);
  ASSERT_EQ(pipeline.run(), "EOS");
  ASSERT_EQ(pipeline.count("image"), 10);
  EXPECT_EQ(frames_of(pipeline)[9], frames[1]);
  EXPECT_EQ(pipeline.arrivals("image")[9].pts, 900 * GST_MSECOND);
  EXPECT_EQ(pipeline.stat("dropped"), 0);
}

TEST_F(Source, AMuxerNeedsNoQueuesEvenBehindAnEncoderThatLooksAhead) {
  Pipeline pipeline(
      "thermalsrc name=t loop=true num-buffers=90 location=" + folder.write("capture.bin", capture) +
      " t.image ! videoconvert ! x264enc speed-preset=ultrafast rc-lookahead=40 threads=1 bframes=8 "
      "option-string=mbtree=1 ! m."
      " t.temperature ! avenc_ffv1 ! m. matroskamux name=m ! fakesink");
  EXPECT_EQ(pipeline.run(), "EOS");
}

TEST_F(Source, AReconfigurationDoesNotStallAMuxer) {
  Pipeline pipeline(
      "thermalsrc name=t device=sim width=64 height=48 framerate=400/1 t.image ! videoconvert ! x264enc "
      "speed-preset=veryfast ! "
      "m. "
      "t.temperature ! avenc_ffv1 ! m. matroskamux name=m ! fakesink name=file");
  pipeline.play();
  for (int round = 0; round < 4; ++round) {
    // The muxer writes two buffers for a frame, and this is more than it and the encoders can hold back.
    ASSERT_TRUE(goes_on(pipeline, "file", 300)) << round;
    gst_pad_send_event(pipeline.pad("t", "temperature").get(), gst_event_new_reconfigure());
  }
}

TEST_F(Source, ARecordingPlaysBackExactlyAndInDegrees) {
  frames[0].temperature[0] = 3107;  // 37.55 C, which is 128.35 of 255 from 30 to 45.
  capture = encode_all(layout, frames);
  const std::string recording = folder.path("recording.mkv");
  ASSERT_EQ(
      Pipeline(from_file("t.temperature ! avenc_ffv1 ! matroskamux ! filesink location=" + recording)).run(),
      "EOS");

  Pipeline playback("filesrc location=" + recording +
                    " ! matroskademux ! avdec_ffv1 ! tee name=both ! queue ! fakesink name=words "
                    "both. ! queue ! thermalpalette palette=white-hot agc=manual range-min=30 range-max=45 ! "
                    "fakesink name=colours");
  ASSERT_EQ(playback.run(), "EOS");
  for (size_t i = 0; i < frames.size(); ++i) {
    EXPECT_EQ(words_of(playback.arrivals("words").at(i).bytes), frames[i].temperature);
  }
  EXPECT_EQ(playback.arrivals("colours").at(0).bytes.at(0), 128);
}

TEST_F(Source, AnElementCanBeTheInput) {
  Pipeline pipeline("thermalsrc name=t source=\"appsrc name=src\"" + kBothPads);
  pipeline.play();
  for (size_t at = 0; at < capture.size(); at += 1399) {
    pipeline.push(ByteView(capture).subspan(at, std::min<size_t>(1399, capture.size() - at)));
  }
  ASSERT_EQ(pipeline.run(), "EOS");
  EXPECT_EQ(frames_of(pipeline), frames);
}

TEST_F(Source, VideoFromAnElementIsRecognisedByItsSizeAndKeepsItsTimes) {
  Pipeline pipeline(
      "thermalsrc name=t source=\"appsrc name=src format=time "
      "caps=video/x-raw,format=GRAY8,width=1024,height=192,framerate=30/1\"" +
      kBothPads);
  pipeline.play();
  for (size_t i = 0; i < 3; ++i) {
    pipeline.push(ByteView(sim::encode(layout, frames[i], {})).first(i == 1 ? 9999 : 196608),
                  (i + 1) * GST_SECOND);
  }
  ASSERT_EQ(pipeline.run(), "EOS");
  ASSERT_THAT(frames_of(pipeline), ElementsAre(frames[0], frames[2]));
  EXPECT_EQ(pipeline.arrivals("image")[1].pts, 3 * GST_SECOND);
  EXPECT_THAT(pipeline.arrivals("image")[1].caps, HasSubstr("framerate=(fraction)30/1"));
}

TEST_F(Source, Y16ChoosesWordsFromASourceThatOffersAPictureFirst) {
  Pipeline pipeline(
      "thermalsrc name=t format=y16 source=\"videotestsrc name=camera num-buffers=1 ! capsfilter "
      "name=offer\" "
      "t.temperature ! fakesink");
  g_autoptr(GstElement) source = nullptr;
  g_object_get(pipeline.element("t"), "source", &source, nullptr);
  const Owned<GstElement> offer(gst_bin_get_by_name(GST_BIN(source), "offer"));
  gst_util_set_object_arg(G_OBJECT(offer.get()), "caps",
                          "video/x-raw,format=UYVY; video/x-raw,format=GRAY16_LE");
  ASSERT_EQ(pipeline.run(), "EOS");
  const Owned<GstCaps> taken(gst_pad_get_current_caps(pipeline.pad("camera", "src").get()));
  EXPECT_STREQ(gst_structure_get_string(gst_caps_get_structure(taken.get(), 0), "format"), "GRAY16_LE");
}

TEST_F(Source, BothPadsShareTheSeqnumOfTheirSegmentsAndEos) {
  for (const char* properties : {"", "num-buffers=2"}) {
    Pipeline pipeline(from_file(properties) + kBothPads);
    ASSERT_EQ(pipeline.run(), "EOS");
    std::set<guint32> seqnums;
    for (const char* pad : {"image", "temperature"}) {
      for (const GstEventType type : {GST_EVENT_SEGMENT, GST_EVENT_EOS}) {
        const Owned<GstEvent> event(gst_pad_get_sticky_event(pipeline.pad("t", pad).get(), type, 0));
        seqnums.insert(gst_event_get_seqnum(event.get()));
      }
    }
    EXPECT_EQ(seqnums.size(), 1) << properties;
  }
}

TEST_F(Source, AnErrorInAFileComesAfterItsGoodFrames) {
  const Layout picture_only = layout_of("f384", Format::Bt601);
  append(capture, encode_all(picture_only, random_frames(picture_only, 2)));
  Pipeline pipeline(from_file("t.temperature ! identity sleep-time=20000 ! fakesink name=out"));
  std::atomic<size_t> before_error = 0;
  pipeline.on_message([&](GstMessage* message) {
    if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_ERROR) before_error = pipeline.count("out");
  });
  EXPECT_THAT(pipeline.run(), HasSubstr("carries no temperature"));
  EXPECT_EQ(before_error, 5);
  pipeline.stop();
}

TEST_F(Source, AFifoIsReadAndCanBeStoppedWhileItIsSilent) {
  const std::string fifo = folder.path("fifo");
  ASSERT_EQ(mkfifo(fifo.c_str(), 0600), 0);
  Pipeline pipeline("thermalsrc name=t timeout=100 location=" + fifo + kBothPads);
  pipeline.play();
  ASSERT_TRUE(eventually([&] { return !pipeline.warnings().empty(); }));
  EXPECT_THAT(pipeline.fields("thermal-signal", "state"), ElementsAre("lost"));
  pipeline.stop();
  pipeline.play();
  folder.write("fifo", capture);
  ASSERT_EQ(pipeline.wait_for_end(), "EOS");
  EXPECT_EQ(frames_of(pipeline), frames);
}

TEST_F(Source, ASwitchOfFormatRenegotiates) {
  const Layout counts = layout_of("ds-2tm06-lf");
  append(capture, encode_all(counts, random_frames(counts, 2)));
  Pipeline pipeline(from_file() + kBothPads);
  ASSERT_EQ(pipeline.run(), "EOS");
  const auto got = pipeline.arrivals("temperature");
  ASSERT_EQ(got.size(), 7);
  EXPECT_THAT(got[5].caps, AllOf(HasSubstr("width=(int)640"), Not(HasSubstr("temperature-scale"))));
  EXPECT_EQ(std::tuple(got[6].pts, got[6].extra.size(), got[6].calibration.scale),
            std::tuple(220 * GST_MSECOND, 1280, 0));
}

TEST_F(Source, Bt656IsInterlacedWithItsPixelAspect) {
  for (const auto& [height, wanted] : {std::pair(576, "12/11.*25/1"), {486, "10/11.*30000/1001"}}) {
    Pipeline pipeline(cat("thermalsrc device=sim model=hm-tm5x num-buffers=1 width=720 height=", height,
                          " ! fakesink name=image"));
    ASSERT_EQ(pipeline.run(), "EOS");
    EXPECT_THAT(pipeline.arrivals("image").at(0).caps,
                AllOf(testing::ContainsRegex(wanted), HasSubstr("interleaved"), HasSubstr("bt601"),
                      HasSubstr(height == 576 ? "top-field-first" : "bottom-field-first")));
  }
}

TEST_F(Source, CalibrationCanBeOverridden) {
  Pipeline pipeline(from_file("temperature-scale=0.25 temperature-offset=-3") + kBothPads);
  ASSERT_EQ(pipeline.run(), "EOS");
  EXPECT_THAT(pipeline.arrivals("temperature").at(0).caps,
              HasSubstr("temperature-scale=(double)0.25, temperature-offset=(double)-3"));
}

TEST_F(Source, EachFaultGivesOneErrorWithItsFix) {
  const std::string sink = " ! fakesink";
  EXPECT_THAT(only_error("thermalsrc location=" + folder.path("none") + sink), HasSubstr("Check the path"));
  EXPECT_THAT(only_error("thermalsrc location=" + folder.path("") + sink), HasSubstr("is a directory"));
  EXPECT_THAT(only_error("thermalsrc loop=true location=" + folder.write("empty", {}) + sink),
              HasSubstr("no data"));
  EXPECT_THAT(only_error("thermalsrc loop=true location=" + folder.write("junk", noise(999, 1)) + sink),
              HasSubstr("No sync codes"));
  EXPECT_THAT(only_error(from_file("model=c256 format=bt656") + sink), HasSubstr("Choose one of: cds3"));
  EXPECT_THAT(only_error(from_file("model=f640") + kBothPads), HasSubstr("model=c256 format=cds3"));
  EXPECT_THAT(only_error(from_file("! video/x-raw,format=YUY2") + sink), HasSubstr("videoconvert"));
  EXPECT_THAT(only_error(from_file("appsrc is-live=true") + sink + " async=false"), HasSubstr("Neither pad"));
  EXPECT_THAT(only_error("thermalsrc device=sim format=lvcmos" + sink),
              HasSubstr("Link only the temperature pad"));
  EXPECT_THAT(
      only_error("thermalsrc source=\"videotestsrc ! capsfilter caps=video/x-raw,format=NV12\"" + sink),
      HasSubstr("does not keep the module's bytes"));
  const Layout bt601 = layout_of("f384", Format::Bt601);
  capture = encode_all(bt601, random_frames(bt601, 2));
  EXPECT_THAT(only_error(from_file() + kBothPads),
              HasSubstr("switch the module to one of: cds2, cds3, lvcmos."));
}

TEST_F(Source, TheApplicationCanEndItAndStartItAgain) {
  Pipeline pipeline("thermalsrc name=t device=sim" + kBothPads);
  for (int round = 0; round < 3; ++round) {
    pipeline.forget();
    pipeline.play();
    ASSERT_TRUE(pipeline.await("temperature", 2));
    gst_element_send_event(pipeline.get(), gst_event_new_eos());
    ASSERT_EQ(pipeline.wait_for_end(), "EOS");
    EXPECT_EQ(pipeline.arrivals("image").at(0).offset, 0);
    gst_element_set_state(pipeline.get(), round == 0 ? GST_STATE_READY : GST_STATE_NULL);
  }
}

TEST_F(Source, ALiveInputReportsOneFrameOfLatency) {
  Pipeline pipeline("thermalsrc name=t device=sim model=f384" + kBothPads);
  pipeline.play();
  ASSERT_TRUE(pipeline.await("temperature", 1));
  const Owned<GstQuery> query(gst_query_new_latency());
  ASSERT_TRUE(gst_pad_query(pipeline.pad("t", "temperature").get(), query.get()));
  gboolean live = FALSE;
  GstClockTime latency = 0;
  gst_query_parse_latency(query.get(), &live, &latency, nullptr);
  EXPECT_EQ(std::tuple(live, latency), std::tuple(TRUE, 20 * GST_MSECOND));
}

TEST_F(Source, APadCanBeLinkedAndUnlinkedWhilePlaying) {
  Pipeline pipeline(
      "thermalsrc name=t device=sim t.image ! fakesink name=image fakesink name=late async=false");
  pipeline.play();
  for (int round = 0; round < 2; ++round) {
    ASSERT_TRUE(pipeline.await("image", pipeline.count("image") + 2));
    ASSERT_EQ(gst_pad_link(pipeline.pad("t", "temperature").get(), pipeline.pad("late", "sink").get()),
              GST_PAD_LINK_OK);
    ASSERT_TRUE(pipeline.await("late", pipeline.count("late") + 2));
    gst_pad_unlink(pipeline.pad("t", "temperature").get(), pipeline.pad("late", "sink").get());
  }
  EXPECT_THAT(pipeline.errors(), IsEmpty());
}

TEST_F(Source, ADownstreamPoolWithPaddedRowsIsUsed) {
  Pipeline pipeline(from_file("t.temperature ! fakesink name=temperature"));
  // A pool that pads each row by 32 pixels, whatever it is configured with.
  static const GType padding_pool = g_type_register_static_simple(
      GST_TYPE_VIDEO_BUFFER_POOL, "PaddingPool", sizeof(GstVideoBufferPoolClass),
      [](gpointer klass, gpointer) {
        GST_BUFFER_POOL_CLASS(klass)->set_config = [](GstBufferPool* pool, GstStructure* config) {
          const GstVideoAlignment alignment{.padding_right = 32};
          gst_buffer_pool_config_add_option(config, GST_BUFFER_POOL_OPTION_VIDEO_ALIGNMENT);
          gst_buffer_pool_config_set_video_alignment(config, &alignment);
          return GST_BUFFER_POOL_CLASS(g_type_class_peek(GST_TYPE_VIDEO_BUFFER_POOL))
              ->set_config(pool, config);
        };
      },
      sizeof(GstVideoBufferPool), nullptr, {});
  const auto offer = [](GstPad*, GstPadProbeInfo* info, gpointer) {
    GstQuery* query = GST_PAD_PROBE_INFO_QUERY(info);
    if (GST_QUERY_TYPE(query) != GST_QUERY_ALLOCATION) return GST_PAD_PROBE_OK;
    const Owned<GstBufferPool> pool(
        GST_BUFFER_POOL(gst_object_ref_sink(g_object_new(padding_pool, nullptr))));
    gst_query_add_allocation_pool(query, pool.get(), 0, 0, 0);
    gst_query_add_allocation_meta(query, GST_VIDEO_META_API_TYPE, nullptr);
    return GST_PAD_PROBE_HANDLED;
  };
  gst_pad_add_probe(pipeline.pad("temperature", "sink").get(), GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM, offer,
                    nullptr, nullptr);
  ASSERT_EQ(pipeline.run(), "EOS");
  const auto words = words_of(pipeline.arrivals("temperature").at(4).bytes);
  ASSERT_EQ(words.size(), 288 * 192);
  for (size_t y = 0; y < 192; ++y) {
    EXPECT_TRUE(std::equal(&words[y * 288], &words[y * 288 + 256], &frames[4].temperature[y * 256]));
  }
}

TEST(Simulator, SendsItsKnownTemperaturesInEveryFormat) {
  for (const Layout& layout : candidates({})) {
    if (layout.packing == &packings::kDrcBytes) continue;
    const char* pad = layout.has_temperature() ? "temperature" : "image";
    Pipeline pipeline(cat("thermalsrc name=t device=sim num-buffers=1 ", layout.properties(), " t.", pad,
                          " ! fakesink name=out"));
    ASSERT_EQ(pipeline.run(), "EOS") << layout.properties();
    const auto got = pipeline.arrivals("out").at(0);
    EXPECT_THAT(got.caps, HasSubstr(cat("width=(int)", layout.width, ", height=(int)", layout.height)));
    ASSERT_EQ(got.calibration.scale != 0, layout.calibration().has_value()) << layout.properties();
    if (!layout.calibration()) continue;
    const auto celsius = [&](int across, int down) {
      return words_of(got.bytes).at(layout.height * down / 100 * layout.width + layout.width * across / 100) *
                 got.calibration.scale -
             273.15;
    };
    EXPECT_NEAR(celsius(84, 68), sim::Scene::kBearingCelsius, 0.3) << layout.properties();
    EXPECT_NEAR(celsius(14, 20), sim::Scene::kWindowCelsius, 0.3) << layout.properties();
  }
}

}  // namespace
}  // namespace thermal::test
