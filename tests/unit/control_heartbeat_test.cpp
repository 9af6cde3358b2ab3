// SPDX-License-Identifier: LGPL-2.1-or-later
#include <gmock/gmock.h>

#include "control/heartbeat.hpp"
#include "support/module_on_pty.hpp"

namespace thermal::test {
namespace {

TEST(Heartbeat, GivesUpASettingThatNeverStays) {
  const Target target = target_named("f640");
  Heartbeat heartbeat(target, Milliseconds(2000));
  const Clock::time_point now = Clock::now();
  std::vector<Heartbeat::Finding> findings;
  for (int round = 0; round < 3; ++round) {
    heartbeat.note_command({"brightness", Role::Setting, "70"}, {Status::Confirmed, "70"}, now);
    EXPECT_EQ(heartbeat.take(heartbeat.next_question(now), {Status::Confirmed, "50"}, now),
              Heartbeat::Finding::Nothing);
    findings.push_back(heartbeat.take(heartbeat.next_question(now), {Status::Confirmed, "50"}, now));
  }
  using enum Heartbeat::Finding;
  EXPECT_THAT(findings, testing::ElementsAre(Restarted, Restarted, Unsteady));
  EXPECT_STREQ(heartbeat.next_question(now).name, "serial-number");
}

TEST(Heartbeat, AsksForEverySettingWithinSixSecondsEvenBetweenCommands) {
  const Target target = target_named("ds-2tm06-lf");
  Heartbeat heartbeat(target, Milliseconds(2000));
  const Clock::time_point start = Clock::now();
  heartbeat.begin(start);
  std::set<const CommandSpec*> unasked;
  for (const CommandSpec& spec : target.dialect->commands) {
    if (spec.role != Role::Setting || spec.read == nullptr) continue;
    heartbeat.note_command({spec.name, Role::Setting, spec.options.empty() ? "1" : spec.options[0].name},
                           {Status::Confirmed}, start);
    unasked.insert(&spec);
  }
  EXPECT_EQ(heartbeat.due(), start + Milliseconds(2000));
  while (heartbeat.due() <= start + Milliseconds(6000))
    unasked.erase(&heartbeat.next_question(heartbeat.due()));
  EXPECT_THAT(unasked, testing::IsEmpty());
  heartbeat.note_command({"ffc", Role::Action}, {Status::Acknowledged}, start + Milliseconds(9900));
  EXPECT_EQ(heartbeat.due(), start + Milliseconds(10000));
}

}  // namespace
}  // namespace thermal::test
