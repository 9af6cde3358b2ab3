// SPDX-License-Identifier: LGPL-2.1-or-later
// From the camera, through recordings and networks, a reading is true or says that it is not.
#include <gst/app/app.h>

#include <algorithm>
#include <thread>

#include "common/control_link.hpp"
#include "sim/camera.hpp"
#include "support/frames.hpp"
#include "support/module_on_pty.hpp"
#include "support/pipeline.hpp"

namespace thermal::test {
namespace {

using testing::AllOf;
using testing::DoubleNear;
using testing::Each;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

const std::string kSimWithoutTimeout = "thermalsrc name=t device=sim timeout=20000 ";
const std::string kMeter = " ! thermalpalette name=p post-messages=true interval=0 ";

std::vector<double> readings(const Pipeline& pipeline, const char* field) {
  std::vector<double> all;
  for (const GstStructure* reading : pipeline.messages("thermal-measurement"))
    all.push_back(number_of(reading, field));
  return all;
}

void expect_the_bearing_in_degrees(Pipeline& pipeline) {
  ASSERT_EQ(pipeline.run(), "EOS");
  EXPECT_THAT(readings(pipeline, "max"), AllOf(Not(IsEmpty()), Each(DoubleNear(85, 0.4))));
  EXPECT_THAT(pipeline.messages("thermal-alarm"), IsEmpty());
  EXPECT_THAT(pipeline.warnings(), IsEmpty());
}

class Recording : public testing::Test {
 protected:
  void record(const std::string& before_encoder = "", const std::string& muxing = "") const {
    ASSERT_EQ(Pipeline(cat(kSimWithoutTimeout, "num-buffers=12 framerate=100/1 t.temperature ! ",
                           before_encoder, encoder(muxing)))
                  .run(),
              "EOS");
  }

  std::string encoder(const std::string& muxing = "") const {
    return cat(" avenc_ffv1 ! matroskamux ", muxing, " ! filesink location=", file);
  }

  std::string playback(const std::string& before_demuxer, const std::string& properties) const {
    return cat("filesrc location=", file, " ! ", before_demuxer, " matroskademux ! avdec_ffv1", kMeter,
               properties, " ! fakesink name=out");
  }

  TemporaryFolder folder;
  std::string file = folder.path("recording.mkv");
};

TEST_F(Recording, KeepsItsDegreesUnderAUsersCommentOrTitle) {
  for (const char* tags : {"", "taginject tags=comment=Flight !", "taginject tags=title=Flight !"}) {
    record(tags);
    Pipeline direct(playback("", "regions=frame,above=150"));
    expect_the_bearing_in_degrees(direct);
    record(tags, "streamable=true");
    Pipeline queued(playback("queue !", "regions=frame,above=150"));
    expect_the_bearing_in_degrees(queued);
  }
}

TEST_F(Recording, WarnsIfItsTagsAreAtTheEndAndTheDemuxerCannotSeek) {
  record();
  Pipeline queued(playback("queue !", "regions=frame,above=150"));
  ASSERT_EQ(queued.run(), "EOS");
  EXPECT_THAT(queued.warnings(), ElementsAre(AllOf(HasSubstr("in counts"), HasSubstr("no queue"))));
}

TEST_F(Recording, GivesAReadingForEachSeekWhilePaused) {
  record();
  Pipeline pipeline(playback("", "interval=1000000000"));
  gst_element_set_state(pipeline.get(), GST_STATE_PAUSED);
  for (size_t seeks = 0; seeks <= 4; ++seeks) {
    ASSERT_EQ(gst_element_get_state(pipeline.get(), nullptr, nullptr, 20 * GST_SECOND),
              GST_STATE_CHANGE_SUCCESS);
    EXPECT_EQ(pipeline.messages("thermal-measurement").size(), seeks + 1);
    gst_element_seek_simple(pipeline.get(), GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH,
                            (80 - 20 * seeks) * GST_MSECOND);
  }
}

TEST_F(Recording, HasNoShutterInItAndNorHasANetworkStream) {
  const std::string alarm = "regions=frame,above=80 ! fakesink";
  Pipeline live(cat(kSimWithoutTimeout,
                    "t.temperature ! thermalctl name=c device=sim command-interval=5 ! tee name=all ",
                    "all. ! queue ! fakesink name=words all. ! queue ! gdppay ! gdpdepay", kMeter, alarm,
                    " async=false all. ! queue !", encoder()));
  live.play();
  ASSERT_TRUE(live.await("words", 15));
  live.set("c", "ffc", "true");
  ASSERT_TRUE(live.await_ffc("words"));
  gst_element_send_event(live.get(), gst_event_new_eos());
  ASSERT_EQ(live.wait_for_end(), "EOS");
  Pipeline played(playback("", "regions=frame,above=80"));
  ASSERT_EQ(played.run(), "EOS");

  for (const Pipeline* pipeline : {&live, &played}) {
    EXPECT_THAT(pipeline->fields("thermal-alarm", "cause"), ElementsAre("reading", "end"));
    EXPECT_THAT(readings(*pipeline, "max"), Each(DoubleNear(85, 0.4)));
    EXPECT_THAT(pipeline->fields("thermal-measurement", "held"), testing::Contains("true"));
    EXPECT_THAT(pipeline->warnings(), IsEmpty());
  }
}

TEST(Degrees, ComeFromTheMetaWhereAnApplicationHasPassedBuffersOn) {
  Pipeline camera(kSimWithoutTimeout + "t.temperature ! appsink name=sink");
  Pipeline meter(video_source("GRAY16_LE", 256, 192) + kMeter + "regions=frame,above=150 ! fakesink");
  camera.play();
  const Owned<GstSample> sample(gst_app_sink_pull_sample(GST_APP_SINK(camera.element("sink"))));
  meter.push(gst_buffer_ref(gst_sample_get_buffer(sample.get())));
  expect_the_bearing_in_degrees(meter);

  const Owned<GstCaps> bare(gst_caps_from_string("video/x-raw,format=GRAY16_LE,width=256,height=192"));
  const Owned<GstSample> passed(
      gst_sample_new(gst_sample_get_buffer(sample.get()), bare.get(), nullptr, nullptr));
  double celsius = 0;
  EXPECT_TRUE(gst_thermal_sample_get_celsius(passed.get(), nullptr, 215, 130, &celsius));
  EXPECT_NEAR(celsius, 85, 0.4);
  const GstThermalCalibration below_zero_kelvin{0.1, -400};
  EXPECT_FALSE(gst_thermal_sample_get_celsius(passed.get(), &below_zero_kelvin, 215, 130, &celsius));
}

TEST(Degrees, LostInAnEightBitFormatAreReported) {
  Pipeline pipeline(kSimWithoutTimeout +
                    "num-buffers=3 t.temperature ! videoconvert ! video/x-raw,format=GRAY8 ! videoconvert ! "
                    "video/x-raw,format=GRAY16_LE" +
                    kMeter + "! fakesink");
  ASSERT_EQ(pipeline.run(), "EOS");
  EXPECT_THAT(pipeline.warnings(), ElementsAre(HasSubstr("8-bit format")));
}

std::string from_words(const std::string& path, int width, int height) {
  return cat("filesrc location=", path, " ! rawvideoparse format=gray16-le width=", width,
             " height=", height);
}

TEST(Degrees, ThatNoSceneHasAreReportedWithTheirCause) {
  REQUIRE_REFERENCE_DATA();
  const std::string lepton = from_words(reference_path("cases/lepton_160x122.gray16le"), 160, 122);
  Pipeline with_rows(lepton + kMeter + "temperature-scale=0.01 ! fakesink");
  ASSERT_EQ(with_rows.run(), "EOS");
  EXPECT_THAT(with_rows.warnings(),
              ElementsAre(AllOf(HasSubstr("telemetry rows"), HasSubstr("videocrop bottom="))));

  Pipeline cropped(lepton + " ! videocrop bottom=2" + kMeter + "temperature-scale=0.01 ! fakesink");
  ASSERT_EQ(cropped.run(), "EOS");
  EXPECT_THAT(cropped.warnings(), IsEmpty());
  EXPECT_THAT(readings(cropped, "min"), ElementsAre(DoubleNear(30.23, 0.006)));
  EXPECT_THAT(readings(cropped, "max"), ElementsAre(DoubleNear(31.66, 0.006)));

  Pipeline counts(from_words(reference_path("frames/animal_160x120_100frames.gray16le"), 160, 120) + kMeter +
                  "temperature-scale=0.01 ! fakesink");
  ASSERT_EQ(counts.run(), "EOS");
  EXPECT_THAT(counts.warnings(), ElementsAre(HasSubstr("without radiometry")));
}

TEST(RealScenes, RaiseNoWarningAndLoseNoFrame) {
  REQUIRE_REFERENCE_DATA();
  std::vector<std::pair<std::string, size_t>> inputs;
  for (const auto& [source, frames] : {std::pair{"streams/c256_cds3.bin", 3},
                                       {"streams/c256_mipi.bin model=c256", 3},
                                       {"streams/f640_cds2.bin", 2},
                                       {"frames/topdon_stacked_256x384.bin model=tiny1", 1}}) {
    inputs.emplace_back("thermalsrc name=t location=" + reference_path(source) + " t.temperature", frames);
  }
  inputs.emplace_back(kSimWithoutTimeout + "num-buffers=150 framerate=400/1 t.temperature", 150);
  // Counts, also as a module's stream, and scaled to about 300 K.
  for (const auto& [name, width, height, frames] : {std::tuple{"aerial_640x512", 640, 512, 1},
                                                    {"flat_640x512", 640, 512, 1},
                                                    {"street_van_320x240", 320, 240, 1},
                                                    {"office_floor_320x240", 320, 240, 1},
                                                    {"hot_wiring_120x120", 120, 120, 1},
                                                    {"animal_160x120_100frames", 160, 120, 100}}) {
    const std::string path = reference_path(cat("frames/", name, ".gray16le"));
    const double scale = 300.0 / words_of(read_file(path)).front();
    inputs.emplace_back(
        cat(from_words(path, width, height), " ! capssetter caps=video/x-raw,temperature-scale=", scale),
        frames);
    inputs.emplace_back(cat("thermalsrc name=t format=lvcmos sync=external width=", width, " height=", height,
                            " location=", path, " t.temperature"),
                        frames);
  }
  for (const auto& [input, frames] : inputs) {
    Pipeline pipeline(input + kMeter + "! fakesink");
    ASSERT_EQ(pipeline.run(), "EOS") << input;
    EXPECT_THAT(pipeline.warnings(), IsEmpty()) << input;
    EXPECT_EQ(pipeline.fields("thermal-measurement", "held"), std::vector<std::string>(frames, "false"))
        << input;
  }
}

TEST(Filler, OfAStartingCameraIsNoFrame) {
  REQUIRE_REFERENCE_DATA();
  Bytes capture = reference("cases/tiny1_filler_then_scene.bin");
  const TemporaryFolder folder;
  for (const char* more : {"", "num-buffers=1"}) {
    Pipeline pipeline(cat("thermalsrc name=t model=tiny1 ", more,
                          " location=", folder.write("capture", capture), " t.temperature", kMeter,
                          "regions=frame,above=80 ! fakesink"));
    ASSERT_EQ(pipeline.run(), "EOS");
    EXPECT_THAT(readings(pipeline, "min"), ElementsAre(DoubleNear(30.23, 0.006)));
    EXPECT_THAT(readings(pipeline, "max"), ElementsAre(DoubleNear(32.91, 0.006)));
    EXPECT_THAT(pipeline.warnings(), IsEmpty());
    std::fill_n(capture.begin(), 196608, 0);
  }
}

TEST(Filler, InMidStreamIsDroppedButSaturationIsNot) {
  const Layout layout = layout_of("c256");
  std::vector<SensorFrame> frames = random_frames(layout, 4);
  std::ranges::fill(frames[1].temperature, 0x8000);
  std::ranges::fill(frames[2].temperature, UINT16_MAX);
  const TemporaryFolder folder;
  const std::string source =
      "thermalsrc name=t location=" + folder.write("capture", encode_all(layout, frames));
  Pipeline pipeline(source + " t.temperature ! fakesink name=out");
  ASSERT_EQ(pipeline.run(), "EOS");
  const auto got = pipeline.arrivals("out");
  ASSERT_EQ(got.size(), 3);
  EXPECT_EQ(std::tuple(got[1].offset, got[1].discont, pipeline.stat("dropped")), std::tuple(2, true, 1));
  Pipeline picture(source + " ! fakesink name=out");
  ASSERT_EQ(picture.run(), "EOS");
  EXPECT_EQ(picture.count("out"), 4);
}

TEST(Filler, APictureInPlaceOfTemperaturesIsRefused) {
  REQUIRE_REFERENCE_DATA();
  Pipeline pipeline("thermalsrc name=t model=tiny1 location=" +
                    reference_path("cases/tiny1_picture_only.bin") + " t.temperature ! fakesink name=out");
  EXPECT_THAT(pipeline.run(), HasSubstr("picture-only mode"));
  EXPECT_EQ(pipeline.count("out"), 0);
}

TEST(Switch, BetweenFramesWithoutCodesAndBt656IsFollowedOrReported) {
  const Layout raw = layout_of("ds-2tm06-lf");
  const Layout pal = layout_of("ds-2tm06-lf", Format::Bt656);
  sim::Camera camera(raw);
  const Bytes plain = encode_all(raw, {camera.film(0, {}), camera.film(1, {}), camera.film(2, {})}, {});
  const Bytes coded = encode_all(pal, random_frames(pal, 4));
  const TemporaryFolder folder;
  const auto line = [&](const Bytes& capture) {
    return "thermalsrc name=t model=ds-2tm06-lf location=" + folder.write("capture", capture) +
           " ! fakesink name=out";
  };
  const auto sizes = [](const Pipeline& pipeline) {
    std::string all;
    for (const auto& got : pipeline.arrivals("out"))
      all += got.bytes.size() == size_t{2} * 720 * 576 ? 'P' : 'r';
    return all;
  };
  Pipeline forth(line(concat({plain, coded})));
  ASSERT_EQ(forth.run(), "EOS");
  EXPECT_EQ(sizes(forth), "rrrPPPP");
  Pipeline back(line(concat({coded, plain})));
  ASSERT_EQ(back.run(), "EOS");
  EXPECT_THAT(sizes(back), testing::MatchesRegex("PPPP?"));
  EXPECT_THAT(back.warnings(), ElementsAre(HasSubstr("lost its sync codes")));
}

TEST(Rate, OfAnF640sCds3IsWhatItsClockAllows) {
  const Layout layout = layout_of("f640", Format::Cds3);
  const TemporaryFolder folder;
  Pipeline pipeline(
      "thermalsrc location=" + folder.write("capture", encode_all(layout, random_frames(layout, 2))) +
      " ! fakesink name=out");
  ASSERT_EQ(pipeline.run(), "EOS");
  EXPECT_EQ(pipeline.arrivals("out").at(1).pts, 40 * GST_MSECOND);
}

TEST(Freeze, IsAnnouncedAndItsFramesFlowOn) {
  const Layout layout{{&packings::kCds3, 64, 48, {25, 1}}, nullptr};
  std::vector<SensorFrame> frames = random_frames(layout, 2);
  frames.insert(frames.begin(), 130, frames.front());
  const TemporaryFolder folder;
  Pipeline pipeline(cat("thermalsrc name=t format=cds3 width=64 height=48 location=",
                        folder.write("capture", encode_all(layout, frames)), " t.temperature", kMeter,
                        "! fakesink name=out"));
  ASSERT_EQ(pipeline.run(), "EOS");
  EXPECT_EQ(pipeline.count("out"), 132);
  EXPECT_THAT(pipeline.fields("thermal-signal", "state"), ElementsAre("locked", "frozen", "locked"));
  const auto held = pipeline.fields("thermal-measurement", "held");
  EXPECT_EQ(held.at(130) + held.at(131), "truefalse");
  EXPECT_THAT(pipeline.warnings(),
              testing::UnorderedElementsAre(HasSubstr("have not changed for 5 s"),
                                            HasSubstr("Nothing has been measured for 5 s")));
}

TEST(Shutter, StaysClosedThroughARestartOfThermalsrcAlone) {
  // Unlike the simulator's, a real shutter has noise, and so is not dropped as filler.
  const Layout layout = layout_of("c256");
  const TemporaryFolder folder;
  Pipeline pipeline(cat("thermalsrc name=t loop=true location=",
                        folder.write("capture", encode_all(layout, random_frames(layout, 3))),
                        " t.temperature ! thermalctl name=c device=sim model=ds-2tm06-nf command-interval=5 "
                        "shutter=closed ! identity sleep-time=5000 ! fakesink name=out"));
  pipeline.play();
  ASSERT_TRUE(eventually([&] { return !pipeline.messages("thermal-control").empty(); }));
  gst_element_set_state(pipeline.element("t"), GST_STATE_NULL);
  pipeline.forget();
  gst_element_sync_state_with_parent(pipeline.element("t"));
  ASSERT_TRUE(pipeline.await("out", 10));
  EXPECT_THAT(pipeline.arrivals("out"), Each(testing::Field(&Pipeline::Arrival::shutter_closed, true)));
}

TEST(Shutter, GivesNoDegreesThroughTheCApi) {
  Pipeline pipeline(kSimWithoutTimeout +
                    "t.temperature ! thermalctl name=c device=sim command-interval=5 ! appsink name=sink");
  pipeline.play();
  for (int frame = 0;; ++frame) {
    ASSERT_LT(frame, 1000);
    if (frame == 2) pipeline.set("c", "ffc", "true");
    const Owned<GstSample> sample(gst_app_sink_pull_sample(GST_APP_SINK(pipeline.element("sink"))));
    const bool closed = gst_buffer_get_thermal_meta(gst_sample_get_buffer(sample.get()))->shutter_closed;
    double celsius = 0;
    ASSERT_EQ(gst_thermal_sample_get_celsius(sample.get(), nullptr, 215, 130, &celsius), !closed);
    if (closed) break;
  }
}

TEST(Shutter, IsOpenAfterAFactoryReset) {
  Pipeline pipeline(kSimWithoutTimeout +
                    "t.temperature ! thermalctl name=c device=sim model=ds-2tm06-nf command-interval=5 "
                    "shutter=closed ! fakesink name=out");
  pipeline.play();
  ASSERT_TRUE(eventually([&] { return pipeline.fresh("out").shutter_closed; }));
  gboolean queued = FALSE;
  g_signal_emit_by_name(pipeline.element("c"), "factory-reset", &queued);
  EXPECT_TRUE(eventually([&] { return !pipeline.fresh("out").shutter_closed; }, 5));
}

TEST(Shutter, IsNotClosedByAModuleThatDoesNotAnswer) {
  const ModuleOnPty mute("c256", {.mute = true});
  Pipeline pipeline(cat(kSimWithoutTimeout,
                        "t.temperature ! thermalctl name=c model=c256 startup-timeout=0 timeout=50 device=",
                        mute.path(), " ffc=true ! fakesink name=out"));
  pipeline.play();
  ASSERT_TRUE(eventually([&] { return !mute.requests("AA 05 01 11").empty(); }));
  ASSERT_TRUE(goes_on(pipeline, "out"));
  EXPECT_THAT(pipeline.arrivals("out"), Each(testing::Field(&Pipeline::Arrival::shutter_closed, false)));
}

TEST(Shutter, MarksFramesOfABacklogByTheirTimeOfCapture) {
  const Layout layout = layout_of("c256", Format::Mipi);
  Pipeline pipeline(
      "thermalsrc name=t model=c256 format=mipi timeout=0 source=\"appsrc name=src is-live=true format=time "
      "caps=video/x-raw,format=GRAY8,width=1024,height=192,framerate=25/1\" "
      "t.temperature ! fakesink name=out async=false");
  pipeline.play();
  const auto later = [&](int milliseconds) {
    std::this_thread::sleep_for(Milliseconds(milliseconds));
    return gst_element_get_current_running_time(pipeline.get());
  };
  const GstClockTime before = later(100);
  later(200);
  gst_pad_send_event(pipeline.pad("t", "temperature").get(),
                     new_control_event({Clock::now() + Milliseconds(400)}));
  const GstClockTime during = later(0);
  const GstClockTime after = later(600);
  const std::vector<SensorFrame> frames = random_frames(layout, 3);
  pipeline.push(sim::encode(layout, frames[0], {}), before);
  pipeline.push(sim::encode(layout, frames[1], {}), during);
  pipeline.push(sim::encode(layout, frames[2], {}), after);
  ASSERT_EQ(pipeline.run(), "EOS");
  const auto got = pipeline.arrivals("out");
  ASSERT_EQ(got.size(), 3);
  EXPECT_EQ(std::tuple(got[0].shutter_closed, got[1].shutter_closed, got[2].shutter_closed),
            std::tuple(false, true, false));
  EXPECT_TRUE(words_of(got[1].bytes) == frames[0].temperature);
}

TEST(Fields, KeepTheirOwnChromaAsVideoconvertReadsIt) {
  // One field is cold and the other hot. Ten rows end in half a group of four.
  std::vector<uint16_t> words;
  for (int y = 0; y < 10; ++y) words.insert(words.end(), 64, y % 2 == 0 ? 2800 : 3400);
  const auto colours = [&](const std::string& format) {
    Pipeline pipeline(video_source("GRAY16_LE", 64, 10, cat(kTenthKelvin, ",interlace-mode=interleaved")) +
                      " ! thermalpalette palette=rainbow agc=manual range-min=0 range-max=80 "
                      "isotherms=a,max=10,color=0x400000ff"
                      " ! video/x-raw,format=" +
                      format +
                      " ! videoconvert chroma-mode=none ! video/x-raw,format=RGB ! fakesink name=out");
    pipeline.push(bytes_of(words), 0);
    EXPECT_EQ(pipeline.run(), "EOS");
    return pipeline.arrivals("out").at(0).bytes;
  };
  const Bytes direct = colours("RGB");
  for (const char* format : {"I420", "NV12"}) {
    const Bytes converted = colours(format);
    for (size_t i = 0; i < direct.size(); ++i)
      ASSERT_NEAR(converted.at(i), direct[i], 5) << format << " " << i;
  }
}

}  // namespace
}  // namespace thermal::test
