// SPDX-License-Identifier: LGPL-2.1-or-later
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <thread>
#include <tuple>

#include "support/control_lines.hpp"
#include "support/module_on_pty.hpp"

namespace thermal::test {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::Each;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

TEST(Control, AOneShotSendsWhatWasSetAndNothingElse) {
  const ModuleOnPty module("hm-tm5x");
  Pipeline pipeline(
      one_shot(module.path(), "model=hm-tm5x ffc=true brightness=70 palette=rainbow mirror=horizontal"));
  ASSERT_EQ(pipeline.run(), "EOS");
  pipeline.stop();
  std::vector<std::string> writes = module.requests();
  std::erase_if(writes, [](const std::string& frame) {
    return hex(frame).at(5) == 1 || frame.starts_with("F0 05 36 7C 14");
  });
  EXPECT_THAT(writes, ElementsAre("F0 05 36 78 02 00 46 F6 FF", "F0 05 36 78 20 00 03 D1 FF",
                                  "F0 05 36 70 11 00 02 B9 FF", "F0 05 36 7C 02 00 00 B4 FF"));
  EXPECT_THAT(pipeline.fields("thermal-control", "status"),
              ElementsAre("confirmed", "confirmed", "confirmed", "acknowledged"));
  EXPECT_THAT(pipeline.warnings(), IsEmpty());

  pipeline.forget();
  ASSERT_EQ(pipeline.run(), "EOS");
  EXPECT_THAT(pipeline.fields("thermal-control", "setting"), ElementsAre("brightness", "palette", "mirror"));
}

TEST(Control, ABadSettingAtTheStartIsAnErrorAndNothingIsSent) {
  const ModuleOnPty module("hm-tm5x");
  const auto refusal = [&](const std::string& properties) {
    return Pipeline(one_shot(module.path(), "contrast=5 " + properties)).run();
  };
  EXPECT_THAT(refusal("model=hm-tm5x brightness=101"), HasSubstr("takes 0..100, not '101'"));
  EXPECT_THAT(refusal("model=hm-tm5x zoom=2"),
              AllOf(HasSubstr("no setting 'zoom'"), HasSubstr("brightness, contrast")));
  EXPECT_THAT(refusal("model=f640 ffc-mode=timer"), HasSubstr("off, auto"));
  EXPECT_THAT(refusal(""), HasSubstr("Set model to one of: c256"));
  EXPECT_THAT(refusal("model=p2"), HasSubstr("no known commands"));
  EXPECT_THAT(refusal("model=tiny1"), HasSubstr("takes its commands over USB"));
  EXPECT_THAT(Pipeline(one_shot(module.path() + "x", "model=f640")).run(), HasSubstr("does not exist"));
  EXPECT_THAT(module.requests(), IsEmpty());
}

TEST(Control, AFailedCommandWarnsAndMakesEosAnError) {
  for (const auto& [faults, status, advice] : {std::tuple(sim::Faults{.mute = true}, "timeout", "TX and RX"),
                                               {{.refusing = true}, "refused", "out of its range"},
                                               {{.stubborn = true}, "mismatch", "reports 50"}}) {
    const ModuleOnPty module("hm-tm5x", faults);
    Pipeline pipeline(one_shot(module.path(), "model=hm-tm5x brightness=70 timeout=100 startup-timeout=100"));
    EXPECT_THAT(pipeline.run(), HasSubstr(advice));
    EXPECT_THAT(pipeline.fields("thermal-control", "status"), ElementsAre(status));
    EXPECT_THAT(pipeline.warnings(), Contains(HasSubstr("brightness=70")));
  }
}

TEST(Control, AThousandChangesEndAtTheLastValueAndKeepTheGap) {
  const ModuleOnPty module("hm-tm5x", {.fragile = true});
  Pipeline pipeline(running(module.path(), "model=hm-tm5x command-interval=100"));
  pipeline.play();
  for (int i = 1; i <= 1000; ++i) {
    g_object_set(pipeline.element("c"), "brightness", i == 1000 ? 99 : i % 90, nullptr);
    std::this_thread::sleep_for(Milliseconds(1));
  }
  ASSERT_TRUE(eventually([&] { return pipeline.property("c", "brightness") == "99"; }));
  EXPECT_EQ(module.value("brightness"), "99");
  EXPECT_GE(module.shortest_gap(), Milliseconds(100));
  EXPECT_THAT(pipeline.warnings(), IsEmpty());
}

TEST(Control, PropertiesShowWhatTheModuleHasAndNotify) {
  const ModuleOnPty module("f384");
  Pipeline pipeline(running(module.path(), "model=f384 palette=red-hot"));
  std::atomic<int> notified = 0;
  g_signal_connect_swapped(pipeline.element("c"), "notify::contrast",
                           G_CALLBACK(+[](std::atomic<int>* count) { ++*count; }), &notified);
  pipeline.play();
  ASSERT_TRUE(eventually([&] { return pipeline.property("c", "air-temperature") == "25"; }));
  EXPECT_EQ(pipeline.property("c", "connected"), "true");
  EXPECT_EQ(pipeline.property("c", "palette"), "red-hot");
  EXPECT_EQ(module.value("palette"), "warning-red");
  EXPECT_THAT(pipeline.property("c", "info"),
              AllOf(HasSubstr("serial-number=(string)SIMULATED"), HasSubstr("width=(int)384"),
                    HasSubstr("core-temperature=(double)45.5")));

  pipeline.set("c", "contrast", "101");
  EXPECT_THAT(pipeline.warnings(), ElementsAre(HasSubstr("0..100")));
  EXPECT_EQ(pipeline.property("c", "contrast"), "50");
  pipeline.set("c", "contrast", "20");
  ASSERT_TRUE(await_statuses(pipeline, 2));
  EXPECT_EQ(pipeline.property("c", "contrast"), "20");
  EXPECT_EQ(notified, 2);
  pipeline.stop();
}

TEST(Control, ActionsAreSignalsAndMotorsStopOnShutdown) {
  const ModuleOnPty module("ds-2tm06-lf");
  Pipeline pipeline(running(module.path(), "model=ds-2tm06-lf"));
  pipeline.play();
  EXPECT_TRUE(emit(pipeline, "save-settings") && emit(pipeline, "menu", "plus") &&
              emit(pipeline, "change-baud-rate", 9600) &&
              emit(pipeline, "send-raw", "f0 05 36 78 02 01 00 b1 ff") && emit(pipeline, "focus", "near") &&
              emit(pipeline, "lens-zoom", "tele"));
  EXPECT_FALSE(emit(pipeline, "vignetting-correction"));
  EXPECT_FALSE(emit(pipeline, "cursor", "sideways"));
  EXPECT_FALSE(emit(pipeline, "send-raw", "xyz"));
  ASSERT_TRUE(await_statuses(pipeline, 6));
  EXPECT_EQ(pipeline.fields("thermal-control", "value").at(3), "F0 05 36 78 02 03 32 E5 FF");
  pipeline.stop();
  EXPECT_TRUE(eventually([&] {
    return module.requests("F0 05 36 FD 01 00 02").size() == 1 &&
           module.requests("F0 05 36 FD 10 00 02").size() == 1;
  }));
}

TEST(Control, GreyScaleAlarmsArePolledWhileDetectionIsOn) {
  const ModuleOnPty module("ds-2tm06-lf");
  Pipeline pipeline(running(module.path(), "model=ds-2tm06-lf grey-detection=true"));
  pipeline.play();
  ASSERT_TRUE(eventually([&] { return pipeline.messages("thermal-module-alarm").size() >= 2; }));
  EXPECT_THAT(Owned<gchar>(gst_structure_to_string(pipeline.messages("thermal-module-alarm")[0])).get(),
              HasSubstr("value=(int)7900, x=(int)537, y=(int)347, left=(int)507, top=(int)315, "
                        "width=(int)61, height=(int)65"));
  pipeline.set("c", "grey-detection", "false");
  ASSERT_TRUE(
      eventually([&] { return pipeline.fields("thermal-module-alarm", "active").back() == "false"; }));
  const size_t polls = module.requests("F0 05 36 78 27").size();
  std::this_thread::sleep_for(Milliseconds(700));
  EXPECT_EQ(module.requests("F0 05 36 78 27").size(), polls);
}

TEST(Control, UnaskedAlarmsBecomeMessages) {
  const ModuleOnPty module("f640", {.alarms = true});
  Pipeline pipeline(running(module.path(), "model=f640"));
  pipeline.play();
  ASSERT_TRUE(eventually([&] { return pipeline.messages("thermal-module-alarm").size() >= 2; }));
  EXPECT_THAT(pipeline.fields("thermal-module-alarm", "type"), Each("fire"));
}

TEST(Control, TheC256WarnsOnceAndACoreWithoutThermometryHasOtherCodes) {
  const ModuleOnPty module("c256");
  Pipeline pipeline(one_shot(module.path(), "model=c256 thermometry=false ffc=true mirror=both"));
  ASSERT_EQ(pipeline.run(), "EOS");
  EXPECT_THAT(pipeline.warnings(), ElementsAre(HasSubstr("assumed")));
  EXPECT_THAT(module.requests(), Contains("AA 05 01 11 02 01 C4 EB AA"));
}

TEST(Control, AMuteModuleHoldsUpNeitherTheStreamNorAStop) {
  const ModuleOnPty module("f640", {.mute = true});
  // The timeouts outlast the test: it could not end if anything waited for them.
  Pipeline pipeline(
      "videotestsrc num-buffers=20 pattern=white ! video/x-raw,format=GRAY8,width=4,height=1 ! thermalctl "
      "name=c model=f640 brightness=1 "
      "timeout=3600000 startup-timeout=3600000 device=" +
      module.path() + " ! fakesink name=out");
  pipeline.play();
  ASSERT_TRUE(pipeline.await("out", 20));
  pipeline.set("c", "contrast", "5");
  EXPECT_EQ(pipeline.property("c", "contrast"), "-1");
  EXPECT_EQ(pipeline.arrivals("out")[19].pts, gst_util_uint64_scale(19, GST_SECOND, 30));
  pipeline.stop();
  EXPECT_THAT(pipeline.errors(), IsEmpty());
}

TEST(Control, APortThatReturnsGetsTheSettingsAgainButNoActions) {
  PluggableModule module("hm-tm5x");
  Pipeline pipeline(running(module.path(), "model=hm-tm5x brightness=70 ffc=true"));
  pipeline.play();
  ASSERT_TRUE(await_statuses(pipeline, 2));

  module.unplug();
  ASSERT_TRUE(eventually([&] { return pipeline.property("c", "connected") == "false"; }));
  pipeline.set("c", "contrast", "30");
  pipeline.set("c", "ffc", "true");
  ASSERT_TRUE(eventually([&] { return pipeline.warnings().size() == 2; }));
  module.plug_in();
  ASSERT_TRUE(
      eventually([&] { return module->value("brightness") == "70" && module->value("contrast") == "30"; }));
  EXPECT_THAT(module->requests("F0 05 36 7C 02"), IsEmpty());
  EXPECT_THAT(pipeline.errors(), IsEmpty());
}

TEST(Control, AMotorThatRanWhenThePortWentIsStoppedWhenItReturns) {
  PluggableModule module("f640");
  Pipeline pipeline(running(module.path(), "model=f640"));
  emit(pipeline, "focus", "near");
  pipeline.play();
  ASSERT_TRUE(await_statuses(pipeline, 1));
  module.unplug();
  module.plug_in();
  EXPECT_TRUE(eventually([&] { return module->requests("AA 05 08 22").size() == 1; }));
}

TEST(Control, AResetBeforeTheStartDoesNotUndoLaterSettings) {
  const ModuleOnPty module("f640");
  Pipeline pipeline(one_shot(module.path(), "model=f640 contrast=1"));
  emit(pipeline, "factory-reset");
  pipeline.set("c", "brightness", "70");
  ASSERT_EQ(pipeline.run(), "EOS");
  EXPECT_THAT(pipeline.fields("thermal-control", "setting"), ElementsAre("factory-reset", "brightness"));
}

class SimulatedModule : public testing::Test {
 protected:
  Pipeline pipeline{
      "thermalsrc name=t device=sim timeout=1000 t.image ! thermalctl name=c device=sim command-interval=5 ! "
      "fakesink "
      "name=image t.temperature ! fakesink name=temperature"};

  void SetUp() override { pipeline.play(); }

  void change(const char* property, const char* value) {
    const size_t before = pipeline.messages("thermal-control").size();
    pipeline.set("c", property, value);
    ASSERT_TRUE(await_statuses(pipeline, before + 1));
  }

  /// Cb and Y of the image, at so many percent across and down.
  std::pair<int, int> pixel(size_t across, size_t down) const {
    const Bytes image = pipeline.fresh("image").bytes;
    const size_t at = 192 * down / 100 * 512 + 128 * across / 100 * 4;
    return {image.at(at), image.at(at + 1)};
  }
};

TEST_F(SimulatedModule, SettingsChangeThePicture) {
  // The cold window is at 14, 20 and the hot bearing at 84, 68.
  EXPECT_LT(pixel(14, 20).second, 30);
  change("brightness", "500");
  EXPECT_GT(pixel(14, 20).second, 80);
  change("brightness", "255");
  change("contrast", "0");
  EXPECT_LT(pixel(84, 68).second, 190);
  change("contrast", "128");
  change("mirror", "horizontal");
  EXPECT_GT(pixel(16, 68).second, 240);
  EXPECT_LT(pixel(86, 20).second, 30);
  change("zoom", "2");
  EXPECT_LT(pixel(16, 68).second, 230);
  change("zoom", "1");
  change("palette", "rainbow");
  EXPECT_GT(pixel(86, 20).first, 150);
}

TEST_F(SimulatedModule, AnFfcIsMarkedOnBothPadsUntilItIsOver) {
  ASSERT_TRUE(pipeline.await("temperature", 2));
  change("ffc", "true");
  ASSERT_TRUE(eventually([&] { return !pipeline.fresh("temperature").shutter_closed; }));
  pipeline.fresh("image");
  pipeline.stop();
  const auto images = pipeline.arrivals("image");
  const auto temperatures = pipeline.arrivals("temperature");
  int behind_shutter = 0;
  for (size_t i = 0; i < std::min(images.size(), temperatures.size()); ++i) {
    const bool is_blank =
        images[i].bytes.at(130 * 512 + 215 * 2 + 1) == images[i].bytes.at(38 * 512 + 35 * 2 + 1);
    behind_shutter += is_blank ? 1 : 0;
    EXPECT_TRUE(!is_blank || temperatures[i].shutter_closed) << i;
    EXPECT_TRUE(!temperatures[i].shutter_closed || temperatures[i].bytes == temperatures.at(i - 1).bytes)
        << i;
    EXPECT_EQ(images[i].shutter_closed, temperatures[i].shutter_closed);
  }
  EXPECT_GT(behind_shutter, 0);
  EXPECT_FALSE(temperatures.front().shutter_closed);
}

TEST_F(SimulatedModule, ASwitchOfOutputIsFollowedAndALossIsSignalled) {
  ASSERT_TRUE(pipeline.await("image", 1));
  change("video-format", "cds2");
  EXPECT_THAT(pipeline.fresh("image").caps, HasSubstr("GRAY8"));
  change("video-format", "off");
  ASSERT_TRUE(eventually([&] { return !pipeline.warnings().empty(); }));
  change("video-format", "cds3");
  pipeline.fresh("image");
  EXPECT_THAT(pipeline.fields("thermal-signal", "state"), ElementsAre("locked", "locked", "lost", "locked"));
  EXPECT_EQ(pipeline.stat("reconnects"), 1);
}

}  // namespace
}  // namespace thermal::test
