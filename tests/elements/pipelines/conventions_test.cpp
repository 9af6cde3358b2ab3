// SPDX-License-Identifier: LGPL-2.1-or-later
// What GStreamer users expect of any plugin: logs, presets and queries.
#include "support/frames.hpp"
#include "support/log_lines.hpp"
#include "support/pipeline.hpp"

namespace thermal::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

std::string log_of(const char* category, GstDebugLevel level, const std::string& description) {
  const LogLines log(category, level);
  Pipeline(description).run();
  return log.text();
}

TEST(Queries, ASerialisedOneMayReachThermalpaletteBeforeItsStartAndAfterItsStop) {
  Pipeline pipeline("videotestsrc num-buffers=1 ! thermalpalette name=p ! fakesink");
  const Owned<GstCaps> caps(gst_caps_from_string("video/x-raw,format=GRAY8,width=8,height=8"));
  for (int run = 0; run < 2; ++run) {
    gst_pad_query(pipeline.pad("p", "sink").get(),
                  Owned<GstQuery>(gst_query_new_allocation(caps.get(), TRUE)).get());
    pipeline.forget();
    EXPECT_EQ(pipeline.run(), "EOS");
    pipeline.stop();
  }
}

TEST(Logs, ThermalsrcSaysWhichCapsPoolAndFlowAndWhyAFrameWent) {
  const TemporaryFolder folder;
  const Layout layout = layout_of("c256");
  Bytes capture = encode_all(layout, random_frames(layout, 5));
  capture.erase(capture.begin() + static_cast<ptrdiff_t>(capture.size() / 2));
  EXPECT_THAT(
      log_of("thermalsrc", GST_LEVEL_INFO,
             "thermalsrc location=" + folder.write("capture", capture) + " ! fakesink"),
      AllOf(HasSubstr("Caps: video/x-raw, format=(string)UYVY"), HasSubstr("Using our own pool"),
            HasSubstr("Downstream returns not-linked"), HasSubstr("Dropped 1 on both pads: a line was short"),
            HasSubstr("state=(string)locked")));
}

TEST(Logs, ThermalctlShowsTheBytesOnThePort) {
  // Brightness 100 and its acknowledgement, as the HM-TM5X's guide prints them.
  EXPECT_THAT(
      log_of("thermalctl", GST_LEVEL_DEBUG,
             "fakesrc num-buffers=1 ! thermalctl device=sim model=hm-tm5x brightness=100 ! fakesink"),
      AllOf(HasSubstr("Sent F0 05 36 78 02 00 64 14 FF"), HasSubstr("Received F0 05 36 78 02 03 01 B4 FF")));
}

TEST(Logs, TheCommonCategoryStillHasWhatElementsReport) {
  const std::string line =
      "thermalsrc name=t device=sim num-buffers=1 t.temperature ! thermalpalette regions=frame,above=50 ! "
      "fakesink";
  EXPECT_THAT(log_of("thermalpalette", GST_LEVEL_INFO, line),
              AllOf(HasSubstr("Calibration: temperature-scale:0.1"), HasSubstr("thermal-alarm"),
                    Not(HasSubstr("locked"))));
  EXPECT_THAT(log_of("thermal", GST_LEVEL_INFO, line),
              AllOf(HasSubstr("locked"), HasSubstr("thermal-alarm")));
  EXPECT_THAT(log_of("thermal", GST_LEVEL_INFO, "thermalsrc location=/nowhere ! fakesink"),
              HasSubstr("Check the path"));
}

TEST(Presets, BringEverySettingBackAlsoThoseThatWereUnset) {
  Pipeline saved(
      "videotestsrc ! thermalpalette name=p palette=rainbow agc=manual range-max=40.5 overlay=scale+max "
      "isotherms=\"hot, min=60\" ! fakesink");
  ASSERT_TRUE(gst_preset_save_preset(GST_PRESET(saved.element("p")), "Switchgear"));
  Pipeline loaded(
      "thermalsrc name=t device=sim t.temperature ! thermalpalette name=p range-min=5 regions=frame,above=1 "
      "! fakesink name=out");
  loaded.play();
  ASSERT_TRUE(loaded.await("out", 1));
  GstPreset* preset = GST_PRESET(loaded.element("p"));
  EXPECT_FALSE(gst_preset_load_preset(preset, "Unknown"));
  EXPECT_EQ(loaded.property("p", "regions"), "frame,above=1");
  ASSERT_TRUE(gst_preset_load_preset(preset, "Switchgear"));
  g_auto(GStrv) names = gst_preset_get_property_names(preset);
  EXPECT_GT(g_strv_length(names), 15);
  EXPECT_EQ(loaded.property("p", "isotherms"), "hot, min=60");
  EXPECT_EQ(loaded.property("p", "regions"), "");
  for (gchar** name = names; *name != nullptr; ++name) {
    EXPECT_EQ(loaded.property("p", *name), saved.property("p", *name)) << *name;
  }
  EXPECT_THAT(loaded.fresh("out").regions, testing::IsEmpty());
  EXPECT_THAT(loaded.warnings(), testing::IsEmpty());
  EXPECT_TRUE(gst_preset_delete_preset(preset, "Switchgear"));
}

/// In milliseconds, once the source has read ahead; or -1.
int64_t duration_of(const std::string& properties, uint64_t frames_ahead = 2) {
  Pipeline pipeline("thermalsrc name=t " + properties + " ! fakesink");
  gst_element_set_state(pipeline.get(),
                        properties.starts_with("device") ? GST_STATE_PLAYING : GST_STATE_PAUSED);
  EXPECT_TRUE(eventually([&] { return pipeline.stat("frames") >= frames_ahead; }));
  gint64 duration = 0;
  return gst_element_query_duration(pipeline.get(), GST_FORMAT_TIME, &duration) ? duration / GST_MSECOND : -1;
}

TEST(Duration, IsKnownForACaptureOfKnownLength) {
  const TemporaryFolder folder;
  const Layout layout = layout_of("c256");
  const std::vector<SensorFrame> frames = random_frames(layout, 1);
  const std::string coded = "location=" + folder.write("coded", repeat(encode_all(layout, frames), 50));
  const std::string plain = "model=c256 sync=external location=" +
                            folder.write("plain", repeat(sim::encode(layout, frames[0], {}), 30));
  EXPECT_EQ(duration_of(coded), 2000);
  EXPECT_EQ(duration_of(plain), 1200);
  EXPECT_EQ(duration_of(plain + " framerate=10/1 num-buffers=20"), 2000);
  EXPECT_EQ(duration_of(plain + " loop=true num-buffers=100"), 4000);
  EXPECT_EQ(duration_of(plain + " loop=true"), -1);
  EXPECT_EQ(duration_of("device=sim"), -1);
}

TEST(Duration, OfIndependentCapturesIsThatOfTheirWholeFrames) {
  REQUIRE_REFERENCE_DATA();
  EXPECT_EQ(duration_of("location=" + reference_path("streams/c256_cds3.bin")), 120);
  EXPECT_EQ(duration_of("location=" + reference_path("bt656/pal625_bars.656")), 80);
}

}  // namespace
}  // namespace thermal::test
