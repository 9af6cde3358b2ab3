// SPDX-License-Identifier: LGPL-2.1-or-later
// A Lepton's and a Boson's telemetry, in frames that are made here from the published places of the words.
#include "support/pipeline.hpp"

namespace thermal::test {
namespace {

using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Pointwise;

/// All words are `word`, but for a last one that changes from frame to frame.
Bytes noisy_picture(size_t count, uint16_t word) {
  static uint16_t frames = 0;
  std::vector<uint16_t> words(count, word);
  words.back() += 2 + 2 * (++frames % 8);
  return bytes_of(words);
}

Bytes lepton_frame(uint16_t word, uint16_t fine_step, uint16_t ffc_state = 3, uint16_t tlinear = 1,
                   uint16_t revision = 14) {
  std::vector<uint16_t> telemetry(320);
  telemetry[0] = revision;
  telemetry[3] = ffc_state << 4;
  telemetry[208] = tlinear;
  telemetry[209] = fine_step;
  return concat({noisy_picture(size_t{160} * 120, word), bytes_of(telemetry)});
}

Bytes boson_frame(uint16_t word, uint16_t gain, uint16_t ffc_state = 3, bool is_on_top = false) {
  std::vector<uint16_t> telemetry(640);
  telemetry[38] = gain << 2 | ffc_state;
  std::ranges::copy(std::array{0x5A5A, 0xA55A, 0xA5A5}, &telemetry[89]);
  const Bytes picture = noisy_picture(size_t{320} * 256, word);
  return is_on_top ? concat({bytes_of(telemetry), picture}) : concat({picture, bytes_of(telemetry)});
}

/// thermalsrc on a capture of these frames, which has been played to its end.
struct Played {
  Played(const std::string& properties, std::initializer_list<ByteView> frames)
      : pipeline(cat("thermalsrc name=t location=", folder.write("frames", concat(frames)), " ", properties,
                     " t.temperature ! fakesink name=out")),
        end(pipeline.run()) {}

  /// Of each frame's first pixel. Counts give 0.
  [[nodiscard]] std::vector<double> kelvin() const {
    std::vector<double> all;
    for (const auto& frame : pipeline.arrivals("out"))
      all.push_back(words_of(frame.bytes).front() * frame.calibration.scale);
    return all;
  }

  [[nodiscard]] std::string shutter() const {
    std::string all;
    for (const auto& frame : pipeline.arrivals("out")) all += frame.shutter_closed ? 'x' : '-';
    return all;
  }

  TemporaryFolder folder;
  Pipeline pipeline;
  std::string end;
};

auto are_kelvin(const std::vector<double>& values) {
  return Pointwise(DoubleNear(1e-6), values);
}

TEST(Telemetry, ALeptonKeepsItsDegreesAndOneUnitWhenItsStepChanges) {
  for (const char* properties :
       {"model=lepton", "model=lepton temperature-scale=0.01", "model=lepton temperature-scale=0.1"}) {
    const Played played(properties, {lepton_frame(29310, 1), lepton_frame(65000, 1), lepton_frame(7200, 0),
                                     lepton_frame(29310, 1)});
    EXPECT_THAT(played.kelvin(), are_kelvin({293.1, 650, 720, 293.1})) << properties;
    EXPECT_EQ(played.pipeline.arrivals("out").at(2).caps, played.pipeline.arrivals("out").at(0).caps);
    EXPECT_THAT(played.pipeline.warnings(), IsEmpty());
  }
}

TEST(Telemetry, ALeptonsCountsAreNeverDegrees) {
  const Bytes counts = lepton_frame(8000, 1, 3, 0);
  for (const auto& [properties, kelvin] : {std::pair<const char*, std::vector<double>>("", {0, 293.1, 294}),
                                           {"temperature-scale=0.01", {293.1, 294}}}) {
    const Played played(cat("model=lepton ", properties),
                        {counts, lepton_frame(29310, 1), counts, lepton_frame(29400, 1)});
    EXPECT_THAT(played.kelvin(), are_kelvin(kelvin));
    EXPECT_THAT(played.pipeline.warnings(), testing::Contains(HasSubstr("sends counts")));
  }
}

TEST(Telemetry, AScaleNamesEitherStepAndMayCorrectIt) {
  EXPECT_THAT(
      Played("model=boson temperature-scale=0.02", {boson_frame(15000, 1), boson_frame(30000, 0)}).kelvin(),
      are_kelvin({300, 300}));
  EXPECT_THAT(Played("model=lepton temperature-scale=0.0102", {lepton_frame(30000, 1), lepton_frame(3000, 0)})
                  .kelvin(),
              are_kelvin({306, 306}));
  EXPECT_THAT(Played("model=boson temperature-scale=0.04", {boson_frame(15000, 1)}).end,
              HasSubstr("is no step of this camera"));
}

TEST(Telemetry, CalibrationPointsHoldForOneGainOfABoson) {
  const Played played(
      "model=boson calibration-points=20000=10,24000=50",
      {boson_frame(20000, 0), boson_frame(16000, 1), boson_frame(16000, 2), boson_frame(24000, 0)});
  EXPECT_THAT(played.kelvin(), Pointwise(DoubleNear(0.02), {283.15, 323.15}));
  EXPECT_THAT(played.pipeline.warnings(),
              ElementsAre(HasSubstr("has changed its gain"), HasSubstr("automatic gain")));
}

TEST(Telemetry, ABosonWithoutItsMarkerIsNoMeasurement) {
  EXPECT_THAT(Played("model=boson temperature-scale=0.01", {noisy_picture(size_t{320} * 258, 29310)}).end,
              HasSubstr("have no telemetry"));
}

TEST(Telemetry, ALeptonWithoutItHasCountsUntilTheUserGivesAScale) {
  const Bytes frame = noisy_picture(size_t{160} * 120, 29310);
  const Played plain("model=lepton", {frame});
  EXPECT_THAT(plain.kelvin(), are_kelvin({0}));
  EXPECT_THAT(plain.pipeline.warnings(), ElementsAre(HasSubstr("--temperature-scale 0.01")));
  const Played scaled("model=lepton temperature-scale=0.01", {frame});
  EXPECT_THAT(scaled.kelvin(), are_kelvin({293.1}));
  EXPECT_THAT(scaled.pipeline.warnings(), ElementsAre(HasSubstr("no telemetry")));
}

TEST(Telemetry, TheCamerasOwnFfcIsAClosedShutter) {
  const Played lepton("model=lepton",
                      {lepton_frame(29310, 1, 1), lepton_frame(31000, 1, 2), lepton_frame(29400, 1)});
  const Played boson("model=boson temperature-scale=0.01",
                     {boson_frame(29310, 0, 1), boson_frame(31000, 0, 2), boson_frame(29400, 0)});
  const Played revision8("model=lepton", {lepton_frame(29310, 1, 2, 1, 8), lepton_frame(31000, 1, 1, 1, 8),
                                          lepton_frame(29400, 1, 2, 1, 8)});
  for (const Played* played : {&lepton, &boson, &revision8}) {
    EXPECT_EQ(played->shutter(), "-x-");
    EXPECT_THAT(played->kelvin(), are_kelvin({293.1, 293.1, 294}));
  }
}

TEST(Telemetry, ALeptonThatPausesForItsFfcIsNotLost) {
  const auto lepton = [](const char* control, uint16_t ffc_state) {
    auto pipeline = std::make_unique<Pipeline>(cat(
        "thermalsrc name=t model=lepton timeout=300 source=\"appsrc name=src is-live=true\" t.temperature ",
        control, " ! fakesink name=out"));
    pipeline->play();
    EXPECT_TRUE(eventually(
        [&] { return pipeline->push(lepton_frame(29310, 1, ffc_state)), pipeline->count("out") > 0; }));
    return pipeline;
  };
  const auto announced = lepton("", 1);
  const auto commanded = lepton("! thermalctl name=c device=sim:lepton-ffc model=micro3", 3);
  gboolean is_queued = FALSE;
  g_signal_emit_by_name(commanded->element("c"), "ffc", &is_queued);
  ASSERT_TRUE(eventually([&] {
    return commanded->push(lepton_frame(29310, 1)), !commanded->messages("thermal-control").empty();
  }));
  const auto unplugged = lepton("", 3);
  const auto is_lost = [](const Pipeline& pipeline, const char* after) {
    return eventually([&] { return join(pipeline.warnings()).find(after) != std::string::npos; });
  };
  EXPECT_TRUE(is_lost(*unplugged, "No frame for 300 ms"));
  EXPECT_THAT(commanded->warnings(), IsEmpty());
  // No FFC takes as long as that.
  EXPECT_TRUE(is_lost(*announced, "No frame for 5000 ms"));
}

TEST(Lepton, OfThe2SeriesSends27FramesASecondThoughItDeclares9) {
  Pipeline pipeline(
      "thermalsrc name=t model=lepton source=\"appsrc name=src "
      "caps=video/x-raw,format=GRAY16_LE,width=80,height=60,framerate=9/1\" t.temperature ! "
      "thermalpalette post-messages=true interval=0 ! fakesink name=out");
  pipeline.play();
  for (int picture = 0; picture < 9; ++picture) {
    const Bytes frame = noisy_picture(size_t{80} * 60, 8000);
    for (int copy = 0; copy < 3; ++copy) pipeline.push(frame);
  }
  ASSERT_EQ(pipeline.run(), "EOS");
  const Pipeline::Arrival last = pipeline.arrivals("out").back();
  EXPECT_EQ(last.pts + last.duration, GST_SECOND);
  EXPECT_THAT(pipeline.fields("thermal-measurement", "held"), testing::Each("false"));
}

TEST(Lepton, OrBosonGetsWordsFromASourceThatOffersAPictureFirst) {
  for (const auto& [model, offer] : {std::pair("lepton", "format={UYVY,GRAY16_LE},width=160,height=120"),
                                     {"boson", "format={I420,GRAY16_LE},width=320,height=256"}}) {
    Pipeline pipeline(cat("thermalsrc name=t num-buffers=1 model=", model,
                          " source=\"videotestsrc ! capsfilter name=offer caps=video/x-raw,", offer,
                          "\" t.temperature ! fakesink name=out"));
    ASSERT_EQ(pipeline.run(), "EOS");
    const Owned<GstCaps> caps(gst_pad_get_current_caps(pipeline.pad("offer", "src").get()));
    EXPECT_STREQ(gst_structure_get_string(gst_caps_get_structure(caps.get(), 0), "format"), "GRAY16_LE");
  }
}

TEST(Lepton, OnAPipeGivesItsFirstFrameWithoutWaitingForSyncCodes) {
  Pipeline pipeline(
      "thermalsrc name=t format=y16 width=80 height=60 source=\"appsrc name=src is-live=true\" "
      "t.temperature ! fakesink name=out");
  pipeline.play();
  const Bytes frame = noisy_picture(size_t{80} * 60, 8000);
  pipeline.push(ByteView(frame).first(4096));
  pipeline.push(ByteView(frame).subspan(4096));
  EXPECT_TRUE(pipeline.await("out", 1));
}

TEST(Telemetry, ABosonFollowsItsGainWithTheRowsAboveOrBelow) {
  for (const bool is_on_top : {false, true}) {
    const Played played("model=boson temperature-scale=0.01",
                        {boson_frame(29310, 0, 3, is_on_top), boson_frame(36000, 1, 3, is_on_top),
                         boson_frame(30000, 0, 3, is_on_top)});
    EXPECT_THAT(played.kelvin(), are_kelvin({293.1, 720, 300}));
    EXPECT_THAT(played.pipeline.arrivals("out").at(0).caps, HasSubstr("width=(int)320, height=(int)256"));
  }
}

TEST(Telemetry, ABosonHasCountsUntilTheUserGivesAScale) {
  const Played played("model=boson", {boson_frame(22000, 2), boson_frame(22000, 2)});
  EXPECT_THAT(played.kelvin(), are_kelvin({0, 0}));
  EXPECT_EQ(words_of(played.pipeline.arrivals("out").at(0).bytes).front(), 22000);
}

TEST(Telemetry, ABosonUnderAutomaticGainIsNoMeasurement) {
  const Played played("model=boson temperature-scale=0.01", {boson_frame(29310, 2), boson_frame(29310, 2)});
  EXPECT_EQ(played.pipeline.count("out"), 0);
  EXPECT_THAT(played.end, HasSubstr("gain=high"));
}

TEST(LargePicture, ANewerTc001HasItsTemperaturesFirst) {
  REQUIRE_REFERENCE_DATA();
  const Bytes one = reference("cases/topdon_512x484.yuyv");
  // With its last frame cut short, the file's length tells nothing.
  const Played played("model=tiny1", {one, ByteView(one).first(1000)});
  ASSERT_EQ(played.end, "EOS");
  EXPECT_EQ(Played("model=tiny1 width=512 height=484", {one}).kelvin(), played.kelvin());
  const Pipeline::Arrival frame = played.pipeline.arrivals("out").at(0);
  const auto [coldest, hottest] = std::ranges::minmax(words_of(frame.bytes));
  EXPECT_NEAR(coldest * frame.calibration.scale - 273.15, 19.85, 0.01);
  EXPECT_NEAR(hottest * frame.calibration.scale - 273.15, 35.03, 0.01);
}

}  // namespace
}  // namespace thermal::test
