// SPDX-License-Identifier: LGPL-2.1-or-later
#include <gmock/gmock.h>

#include "base/text.hpp"
#include "control/dialects.hpp"
#include "control/identity.hpp"
#include "control/scan.hpp"
#include "support/module_on_pty.hpp"

namespace thermal::test {
namespace {

/// Every reading that a scan may send.
std::vector<std::pair<const Target*, const CommandSpec*>> scan_readings() {
  std::vector<std::pair<const Target*, const CommandSpec*>> readings;
  for (const Target& target : targets()) {
    if (target.dialect->link != Link::Serial) continue;
    for (const char* reading : target.dialect->probe_readings)
      readings.emplace_back(&target, target.dialect->find(reading));
    if (const CommandSpec* identifying = identifying_reading(target))
      readings.emplace_back(&target, identifying);
  }
  return readings;
}

std::string scanned(std::unique_ptr<Port> port, Milliseconds timeout = Milliseconds(100)) {
  const Interrupt never;
  SerialTransport transport(std::move(port), &iray_codec(), {115200, {Milliseconds(1), timeout, {}}, never});
  const auto found = scan(transport, [](size_t, size_t) {});
  if (!found) return "nothing";
  std::string text = cat(found->baud_rate);
  for (const Target* target : found->models) text += cat(" ", target->model);
  return text;
}

TEST(Scan, FindsEachModelAtTheOneRateThatItUnderstands) {
  for (const auto& [model, rate, found] : {std::tuple("c256", 115200, "115200 c256 micro3"),
                                           {"micro3", 57600, "57600 c256 micro3"},
                                           {"f384", 115200, "115200 f384"},
                                           {"f640", 115200, "115200 f640"},
                                           {"ds-2tm06-nf", 19200, "19200 ds-2tm06-nf"},
                                           {"ds-2tm06-nf", 115200, "115200 ds-2tm06-nf"},
                                           {"ds-2tm06-lf", 56000, "56000 ds-2tm06-lf"},
                                           {"hm-tm5x", 115200, "115200 hm-tm5x"},
                                           {"boson", 921600, "921600 boson"}}) {
    const ModuleOnPty module(model, {.noise = true}, rate);
    EXPECT_EQ(scanned(open_port(module.path(), 115200)), found);
    for (const auto& request : module.requests()) {
      EXPECT_TRUE(std::ranges::any_of(scan_readings(), [&](const auto& reading) {
        const auto packet = reading.first->dialect->codec->parse(hex(request), Sender::Host).packet;
        return packet && packet->body == hex(reading.second->read);
      })) << request;
    }
  }
}

/// The bodies with which a dialect changes anything, as far as they are fixed.
std::vector<Bytes> starts_of_writes(const Dialect& dialect) {
  std::vector<Bytes> starts;
  if (dialect.upgradable) starts = {hex("E0"), hex("E1")};
  for (const CommandSpec& spec : dialect.commands) {
    if (spec.then != nullptr) starts.push_back(hex(spec.then));
    if (spec.write != nullptr && *spec.write != '\0') {
      starts.push_back(hex(spec.write));
    } else if (spec.write != nullptr) {
      for (const Option& option : spec.options) starts.push_back(option.bytes);
    }
  }
  return starts;
}

void expect_no_write(const Dialect& dialect, const Packet& packet) {
  SCOPED_TRACE(cat(to_hex(packet.bytes), " to ", dialect.name));
  EXPECT_NE(packet.head(), 0xF1);
  for (const Bytes& start : starts_of_writes(dialect))
    EXPECT_FALSE(to_hex(packet.body).starts_with(to_hex(start)));
  if (dialect.codec == &boson_codec()) return;
  // Nor may it be a write that the manuals do not list.
  const size_t flag = dialect.codec == &hikvision_short_codec() ? 1 : 2;
  if (packet.body.size() > flag) {
    EXPECT_EQ(packet.body[flag] == 0, dialect.codec == &iray_codec());
  }
}

TEST(Scan, EveryFrameIsAReadOrNothingInEveryDialectWhateverWentBefore) {
  size_t understood = 0;
  for (const Target& listener : serial_targets()) {
    for (const auto& first : scan_readings()) {
      for (const auto& second : scan_readings()) {
        PacketReader reader(listener.dialect->codec, Sender::Host);
        for (const auto& [target, reading] : {first, second})
          reader.feed(target->dialect->codec->frame_request(hex(reading->read)));
        for (; const auto packet = reader.next(); ++understood) expect_no_write(*listener.dialect, *packet);
      }
    }
  }
  EXPECT_GT(understood, 1000);
}

}  // namespace
}  // namespace thermal::test
