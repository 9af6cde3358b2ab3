// SPDX-License-Identifier: LGPL-2.1-or-later
// Metadata rows and capture times, from thermalsrc to thermalpalette and the C API.
#include "base/input_file.hpp"
#include "media/capture_time.hpp"
#include "support/small_camera.hpp"

namespace thermal::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

class Rows : public testing::Test {
 protected:
  /// Three frames with a spot at 150 C, from 20,10 to 22,12.
  std::string camera(bool rows = true) const {
    Bytes capture;
    for (unsigned seed = 0; seed < 3; ++seed) append(capture, bytes_of(room_with_spot(150, seed)));
    return cat("thermalsrc name=t location=", folder.write("capture", capture), kSmallCamera,
               "metadata-rows=", rows ? "true" : "false", " t.temperature");
  }

  std::vector<Bytes> frames() const {
    Pipeline pipeline(camera() + " ! fakesink name=out");
    EXPECT_EQ(pipeline.run(), "EOS");
    std::vector<Bytes> all;
    for (const auto& arrival : pipeline.arrivals("out")) all.push_back(arrival.bytes);
    return all;
  }

  /// What a thermalpalette behind this chain shows and says.
  static std::vector<std::string> result(const std::string& chain, const std::string& properties = "",
                                         const std::string& caps = "") {
    Pipeline pipeline(cat(chain, " ! thermalpalette post-messages=true interval=0 overlay=max ",
                          "regions=corner,x=0,y=0,width=4,height=4 ", properties,
                          " ! video/x-raw,format=RGBx", caps, " ! fakesink name=out"));
    EXPECT_EQ(pipeline.run(), "EOS") << chain;
    EXPECT_THAT(pipeline.warnings(), IsEmpty()) << chain;
    EXPECT_EQ(pipeline.count("out"), 3);
    std::vector<std::string> all;
    for (const char* field : {"unit", "mean", "max", "max-x", "max-y", "held"})
      std::ranges::copy(pipeline.fields("thermal-measurement", field), std::back_inserter(all));
    for (const auto& arrival : pipeline.arrivals("out"))
      all.push_back(cat(std::hash<std::string>()({arrival.bytes.begin(), arrival.bytes.end()})));
    return all;
  }

  TemporaryFolder folder;
};

TEST_F(Rows, AreNeitherMeasuredNorShownAlsoInAFlippedOrCroppedPicture) {
  std::vector<std::string> chains = {"", " ! videocrop top=5",
                                     " ! videoconvert ! video/x-raw,format=GRAY16_BE"};
  for (int method = 1; method <= 7; ++method) chains.push_back(cat(" ! videoflip method=", method));
  for (const std::string& chain : chains)
    EXPECT_EQ(result(camera() + chain), result(camera(false) + chain, "temperature-scale=0.01")) << chain;
}

TEST_F(Rows, LeaveThePicturesOwnSizeToDownstream) {
  const std::string caps = ",width=64,height=48";
  EXPECT_EQ(result(camera(), "magnify=2", caps), result(camera(false), "magnify=2", caps));
  EXPECT_EQ(result(camera() + " ! videorate", "magnify=2", caps), result(camera(false), "magnify=2", caps));
  Pipeline without(video_source("GRAY16_LE", 32, 40) +
                   " ! thermalpalette ! video/x-raw,height=24 ! fakesink");
  without.push(Bytes(size_t{2} * 32 * 40, 7));
  EXPECT_THAT(without.run(), HasSubstr("Downstream does not take the 32x40 picture"));
}

TEST_F(Rows, ThatACropHasCutAreMeasuredAsThePictureIs) {
  Pipeline pipeline(camera() +
                    " ! videocrop right=2 ! thermalpalette post-messages=true interval=0 ! fakesink");
  ASSERT_EQ(pipeline.run(), "EOS");
  EXPECT_THAT(pipeline.fields("thermal-measurement", "held"), ElementsAre("false", "false", "false"));
  EXPECT_NEAR(number_of(pipeline.messages("thermal-measurement").at(0), "max"), 150.15, 0.16);
}

TEST_F(Rows, ThatTheTagsPromiseAndAFlippedBitOfTheWidthHidesAreAWarning) {
  const std::string file = folder.path("r.mkv");
  ASSERT_EQ(Pipeline(camera() +
                     " ! avenc_ffvhuff ! capssetter join=false caps=video/x-huffyuv ! matroskamux ! "
                     "filesink location=" +
                     file)
                .run(),
            "EOS");
  Bytes bytes = read_whole_file(file, 1 << 20);
  // Matroska's PixelWidth, of one byte.
  const Bytes element{0xB0, 0x81, 32};
  const auto width = std::search(bytes.begin(), bytes.end(), element.begin(), element.end());
  ASSERT_NE(width, bytes.end());
  width[2] ^= 2;
  Pipeline player(cat("filesrc location=", folder.write("damaged.mkv", bytes),
                      " ! matroskademux ! avdec_huffyuv ! thermalpalette post-messages=true ! fakesink"));
  ASSERT_EQ(player.run(), "EOS");
  EXPECT_THAT(player.warnings(), testing::Contains(HasSubstr("promise frames of 32x40 with metadata rows")));
}

TEST_F(Rows, WinOverCapsButNotOverTheUserAndTellOfDamage) {
  const auto sent = frames();
  Bytes one_wrong_bit = sent.at(1);
  one_wrong_bit.at(101) ^= 0x40;
  for (const auto& [property, celsius] : {std::pair("", 150.15), {"temperature-scale=0.02", 573.45}}) {
    Pipeline pipeline(cat(video_source("GRAY16_LE", 32, 40, kTenthKelvin),
                          " ! thermalpalette post-messages=true interval=0 ", property, " ! fakesink"));
    int frame = 0;
    for (const Bytes& bytes : {sent.at(0), one_wrong_bit, Bytes(sent.at(0).size(), 0x70), sent.at(2)})
      pipeline.push(bytes, 40 * GST_MSECOND * frame++);
    ASSERT_EQ(pipeline.run(), "EOS");
    EXPECT_THAT(pipeline.fields("thermal-measurement", "held"),
                ElementsAre("false", "true", "true", "false"));
    for (const GstStructure* reading : pipeline.messages("thermal-measurement"))
      EXPECT_NEAR(number_of(reading, "max"), celsius, 0.32);
  }
}

TEST_F(Rows, GiveTheCApiDegreesAndNoneForDamageInASampleThatIsUsedAgain) {
  auto sent = frames();
  sent.at(1) = sent.at(0);
  sent.at(1).at(101) ^= 0x40;
  const Owned<GstCaps> caps(gst_caps_from_string("video/x-raw,format=GRAY16_LE,width=32,height=40"));
  g_autoptr(GstSample) sample = gst_sample_new(nullptr, caps.get(), nullptr, nullptr);
  for (const size_t frame : {0, 1, 2}) {
    const Owned<GstBuffer> buffer(gst_buffer_new_memdup(sent.at(frame).data(), sent.at(frame).size()));
    gst_sample_set_buffer(sample, buffer.get());
    double celsius = 0;
    EXPECT_FALSE(gst_thermal_sample_get_celsius(sample, nullptr, 0, 24, &celsius));
    ASSERT_EQ(gst_thermal_sample_get_celsius(sample, nullptr, 21, 11, &celsius), frame != 1);
    EXPECT_NEAR(celsius, frame != 1 ? 150.15 : 0, 0.16);
    EXPECT_EQ(
        gst_thermal_sample_save(sample, nullptr, folder.path(cat(frame, ".csv")).c_str(), nullptr, nullptr),
        frame != 1);
  }
}

TEST_F(Rows, OfOneSampleChangeNothingForAnotherWithTheSameCaps) {
  const Owned<GstCaps> caps(
      gst_caps_from_string("video/x-raw,format=GRAY16_LE,width=32,height=40,temperature-scale=0.01"));
  const auto reads = [&](const Bytes& bytes) {
    const Owned<GstBuffer> buffer(gst_buffer_new_memdup(bytes.data(), bytes.size()));
    g_autoptr(GstSample) sample = gst_sample_new(buffer.get(), caps.get(), nullptr, nullptr);
    double celsius = 0;
    return gst_thermal_sample_get_celsius(sample, nullptr, 0, 0, &celsius) != FALSE;
  };
  const Bytes without(size_t{2} * 32 * 40, 0x70);
  EXPECT_TRUE(reads(without));
  EXPECT_TRUE(reads(frames().at(0)));
  EXPECT_TRUE(reads(without));
}

/// The capture times of the frames that reach the sink called out, in seconds. 0 is none.
std::vector<double> capture_times(Pipeline& pipeline, GstBuffer* input = nullptr) {
  std::vector<double> times;
  const auto keep = [](GstPad* /*pad*/, GstPadProbeInfo* info, gpointer data) {
    const Nanoseconds utc = capture_time_of(gst_pad_probe_info_get_buffer(info)).value_or(Nanoseconds());
    static_cast<std::vector<double>*>(data)->push_back(std::chrono::duration<double>(utc).count());
    return GST_PAD_PROBE_OK;
  };
  gst_pad_add_probe(pipeline.pad("out", "sink").get(), GST_PAD_PROBE_TYPE_BUFFER, keep, &times, nullptr);
  pipeline.play();
  if (input != nullptr) pipeline.push(input);
  EXPECT_EQ(pipeline.run(), "EOS");
  pipeline.stop();
  return times;
}

TEST_F(Rows, CaptureTimeIsTheSystemsForACameraTheInputsOwnIfItHasOneAndNoneForAFile) {
  const double before = static_cast<double>(g_get_real_time()) / 1e6;
  Pipeline live("thermalsrc device=sim num-buffers=2 ! fakesink name=out");
  const auto times = capture_times(live);
  ASSERT_EQ(times.size(), 2);
  EXPECT_GT(times[0], before - 0.1);
  EXPECT_LT(times[1], static_cast<double>(g_get_real_time()) / 1e6);

  Pipeline file(camera() + " ! fakesink name=out");
  EXPECT_THAT(capture_times(file), ElementsAre(0, 0, 0));

  Pipeline stamped(
      cat("thermalsrc name=t source=\"appsrc name=src caps=video/x-raw,format=GRAY16_LE,width=32,",
          "height=24,framerate=9/1\"", kSmallCamera, "t.temperature ! fakesink name=out"));
  const auto words = room_with_spot(30, 0);
  GstBuffer* buffer = gst_buffer_new_memdup(words.data(), 2 * words.size());
  const Owned<GstCaps> ntp(gst_caps_new_empty_simple("timestamp/x-ntp"));
  // RFC 868 gives 2,524,521,600 for the start of 1980, which is 3652 days after that of 1970.
  gst_buffer_add_reference_timestamp_meta(buffer, ntp.get(), 2'524'521'600 * GST_SECOND, GST_CLOCK_TIME_NONE);
  EXPECT_THAT(capture_times(stamped, buffer), ElementsAre(3652 * 86400));
}

}  // namespace
}  // namespace thermal::test
