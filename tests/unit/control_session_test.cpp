// SPDX-License-Identifier: LGPL-2.1-or-later
// Power cuts and slow modules, in time that takes none.
#include <gmock/gmock.h>

#include "base/text.hpp"
#include "device/control_device.hpp"
#include "support/module_in_fake_time.hpp"

namespace thermal::test {
namespace {

using std::chrono::seconds;
using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::SizeIs;

/// A session that has applied its first commands. The worker fills the lists, and is parked while they are
/// read.
class SessionRig : Session::Listener {
 public:
  SessionRig(const char* model, const std::vector<Command>& commands, Milliseconds heartbeat = seconds(2),
             Milliseconds boot = {}, const sim::Faults& faults = {})
      : module(model, faults), session((module.boot(boot), module.config(heartbeat)), commands, *this) {
    module.run_for(seconds(10));
    EXPECT_THAT(statuses, SizeIs(commands.size()));
  }

  std::vector<std::string> statuses;
  std::vector<std::string> warnings;
  ModuleInFakeTime module;
  Session session;

 private:
  void starting(const Command& /*command*/, bool /*connected*/) override {}
  void finished(const Command& /*command*/, const Outcome& outcome) override {
    statuses.emplace_back(outcome.status_name());
  }
  void changed(const std::string& /*name*/) override {}
  void alarm(const ModuleAlarm& /*alarm*/) override {}
  void warning(const Error& error) override { warnings.emplace_back(error.what()); }
  void failed(const std::exception& error) override { ADD_FAILURE() << error.what(); }
};

Command setting(const char* name, const char* value) {
  return {name, Role::Setting, value};
}

TEST(Session, SixSecondsWithoutPowerAreALossAndAllSettingsReturn) {
  const Command mirror = setting("mirror", "horizontal");
  const Command contrast = setting("contrast", "9");
  // Each phase of the heartbeat. One dialect reads these back and the other does not. The third module has
  // only its alarm polls.
  for (int phase = 0; phase < 2000; phase += 250) {
    SessionRig reads("hm-tm5x", {mirror, contrast, {"ffc", Role::Action}});
    SessionRig blind("micro3", {mirror, contrast});
    SessionRig polled("ds-2tm06-lf", {mirror, contrast, setting("grey-detection", "on")}, {});
    for (SessionRig* rig : {&reads, &blind, &polled}) {
      rig->module.run_for(Milliseconds(phase));
      rig->module.cut_power(seconds(6));
      rig->module.run_for(seconds(10));
      EXPECT_EQ(rig->module.value("contrast") + " " + rig->module.value("mirror"), "9 horizontal") << phase;
      EXPECT_TRUE(rig->session.connected());
      EXPECT_THAT(rig->warnings, ElementsAre(HasSubstr("stopped answering")));
      const auto times = rig->module.requests();
      for (size_t i = 1; i < times.size(); ++i) ASSERT_GE(times[i] - times[i - 1], Milliseconds(100));
    }
    EXPECT_EQ(polled.module.value("grey-detection"), "on");
    EXPECT_THAT(reads.module.requests("F0 05 36 7C 02"), SizeIs(1)) << "The FFC is not repeated.";
  }
}

TEST(Session, ARestartBetweenTwoReadsShowsInTheOneSettingThatIsNoDefault) {
  SessionRig rig("f640", {setting("brightness", "50"), setting("contrast", "50"), setting("detail", "50"),
                          setting("denoise-spatial", "7"), setting("mirror", "both")});
  for (const size_t restarts : {1, 2, 3, 4}) {
    rig.module.cut_power({});
    rig.module.run_for(seconds(20));
    EXPECT_THAT(rig.statuses, SizeIs(5 + 5 * restarts));
    EXPECT_EQ(rig.module.value("mirror"), "both");
    EXPECT_THAT(rig.warnings, AllOf(SizeIs(restarts),
                                    testing::Each(HasSubstr("restarted: denoise-spatial has become 50"))));
  }
}

TEST(Session, ALostSignalBringsTheSettingsBackAfterACutThatNoHeartbeatCanNotice) {
  SessionRig rig("micro3", {setting("mirror", "horizontal"), {"ffc", Role::Action}});
  EXPECT_LT(rig.session.in_force_from(), rig.module.now());
  rig.module.cut_power(seconds(3));
  rig.module.run_for(seconds(2));
  rig.session.restore_settings();
  rig.module.run_for(Milliseconds(900));
  EXPECT_EQ(rig.session.in_force_from(), Clock::time_point::max());
  rig.module.run_for(seconds(2));
  EXPECT_EQ(rig.module.value("mirror"), "horizontal");
  EXPECT_LT(rig.session.in_force_from(), rig.module.now());
  EXPECT_THAT(rig.statuses, SizeIs(3)) << "The FFC is not repeated.";
  EXPECT_THAT(rig.warnings, IsEmpty());
}

TEST(Session, NeitherAnFfcNorASlowPaletteIsALoss) {
  SessionRig rig("hm-tm5x", {setting("brightness", "1")}, Milliseconds(50));
  rig.module.stall(seconds(3));
  rig.module.run_for(seconds(10));
  rig.session.submit(setting("palette", "rainbow"));
  rig.module.stall(seconds(3));
  rig.module.run_for(seconds(10));
  EXPECT_THAT(rig.statuses, ElementsAre("confirmed", "confirmed"));
  EXPECT_THAT(rig.warnings, IsEmpty());
}

TEST(Session, AModuleThatIsStillBootingIsWaitedFor) {
  for (const auto& [model, ffc] : {std::pair("hm-tm5x", "F0 05 36 7C 02"), {"f640", "AA 06 01 02 02"}}) {
    SessionRig rig(model, {{"ffc", Role::Action}}, seconds(2), seconds(7));
    EXPECT_THAT(rig.statuses, ElementsAre("acknowledged"));
    ASSERT_THAT(rig.module.requests(ffc), SizeIs(1));
    EXPECT_GE(rig.module.requests(ffc).front() - rig.module.requests().front(), seconds(7));
  }
}

TEST(Session, ASaveThatWaitsBehindAFailedSettingIsNotSent) {
  const Command save{"save-settings", Role::Action};
  SessionRig rig("hm-tm5x", {setting("brightness", "70"), save}, seconds(2), {}, {.stubborn = true});
  EXPECT_THAT(rig.module.requests("F0 05 36 74 10"), IsEmpty());
  rig.session.submit(save);
  rig.module.run_for(seconds(5));
  EXPECT_THAT(rig.statuses, ElementsAre("mismatch", "refused", "acknowledged"));
}

TEST(Session, WithoutAHeartbeatAnIdleModuleIsAskedNothing) {
  SessionRig rig("micro3", {setting("mirror", "both")}, {});
  const size_t before = rig.module.requests().size();
  rig.module.run_for(std::chrono::hours(3));
  EXPECT_THAT(rig.module.requests(), SizeIs(before));
}

TEST(Session, AForeignExceptionIsReportedAndEndsTheWorker) {
  struct Thrower : Session::Listener {
    void starting(const Command& /*command*/, bool /*connected*/) override {
      throw std::out_of_range("foreign");
    }
    void finished(const Command& /*command*/, const Outcome& /*outcome*/) override {}
    void changed(const std::string& /*name*/) override {}
    void alarm(const ModuleAlarm& /*alarm*/) override {}
    void warning(const Error& /*error*/) override {}
    void failed(const std::exception& error) override { failure = error.what(); }
    std::string failure;
  } listener;
  const Target target = target_named("f640");
  Session session({target,
                   115200,
                   {Milliseconds(1)},
                   {},
                   [&](const auto& setup) { return ControlDevice("sim").open(target, setup); }},
                  {setting("brightness", "1")}, listener);
  EXPECT_THAT(session.finish([] { return false; }), ElementsAre(HasSubstr("still waiting")));
  EXPECT_EQ(listener.failure, "foreign");
}

}  // namespace
}  // namespace thermal::test
