// SPDX-License-Identifier: LGPL-2.1-or-later
// Commands to USB cameras while they stream, through the real uvcvideo, usbfs and cdc-acm.
#include <sys/fsuid.h>

#include <set>

#include "firmware.hpp"
#include "support/control_lines.hpp"
#include "vivid.hpp"

namespace thermal::test {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using Fault = UsbCamera::Fault;

/// A camera with thermalsrc and thermalctl on it, which find it by themselves.
template <class Kind>
struct Rig {
  explicit Rig(const std::string& settings = "")
      : pipeline(cat("thermalsrc name=t device=auto timeout=4000 ",
                     std::is_same_v<Kind, Boson> ? "temperature-scale=0.01" : "",
                     " t.temperature ! thermalctl name=c device=auto command-interval=5 timeout=1000 ",
                     settings, " ! fakesink name=out")) {
    pipeline.play();
    EXPECT_TRUE(pipeline.await("out", 2));
    EXPECT_TRUE(eventually([&] { return pipeline.property("c", "connected") == "true"; }));
  }

  /// Runs "name=value" or an action, and gives its status and then the commands that the camera got.
  std::string run(std::string_view command) {
    const size_t before = pipeline.messages("thermal-control").size();
    camera.locked([&] { firmware.writes.clear(); });
    const auto parts = split(command, "=");
    const std::string name(parts[0]);
    if (name == "send-raw") {
      EXPECT_TRUE(emit(pipeline, "send-raw", std::string(parts[1]).c_str()));
    } else if (parts.size() > 1) {
      pipeline.set("c", name.c_str(), std::string(parts[1]));
    } else {
      EXPECT_TRUE(emit(pipeline, name.c_str()));
    }
    if (!eventually([&] { return pipeline.messages("thermal-control").size() > before; }, 40))
      return "no message";
    commands.emplace(name);
    return cat(pipeline.fields("thermal-control", "status").at(before), " ",
               camera.locked([&] { return join(firmware.writes, "+"); }));
  }

  /// Whether run() has had every setting and action of the model.
  void expect_all_run(const char* model) {
    for (const CommandSpec& spec : target_of(&model_named(model)).dialect->commands) {
      EXPECT_TRUE(spec.role == Role::Reading || commands.contains(spec.name)) << spec.name;
    }
    EXPECT_TRUE(goes_on(pipeline, "out", 2));
    EXPECT_EQ(pipeline.stat("reconnects"), 0);
  }

  /// What `get` prints must set the camera up again.
  void expect_settings_file_works(const char* line) {
    EXPECT_THAT(
        shell("sh -c 'cd $TMPDIR && thermal-tool get --device auto --command-interval 5 | tee settings && "
              "thermal-tool set --device auto --command-interval 5 --file settings'"),
        AllOf(HasSubstr(line), HasSubstr("ffc-interval: confirmed")));
  }

  [[nodiscard]] double hottest_kelvin() const {
    const Pipeline::Arrival frame = pipeline.arrivals("out").back();
    return words_of(frame.bytes).front() * frame.calibration.scale;
  }

  Kind firmware;
  UsbCamera camera{firmware, 0};
  Pipeline pipeline;
  std::set<std::string> commands;
};

TEST(UsbControl, EveryCommandOfATiny1) {
  Rig<Tiny1> rig("denoise-temporal=2");
  ASSERT_TRUE(await_statuses(rig.pipeline, 1));
  EXPECT_EQ(rig.firmware.requests_without_video, 0);
  for (const auto& [command, result] : {std::pair("brightness=200", "confirmed 14C30003000000C8"),
                                        {"contrast=7", "confirmed 14C3000400000007"},
                                        {"detail=6", "confirmed 14C3000200000006"},
                                        {"denoise-spatial=3", "confirmed 14C3000100000003"},
                                        {"denoise-temporal=0", "confirmed 14C3000000000000"},
                                        {"palette=black-hot", "confirmed 09C40000000000010B"},
                                        {"mirror=vertical", "confirmed 14C3000900000002"},
                                        {"ffc-mode=off", "confirmed 14C2000000000000"},
                                        {"ffc-interval=10", "confirmed 14C2000200000258"},
                                        {"ffc-min-interval=30", "confirmed 14C200010000001E"},
                                        {"shutter=closed", "acknowledged 0C42010000000000"},
                                        {"shutter=open", "acknowledged 0C42000000000000"},
                                        {"emissivity=0.75", "confirmed 14C5000300000060"},
                                        {"distance=2.5", "confirmed 14C5000000000140"},
                                        {"reflected-temperature=27", "confirmed 14C500010000012C"},
                                        {"air-temperature=20", "confirmed 14C5000200000125"},
                                        {"gain=low", "confirmed 14C5000500000000"},
                                        {"ffc", "acknowledged 0C41010000000000+0DC1000000000000"},
                                        {"send-raw=14C5000500000001", "acknowledged 14C5000500000001"}}) {
    EXPECT_EQ(rig.run(command), result) << command;
  }
  EXPECT_TRUE(rig.pipeline.await_ffc("out"));
  rig.expect_all_run("tiny1");
  EXPECT_THAT(rig.pipeline.warnings(), ElementsAre(HasSubstr("Low gain is not accurate")));
  EXPECT_THAT(shell("thermal-tool info --device auto"),
              AllOf(HasSubstr("YM12345678"), HasSubstr("TINY1C25612"), HasSubstr("2.06")));
  rig.expect_settings_file_works("emissivity: 0.75\n");
  for (const char* bytes : {"0508000000000000", "0182000000000010", "01C2000000000010"})
    EXPECT_FALSE(emit(rig.pipeline, "send-raw", bytes));
  rig.camera.locked([&] { rig.firmware.reports_failure = true; });
  EXPECT_THAT(rig.run("ffc"), testing::StartsWith("refused"));
}

TEST(UsbControl, ATiny1MeasuresNothingWhileItSwitchesItsGain) {
  Rig<Tiny1> rig;
  ASSERT_THAT(rig.run("gain=high"), testing::StartsWith("confirmed"));
  EXPECT_FALSE(rig.pipeline.fresh("out").shutter_closed) << "It had that gain already.";
  const auto start = Clock::now();
  ASSERT_THAT(rig.run("gain=low"), testing::StartsWith("confirmed"));
  EXPECT_TRUE(rig.pipeline.await_ffc("out"));
  EXPECT_GT(Clock::now() - start, std::chrono::seconds(7));
}

TEST(UsbControl, ATiny1ThatIsStillBusyIsWaitedFor) {
  Rig<Tiny1> rig;
  // Fluke's client waits while bit 0 is set, whatever the other bits say.
  rig.camera.locked([&] {
    rig.firmware.busy_polls = 20;
    rig.firmware.busy_status = 0x0D;
  });
  EXPECT_EQ(rig.run("contrast=7"), "confirmed 14C3000400000007");
}

TEST(UsbControl, ProgramsThatShareATiny1GetTheirOwnAnswers) {
  Rig<Tiny1> rig("brightness=200 contrast=7 emissivity=0.75 ffc-min-interval=30");
  ASSERT_TRUE(await_statuses(rig.pipeline, 4));
  const std::string get = "thermal-tool get --device auto --command-interval 0";
  const std::string alone = shell(get);
  ASSERT_THAT(alone, AllOf(HasSubstr("brightness: 200\ncontrast: 7\n"), HasSubstr("emissivity: 0.75\n")));
  EXPECT_EQ(
      shell(cat("sh -c 'cd $TMPDIR; for n in 1 2 3; do ", get, " >get$n & done; wait; cat get1 get2 get3'")),
      alone + alone + alone);
  EXPECT_THAT(rig.pipeline.warnings(), IsEmpty());
}

TEST(UsbControl, EveryCommandOfALepton) {
  Rig<Lepton> rig;
  for (const auto& [command, result] :
       {std::pair("ffc-mode=off",
                  "confirmed 6 16 00000000A1A1A1A1A2A2A2A2A3A3A3A3A4A4A4A420BF0200A5A5A5A5A6A6A6A6"),
        {"ffc-interval=1", "confirmed 6 16 00000000A1A1A1A1A2A2A2A2A3A3A3A3A4A4A4A460EA0000A5A5A5A5A6A6A6A6"},
        {"gain=auto", "confirmed 6 19 02000000"},
        {"radiometry=true", "confirmed 5 5 01000000"},
        {"tlinear=true", "confirmed 5 49 01000000"},
        {"tlinear-step=coarse", "confirmed 5 50 00000000"},
        {"tlinear-auto-step=true", "confirmed 5 51 01000000"},
        {"emissivity=0.5", "confirmed 5 48 00104B7300204B7300204B7300004B73"},
        {"reflected-temperature=30", "confirmed 5 48 00106B7600204B7300204B7300004B73"},
        {"window-transmission=0.75", "confirmed 5 48 00106B7600184B7300204B7300004B73"},
        {"window-temperature=0", "confirmed 5 48 00106B760018B36A00204B7300004B73"},
        {"air-transmission=0.25", "confirmed 5 48 00106B760018B36A00084B7300004B73"},
        {"air-temperature=30", "confirmed 5 48 00106B760018B36A00086B7600004B73"},
        {"window-reflection=0.125", "confirmed 5 48 00106B760018B36A00086B7600044B73"},
        {"window-reflected-temperature=0", "confirmed 5 48 00106B760018B36A00086B760004B36A"},
        {"send-raw=06 13 01000000", "acknowledged 6 19 01000000"},
        {"ffc", "acknowledged 6 17 00"}}) {
    EXPECT_EQ(rig.run(command), result) << command;
  }
  EXPECT_TRUE(goes_on(rig.pipeline, "out", 4));
  rig.expect_all_run("lepton");
  EXPECT_THAT(rig.pipeline.warnings(), IsEmpty());
  // Neither the change of step nor the shutter has shown in the degrees.
  for (const auto& frame : rig.pipeline.arrivals("out"))
    ASSERT_NEAR(words_of(frame.bytes).front() * frame.calibration.scale, 400, 1e-6);
  rig.camera.locked([&] { rig.firmware.hot = 720; });
  EXPECT_TRUE(eventually([&] { return std::abs(rig.hottest_kelvin() - 720) < 1e-6; }));
  EXPECT_THAT(shell("thermal-tool info --device auto"),
              AllOf(HasSubstr("123456789"), HasSubstr("500-0771-01"),
                    testing::ContainsRegex("detector-temperature:? +30\n"), HasSubstr("done")));
  rig.expect_settings_file_works("air-temperature: 30\n");
  EXPECT_FALSE(emit(rig.pipeline, "send-raw", "04 18 01"));
}

TEST(UsbControl, EveryCommandOfABoson) {
  Rig<Boson> rig;
  for (const auto& [command, status, body] :
       {std::tuple("detail=2", "confirmed", "0009001540000000"),
        {"palette=lava", "confirmed", "000B000300000005+000B000100000001"},
        {"color=false", "confirmed", "000B000100000000"},
        {"ffc-mode=external", "confirmed", "0005001200000002"},
        {"ffc-interval=5", "confirmed", "0005000A0000012C"},
        {"ffc-temperature-step=15", "confirmed", "00050008000F"},
        {"save-settings", "acknowledged", "00050018"},
        {"factory-reset", "acknowledged", "0005001B"},
        {"ffc", "acknowledged", "00050007"},
        {"gain=low", "confirmed", "0005001400000001"}}) {
    EXPECT_THAT(rig.run(command), AllOf(testing::StartsWith(status), HasSubstr(body))) << command;
  }
  rig.expect_all_run("boson");
  rig.camera.locked([&] { rig.firmware.hot = 720; });
  EXPECT_TRUE(eventually([&] { return std::abs(rig.hottest_kelvin() - 720) < 1e-6; }));
  EXPECT_THAT(rig.pipeline.warnings(), IsEmpty());
  // A serial port opens only once.
  rig.pipeline.stop();
  rig.expect_settings_file_works("gain: low\n");
}

template <class Kind>
class UsbFaults : public testing::Test {};
using Kinds = testing::Types<Tiny1, Lepton, Boson>;
TYPED_TEST_SUITE(UsbFaults, Kinds, );

TYPED_TEST(UsbFaults, AStalledOrUnansweredRequestFailsAndTheVideoGoesOn) {
  Rig<TypeParam> rig;
  // A serial port has no stall, so a Boson is only silent.
  rig.camera.fault = Fault::Stall;
  EXPECT_EQ(rig.run("ffc-mode=off"), rig.firmware.has_serial_port ? "timeout " : "refused ");
  // The warning follows the message.
  EXPECT_TRUE(eventually([&] { return !rig.pipeline.warnings().empty(); }));
  EXPECT_THAT(rig.pipeline.warnings(),
              Contains(HasSubstr(rig.firmware.has_serial_port ? "No answer" : "stalled")));
  rig.camera.fault = Fault::None;
  EXPECT_TRUE(eventually([&] { return rig.pipeline.property("c", "connected") == "true"; }));
  EXPECT_THAT(rig.run("ffc-mode=auto"), testing::StartsWith("confirmed"));
  rig.camera.fault = Fault::Hang;
  rig.pipeline.set("c", "ffc-interval", "2");
  EXPECT_TRUE(goes_on(rig.pipeline, "out"));
  EXPECT_THAT(rig.pipeline.errors(), IsEmpty());
  // The kernel waits 5 s for an extension unit.
  const auto start = Clock::now();
  rig.pipeline.stop();
  EXPECT_LT(Clock::now() - start, std::chrono::seconds(12));
}

TYPED_TEST(UsbFaults, ACameraThatIsUnpluggedInACommandGetsItsSettingsWhenItReturns) {
  Rig<TypeParam> rig("ffc-mode=off");
  ASSERT_TRUE(await_statuses(rig.pipeline, 1));
  rig.camera.fault = Fault::Unplug;
  rig.pipeline.set("c", "ffc-interval", "2");
  ASSERT_TRUE(eventually([&] { return rig.pipeline.property("c", "connected") == "false"; }));
  rig.camera.unplug();
  const size_t before = rig.pipeline.messages("thermal-control").size();
  rig.camera.plug_in();
  const auto confirmed = [&] {
    std::set<std::string> settings;
    const auto messages = rig.pipeline.messages("thermal-control");
    for (const GstStructure* message : std::span(messages).subspan(before)) {
      if (text_of(message, "status") == "confirmed") settings.insert(text_of(message, "setting"));
    }
    return settings;
  };
  EXPECT_TRUE(eventually([&] { return confirmed().size() == 2; }));
  EXPECT_THAT(confirmed(), ElementsAre("ffc-interval", "ffc-mode"));
  EXPECT_TRUE(goes_on(rig.pipeline, "out", 2));
  EXPECT_NEAR(rig.hottest_kelvin(), 400, 1e-6);
  EXPECT_THAT(rig.pipeline.warnings(), Contains(HasSubstr("is gone")));
  EXPECT_THAT(rig.pipeline.errors(), IsEmpty());
}

TEST(UsbControl, AMissingPermissionNamesTheUdevRuleWhichGrantsIt) {
  constexpr int kNobody = 65534;
  Tiny1 firmware;
  const UsbCamera camera(firmware, 0);
  shell("chmod 666 " + camera.node());
  const int user = setfsuid(kNobody);
  const int group = setfsgid(kNobody);
  const std::string error = Pipeline("fakesrc ! thermalctl model=tiny1 ! fakesink").run();
  setfsuid(user);
  setfsgid(group);
  EXPECT_THAT(error, AllOf(HasSubstr("No permission"), HasSubstr("70-gst-thermal.rules")));
  EXPECT_EQ(shell(THERMAL_SOURCE_DIR "/tests/kernel/apply-udev-rule " + camera.folder()), "video 660\n");
}

TEST(UsbControl, ALeptonThatForgetsASettingGetsItAgain) {
  Rig<Lepton> rig("gain=low heartbeat=300");
  ASSERT_TRUE(await_statuses(rig.pipeline, 1));
  // The camera's own change of step is no restart.
  ASSERT_THAT(rig.run("tlinear-step=fine"), testing::StartsWith("confirmed"));
  rig.camera.locked([&] { rig.firmware.controls[{5, 50}] = Bytes(4); });
  EXPECT_TRUE(goes_on(rig.pipeline, "out", 10));
  EXPECT_THAT(rig.pipeline.warnings(), IsEmpty());
  rig.camera.locked([&] { rig.firmware.controls[{6, 19}] = Bytes(4); });
  ASSERT_TRUE(await_statuses(rig.pipeline, 4));
  EXPECT_THAT(rig.pipeline.fields("thermal-control", "status"), testing::Each("confirmed"));
  EXPECT_EQ(rig.camera.locked([&] { return rig.firmware.controls[{6, 19}]; }), hex("01000000"));
}

TEST(UsbControl, TheViewerRunsAnFfcWithNoOption) {
  Tiny1 firmware;
  UsbCamera camera(firmware, 0);
  shell(THERMAL_SOURCE_DIR "/tests/kernel/press-in-viewer f");
  EXPECT_THAT(camera.locked([&] { return firmware.writes; }), Contains("0DC1000000000000"));
}

}  // namespace
}  // namespace thermal::test
