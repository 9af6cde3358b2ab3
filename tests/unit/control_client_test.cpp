// SPDX-License-Identifier: LGPL-2.1-or-later
#include <gmock/gmock.h>
#include <sys/fsuid.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <memory>
#include <tuple>

#include "base/text.hpp"
#include "control/command_queue.hpp"
#include "control/transports/serial.hpp"
#include "control/upgrade.hpp"
#include "support/data.hpp"
#include "support/module_on_pty.hpp"

namespace thermal::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

/// A Client on a line to the simulator.
struct Bench {
  Bench(const char* model, std::unique_ptr<Port> port, Milliseconds interval = {},
        Milliseconds timeout = Milliseconds(200))
      : target(target_named(model)),
        transport(std::move(port), target.dialect->codec,
                  {target.dialect->baud_rate, {interval, timeout, timeout}, never}) {}
  Bench(const char* model, const ModuleOnPty& module) : Bench(model, open_port(module.path(), 115200)) {}

  std::string status_of(const Command& command) { return client.execute(command).status_name(); }

  Interrupt never;
  Target target;
  SerialTransport transport;
  Client client{target, transport};
};

TEST(Client, EveryCommandOfEveryModelWorksAgainstTheSimulator) {
  for (const Target& target : serial_targets()) {
    Bench bench(target.model, sim::open_port({target}, target.dialect->baud_rate));
    ASSERT_TRUE(bench.client.await_start());
    for (const CommandSpec& spec : target.dialect->commands) {
      std::vector<std::string> values;
      for (const Option& option : spec.options) values.push_back(option.name);
      if (spec.type == WireType::Position) values = {"7,512"};
      if (values.empty()) values = {format_number(spec.min), format_number(spec.max)};
      if (spec.role == Role::Reading) {
        EXPECT_TRUE(bench.client.read(spec).succeeded()) << target.model << " " << spec.name;
        continue;
      }
      const bool confirms = spec.read != nullptr || std::string_view(spec.name) == "change-baud-rate";
      for (const std::string& value : values) {
        EXPECT_EQ(bench.status_of({spec.name, spec.role, value}), confirms ? "confirmed" : "acknowledged")
            << target.model << " " << spec.name << "=" << value;
      }
    }
  }
}

class Misbehaviour : public testing::TestWithParam<std::tuple<const char*, const char*>> {};

TEST_P(Misbehaviour, IsSurvivedEvenWithoutAGapBetweenCommands) {
  const auto [model, fault] = GetParam();
  sim::Faults faults;
  faults.*std::ranges::find(sim::fault_catalogue(), std::string_view(fault), &sim::FaultInfo::name)->flag =
      true;
  const ModuleOnPty module(model, faults);
  Bench bench(model, module);
  for (const char* value : {"70", "1", "0"}) {
    EXPECT_EQ(bench.status_of({"brightness", Role::Setting, value}), "confirmed") << value;
    EXPECT_EQ(module.value("brightness"), value);
  }
  EXPECT_EQ(bench.client.read(*bench.target.dialect->find("denoise-spatial")).value, "50");
}

INSTANTIATE_TEST_SUITE_P(Faults, Misbehaviour,
                         testing::Combine(testing::Values("ds-2tm06-nf", "hm-tm5x", "f640"),
                                          testing::Values("noise", "false-header", "split", "doubled",
                                                          "then-error", "bad-checksum", "late", "lagging")));

TEST(Client, ADoubledAcknowledgementDoesNotConfirmTheValueOne) {
  const ModuleOnPty module("hm-tm5x", {.doubled = true, .stubborn = true});
  const Outcome outcome = Bench("hm-tm5x", module).client.execute({"brightness", Role::Setting, "1"});
  EXPECT_EQ(outcome.status, Status::Mismatch);
  EXPECT_EQ(outcome.value, "50");
}

TEST(Client, SettingsAreRetriedAndActionsAreNot) {
  const ModuleOnPty module("hm-tm5x", {.mute = true});
  Bench bench("hm-tm5x", module);
  EXPECT_EQ(bench.status_of({"brightness", Role::Setting, "5"}), "timeout");
  EXPECT_EQ(bench.status_of({"cursor", Role::Action, "up"}), "timeout");
  EXPECT_EQ(module.requests("F0 05 36 78 02").size(), 3);
  EXPECT_EQ(module.requests("F0 05 36 78 1A").size(), 1);
}

TEST(Client, AnFfcMayHoldItsReplyPastTheTimeout) {
  const ModuleOnPty module("f640", {.slow_shutter = true});
  Bench bench("f640", module);
  EXPECT_EQ(bench.status_of({"ffc", Role::Action}), "acknowledged");
  EXPECT_EQ(bench.status_of({"contrast", Role::Setting, "7"}), "confirmed");
  EXPECT_EQ(module.requests("AA 06 01 02 02").size(), 1);
}

TEST(Client, ThermometryIsAppliedAfterItIsWritten) {
  const ModuleOnPty module("f640");
  EXPECT_EQ(Bench("f640", module).status_of({"emissivity", Role::Setting, "0.95"}), "confirmed");
  EXPECT_EQ(module.requests().at(1), "AA 05 07 18 01 00 CF EB AA");
}

TEST(Client, AChangeOfRateIsJudgedByAskingAtEachRate) {
  const Target target = target_named("ds-2tm06-nf");
  for (const bool stubborn : {false, true}) {
    Bench bench(target.model,
                sim::open_port({target, std::make_shared<sim::Module>(), {.stubborn = stubborn}}, 19200));
    EXPECT_EQ(bench.status_of({"change-baud-rate", Role::Action, "56000"}),
              stubborn ? "refused" : "confirmed");
    EXPECT_EQ(bench.transport.baud_rate(), stubborn ? 19200 : 56000);
    EXPECT_TRUE(bench.client.ping());
  }
}

TEST(CommandQueue, ANewerValueReplacesAWaitingOneButNotAcrossAnAction) {
  CommandQueue queue;
  for (const Command& command : {Command{"brightness", Role::Setting, "1"},
                                 {"brightness", Role::Setting, "2"},
                                 {"save-settings", Role::Action},
                                 {"save-settings", Role::Action},
                                 {"brightness", Role::Setting, "3"}}) {
    queue.push(command);
  }
  std::string seen;
  while (const auto entry = queue.pop()) seen += entry->command.name + entry->command.value + " ";
  EXPECT_EQ(seen, "brightness2 save-settings save-settings brightness3 ");
  EXPECT_THAT(error_of([&] {
                for (int i = 0; i < 300; ++i) queue.push({"ffc", Role::Action});
              }),
              HasSubstr("256 commands are waiting"));
}

TEST(Port, MissingBusyAndForbiddenEachHaveTheirMessage) {
  const TemporaryFolder folder;
  const ModuleOnPty module("f640");
  const auto refusal = [](const std::string& path) { return error_of([&] { open_port(path, 115200); }); };
  EXPECT_THAT(refusal(folder.path("none")), HasSubstr("does not exist"));
  EXPECT_THAT(refusal(folder.write("plain", {})), HasSubstr("as a serial port"));
  ASSERT_EQ(symlink(module.path().c_str(), folder.path("link").c_str()), 0);
  {
    const auto port = open_port(folder.path("link"), 115200);
    EXPECT_THAT(refusal(module.path()), HasSubstr("is busy"));
  }
  ASSERT_EQ(chmod(module.path().c_str(), 0), 0);
  // Root may open anything, so this thread gives that up for a moment.
  const int user = setfsuid(65534);
  EXPECT_THAT(refusal(module.path()), HasSubstr("dialout"));
  setfsuid(user);
}

TEST(Upgrade, TheModuleEndsUpWithTheImageDespiteRefusedBlocks) {
  const Bytes image = concat({noise(3000, 1), hex("F1 00 01 E6 E6 FF  F0 03 36 E0 00 16 FF"), noise(999, 2)});
  for (const char* model : {"ds-2tm06-nf", "ds-2tm06-lf"}) {
    const ModuleOnPty module(model, {.refused_blocks = true});
    Bench bench(model, module);
    size_t done = 0;
    upgrade(bench.target, bench.transport, {image, 0x00120000}, [&](size_t bytes) { done = bytes; });
    EXPECT_EQ(module.firmware(), image);
    EXPECT_EQ(done, image.size());
    EXPECT_EQ(module.requests("F1 01 01 EE").size(), 15 + 4);  // Whole blocks, and the refused.
    EXPECT_THAT(module.requests(),
                testing::IsSupersetOf(
                    {"F0 03 36 E0 00 16 FF", "F1 00 05 E3 00 12 00 00 F5 FF", "F1 00 04 E4 00 0F AC 9F FF"}));
    EXPECT_TRUE(bench.client.ping());
  }
}

TEST(Upgrade, WhenItStopsItSaysWhatStateTheModuleIsInAndCanBeRunAgain) {
  const Bytes image = noise(1000, 1);
  const ModuleOnPty broken("ds-2tm06-lf", {.bad_flash = true});
  Bench hopeless("ds-2tm06-lf", broken);
  EXPECT_THAT(error_of([&] {
                upgrade(hopeless.target, hopeless.transport, {image, 0}, [](size_t) {});
              }),
              AllOf(HasSubstr("5 times"), HasSubstr("upgrade mode and has taken 0 of 1000")));
  EXPECT_EQ(broken.requests("F1 01 01 EE").size(), 5);

  const ModuleOnPty module("ds-2tm06-nf");
  Bench bench("ds-2tm06-nf", module);
  EXPECT_THAT(error_of([&] {
                upgrade(bench.target, bench.transport, {image, 0}, [&](size_t) { bench.never.raise(); });
              }),
              AllOf(HasSubstr("256 of 1000"), HasSubstr("--baud-rate 115200")));
  bench.never.clear();
  upgrade(bench.target, bench.transport, {image, 0}, [](size_t) {});
  EXPECT_EQ(module.firmware(), image);
}

}  // namespace
}  // namespace thermal::test
