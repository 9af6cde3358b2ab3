// SPDX-License-Identifier: LGPL-2.1-or-later
// Cameras that send plain words or rows of parameters, and counts that become degrees.
#include <algorithm>
#include <utility>

#include "support/frames.hpp"
#include "support/pipeline.hpp"

namespace thermal::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using Words = std::vector<uint16_t>;

/// thermalsrc behind an element that delivers one frame with these caps, again and again.
class Camera {
 public:
  Camera(ByteView frame, const std::string& format, int width, int height, const std::string& properties,
         const std::string& branch = "t.temperature ! fakesink name=out")
      : pipeline(cat("thermalsrc name=t ", properties, " source=\"filesrc location=",
                     folder.write("frames", repeat(frame, 4)), " ! rawvideoparse format=", format,
                     " width=", width, " height=", height, "\" ", branch)),
        end(pipeline.run()) {}

  [[nodiscard]] Pipeline::Arrival first() const { return pipeline.arrivals("out").at(0); }

  TemporaryFolder folder;
  Pipeline pipeline;
  std::string end;
};

Words slope(int count, uint16_t first) {
  Words words(count);
  for (int i = 0; i < count; ++i) words[i] = first + i / 16;
  return words;
}

Bytes part(ByteView bytes, size_t first, size_t count) {
  return concat({bytes.subspan(first, count)});
}

TEST(Y16, ALeptonsWordsAreWholeAndItsTelemetryIsInTheMeta) {
  REQUIRE_REFERENCE_DATA();
  const Bytes frame = reference("cases/lepton_160x122.gray16le");
  const Camera lepton(frame, "gray16-le", 160, 122, "format=y16 telemetry-bottom=2 temperature-scale=0.01");
  ASSERT_EQ(lepton.end, "EOS");
  EXPECT_EQ(lepton.first().bytes, part(frame, 0, 38400));
  EXPECT_THAT(lepton.first().caps, AllOf(HasSubstr("width=(int)160, height=(int)120"),
                                         HasSubstr("temperature-scale=(double)0.01")));
  EXPECT_EQ(lepton.first().extra, part(frame, 38400, 640));
  EXPECT_THAT(lepton.pipeline.warnings(), IsEmpty());

  Pipeline file(cat("thermalsrc name=t format=y16 width=160 height=120 telemetry-bottom=2 location=",
                    reference_path("cases/lepton_160x122.gray16le"), " t.temperature ! fakesink name=out"));
  ASSERT_EQ(file.run(), "EOS");
  EXPECT_EQ(file.arrivals("out").at(0).bytes, lepton.first().bytes);
}

TEST(Y16, WordsMayBeLabelledYuyvOrBigEndian) {
  const Bytes words = bytes_of(slope(256 * 192, 5000));
  const Bytes top = noise(512, 1);
  const Bytes bottom = noise(2048, 2);
  const Camera t2s(concat({top, words, bottom}), "yuy2", 256, 197,
                   "format=y16 telemetry-top=1 telemetry-bottom=4");
  ASSERT_EQ(t2s.end, "EOS");
  EXPECT_EQ(t2s.first().bytes, words);
  EXPECT_EQ(t2s.first().extra, concat({top, bottom}));

  Bytes swapped = words;
  for (size_t i = 0; i < swapped.size(); i += 2) std::swap(swapped[i], swapped[i + 1]);
  EXPECT_EQ(Camera(swapped, "gray16-be", 256, 192, "format=y16").first().bytes, words);
}

TEST(Y16, AGreyPictureIsNoMeasurementButWordsOfThatValueAre) {
  const Bytes grey = bytes_of(slope(64 * 48, 0x8010));
  EXPECT_THAT(Camera(grey, "yuy2", 64, 48, "format=y16").end, HasSubstr("zoom_absolute"));
  // A Lepton in front of something at 55 C.
  EXPECT_EQ(Camera(grey, "gray16-le", 64, 48, "format=y16").first().bytes, grey);
}

TEST(Y16, ErrorsLeadToIt) {
  const Bytes lepton = bytes_of(slope(160 * 120, 29315));
  EXPECT_THAT(Camera(lepton, "gray16-le", 160, 120, "").end, HasSubstr("set format=y16"));
  EXPECT_THAT(Camera(bytes_of(slope(640 * 512, 20000)), "gray16-le", 640, 512, "").end,
              HasSubstr("set format=y16"));
  EXPECT_THAT(Camera(bytes_of(slope(256 * 196, 5000)), "yuy2", 256, 196, "").end,
              HasSubstr("format=y16 telemetry-bottom=4"));
  EXPECT_THAT(Camera(lepton, "gray16-le", 160, 120, "telemetry-bottom=2").end, HasSubstr("Set format=y16"));
  EXPECT_THAT(Camera(lepton, "gray16-le", 160, 120, "format=y16 telemetry-top=64 telemetry-bottom=64").end,
              HasSubstr("leaves no picture"));
  EXPECT_THAT(Camera(lepton, "gray16-le", 160, 120, "model=f640 format=bt1120 telemetry-top=1").end,
              HasSubstr("this format has none"));
  const TemporaryFolder folder;
  EXPECT_THAT(Pipeline(cat("thermalsrc name=t format=y16 location=", folder.write("raw", lepton),
                           " t.temperature ! fakesink"))
                  .run(),
              HasSubstr("Set width and height"));
}

TEST(Lvcmos, WarnsWhenTheBitsThatItCutsLookLikeData) {
  const auto warnings = [](const Words& words) {
    return Camera(bytes_of(words), "gray16-le", 160, 120, "format=lvcmos width=160 height=120")
        .pipeline.warnings();
  };
  EXPECT_THAT(warnings(slope(160 * 120, 29315)), ElementsAre(HasSubstr("format=y16")));
  EXPECT_THAT(warnings(slope(160 * 120, 16000)), ElementsAre(HasSubstr("format=y16")));
  // Pins that are low, high, or floating.
  EXPECT_THAT(warnings(slope(160 * 120, 8000)), IsEmpty());
  EXPECT_THAT(warnings(slope(160 * 120, 8000 | 0xC000)), IsEmpty());
  Words floating = slope(160 * 120, 8000);
  const Bytes pins = noise(floating.size(), 3);
  for (size_t i = 0; i < floating.size(); ++i) floating[i] |= pins[i] << 14;
  EXPECT_THAT(warnings(floating), IsEmpty());
}

TEST(P2, ReadsAsItsCameraShowedButOnlyByName) {
  REQUIRE_REFERENCE_DATA();
  const Bytes frame = reference("cases/p2_256x386.bin");
  const Camera p2(frame, "yuy2", 256, 386, "model=p2",
                  "t.image ! fakesink name=out t.temperature ! thermalpalette post-messages=true ! fakesink");
  ASSERT_EQ(p2.end, "EOS");
  const GstStructure* reading = p2.pipeline.messages("thermal-measurement").at(0);
  EXPECT_NEAR(number_of(reading, "min"), 30.23, 0.01);
  EXPECT_NEAR(number_of(reading, "max"), 32.91, 0.01);
  EXPECT_EQ(p2.first().bytes, part(frame, 0, 98304));
  EXPECT_EQ(p2.first().extra, part(frame, 98304, 1024));

  for (const char* properties : {"", "format=stacked", "format=stacked width=256 height=192"}) {
    EXPECT_THAT(Camera(frame, "yuy2", 256, 386, properties).end,
                AllOf(HasSubstr("model=p2"), HasSubstr("UTi260B")))
        << properties;
  }
  // Its lookalike gets no calibration that it was not given.
  const Camera other(frame, "yuy2", 256, 386, "format=stacked width=256 height=192 telemetry-bottom=2");
  EXPECT_EQ(other.first().bytes, part(frame, 98304, 98304));
  EXPECT_EQ(other.first().calibration.scale, 0);
}

TEST(Telemetry, AWholeLineOfItLiesAboveBothParts) {
  const Layout layout = layout_of("c256", Format::Mipi);
  const SensorFrame frame = random_frame(layout, 1);
  const Bytes line = noise(1024, 2);
  StreamSettings settings = settings_for("c256", Format::Mipi);
  settings.telemetry_top = 1;
  const Collector got = decode(concat({line, sim::encode(layout, frame, {})}), settings);
  EXPECT_THAT(got.frames, ElementsAre(frame));
  EXPECT_EQ(got.extra, part(line, 512, 512));
}

TEST(Telemetry, ItPartsTheHalvesOfAStackedFrameWhetherThatComesWholeOrByRows) {
  const Layout layout = layout_of("tiny1", Format::Stacked);
  const SensorFrame frame = random_frame(layout, 1);
  const Bytes halves = sim::encode(layout, frame, {});
  const Bytes rows = noise(1536, 2);
  Bytes wire = concat({part(halves, 0, 98304), rows, part(halves, 98304, 98304)});
  StreamSettings settings = settings_for("tiny1", Format::Stacked);
  settings.telemetry_top = 3;
  // Swapped bytes are restored row by row.
  for (const bool swapped : {false, true}) {
    settings.byte_swap = swapped;
    for (size_t i = 0; swapped && i < wire.size(); i += 2) std::swap(wire[i], wire[i + 1]);
    const Collector got = decode(concat({wire, wire}), settings);
    EXPECT_THAT(got.frames, ElementsAre(frame, frame)) << swapped;
    EXPECT_THAT(got.repeated, ElementsAre(false, true)) << swapped;
    EXPECT_EQ(got.extra, rows) << swapped;
  }
}

TEST(Adv7280, Its507RowsAreOneProgressivePicture) {
  const Bytes frame = noise(size_t{1440} * 507, 1);
  const Camera camera(frame, "uyvy", 720, 507, "model=hm-tm5x", "t.image ! fakesink name=out");
  ASSERT_EQ(camera.end, "EOS");
  EXPECT_EQ(camera.first().bytes, frame);
  EXPECT_THAT(camera.first().caps, AllOf(HasSubstr("height=(int)507"), HasSubstr("progressive")));
}

TEST(CalibrationPoints, CountsRaiseAlarmsInDegreesAndARecordingKeepsThem) {
  REQUIRE_REFERENCE_DATA();
  const TemporaryFolder folder;
  // By the camera's own constants, these counts are 2.97 and 35.39 C, and the frame runs from 16.91 to 33.68.
  const std::string watch = "thermalpalette post-messages=true regions=frame,above=33 ! fakesink";
  const Camera camera(
      reference("frames/office_floor_320x240.gray16le"), "gray16-le", 320, 240,
      "format=y16 calibration-points=14686=2.97,20688=35.39",
      cat("t.temperature ! tee name=w ! queue ! ", watch,
          " w. ! queue ! avenc_ffv1 ! matroskamux ! filesink location=", folder.path("r.mkv")));
  ASSERT_EQ(camera.end, "EOS");
  Pipeline playback(
      cat("filesrc location=", folder.path("r.mkv"), " ! matroskademux ! avdec_ffv1 ! ", watch));
  ASSERT_EQ(playback.run(), "EOS");
  for (const Pipeline* pipeline : {&camera.pipeline, &std::as_const(playback)}) {
    const GstStructure* reading = pipeline->messages("thermal-measurement").at(0);
    EXPECT_NEAR(number_of(reading, "min"), 16.91, 0.1);
    EXPECT_NEAR(number_of(reading, "max"), 33.68, 0.1);
    EXPECT_EQ(pipeline->fields("thermal-alarm", "too-hot").at(0), "true");
  }
}

TEST(CalibrationPoints, WrongOnesStopTheStart) {
  const auto end_of = [](const char* properties) {
    return Pipeline(
               cat("thermalsrc name=t device=sim num-buffers=1 ", properties, " t.temperature ! fakesink"))
        .run();
  };
  EXPECT_THAT(end_of("model=ds-2tm06-lf calibration-points=5000=20"), HasSubstr("two or more"));
  EXPECT_THAT(end_of("model=c256 calibration-points=2900=20,3300=60"), HasSubstr("calibrated already"));
  EXPECT_EQ(end_of("model=ds-2tm06-lf calibration-points=4657=20,7657=80"), "EOS");
}

TEST(TwoRange, ReplacesTheModelsScale) {
  const Layout layout = layout_of("c256", Format::Mipi);
  SensorFrame frame = random_frame(layout, 1);
  std::ranges::fill(frame.temperature, 1946);
  frame.temperature.back() = 7773;
  const Camera camera(sim::encode(layout, frame, {}), "gray8", 1024, 192,
                      "model=c256 temperature-encoding=two-range");
  ASSERT_EQ(camera.end, "EOS");
  // 298.2 K
  EXPECT_THAT(words_of(camera.first().bytes), testing::Each(19085));
  EXPECT_EQ(camera.first().calibration.scale, 1.0 / 64);
  EXPECT_THAT(camera.pipeline.warnings(), IsEmpty());
}

}  // namespace
}  // namespace thermal::test
