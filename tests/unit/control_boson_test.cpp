// SPDX-License-Identifier: LGPL-2.1-or-later
// A Boson's frames, as captured from a camera (thurberdog/ghostCommand) and as flirpy and PyBoson3 send them.
#include <gmock/gmock.h>

#include "control/client.hpp"
#include "support/module_on_pty.hpp"

namespace thermal::test {
namespace {

using testing::HasSubstr;

/// Without a value it is the command's read, if it has one.
Request boson_request(const char* name, const char* value, uint32_t sequence) {
  const Target boson = target_named("boson");
  const CommandSpec& spec = *boson.dialect->find(name);
  Request request = *value == '\0' && spec.read != nullptr ? boson.request(spec, spec.read)
                                                           : boson.write_request(spec, value);
  request.sequence = sequence;
  return request;
}

std::optional<Reply> boson_reply(const Request& request, const std::string& bytes) {
  PacketReader reader(request.codec, Sender::Module);
  for (const uint8_t byte : hex(bytes)) {
    reader.feed({&byte, 1});
    if (const auto packet = reader.next()) return request.codec->as_reply(request, *packet);
  }
  return std::nullopt;
}

TEST(Boson, RequestsHaveTheBytesThatOthersSend) {
  for (const auto& [name, value, sequence, frame] :
       {std::tuple("serial-number", "", 1U, "8E00 00000001 00050002 FFFFFFFF 010B AE"),
        {"detector-temperature", "", 1, "8E00 00000001 00050030 FFFFFFFF 4966 AE"},
        {"ffc", "", 1, "8E00 00000001 00050007 FFFFFFFF 225C AE"},
        {"ffc-mode", "off", 0, "8E00 00000000 00050012 FFFFFFFF 00000000 90D8 AE"},
        // 142 s, which is escaped.
        {"ffc-interval", "2.3667", 0, "8E00 00000000 0005000A FFFFFFFF 0000009E81 9A9F AE"},
        {"gain", "low", 0, "8E00 00000000 00050014 FFFFFFFF 00000001 DA71 AE"},
        {"palette", "ironbow1", 0x42AE429E, "8E00 429EA1429E91 000B0003 FFFFFFFF 00000004 35CA AE"},
        {"palette", "", 0x42AE429E, "8E00 429EA1429E91 000B0004 FFFFFFFF 8D9E81 AE"}}) {
    const Request request = boson_request(name, value, sequence);
    EXPECT_EQ(to_hex(boson_codec().frame_request(request.body, sequence)), to_hex(hex(frame)));
    // The simulator reads them too.
    EXPECT_EQ(boson_codec().parse(hex(frame), Sender::Host).packet.value().body, request.body);
  }
}

TEST(Boson, CapturedRepliesAreRead) {
  const Target boson = target_named("boson");
  const auto value = [&](const char* name, const char* bytes) {
    return boson.decode(*boson.dialect->find(name),
                        boson_reply(boson_request(name, "", 1), bytes).value().data);
  };
  EXPECT_EQ(value("serial-number", "8E00 00000001 00050002 00000000 00016D94 3010 AE"), "93588");
  EXPECT_EQ(value("detector-temperature", "AE 8E00 00 8E00 00000001 00050030 00000000 017C BDCE AE"), "38");
  EXPECT_TRUE(boson_reply(boson_request("ffc", "", 1), "8E00 00000001 00050007 00000000 BB93 AE")
                  .value()
                  .is_acknowledgement());
}

TEST(Boson, EveryModeThatFlirpyKnowsIsReadByName) {
  const Target boson = target_named("boson");
  EXPECT_EQ(boson.decode(*boson.dialect->find("gain"), hex("00000003")), "dual");
  EXPECT_EQ(boson.decode(*boson.dialect->find("gain"), hex("00000004")), "manual");
  EXPECT_EQ(boson.decode(*boson.dialect->find("ffc-mode"), hex("00000003")), "shutter-test");
}

TEST(Tiny1, AValueThatTheMakersLibraryRefusesIsAWarning) {
  const auto warning = [](const char* name, const char* value) {
    return warning_about(target_named("tiny1"), {name, Role::Setting, value}).value_or("");
  };
  EXPECT_EQ(
      warning("distance", "200") + warning("air-temperature", "-43") + warning("air-temperature", "227"), "");
  EXPECT_THAT(warning("distance", "201"), HasSubstr("up to 200 m"));
  EXPECT_THAT(warning("air-temperature", "-44"), HasSubstr("from -43 to 227 C"));
  EXPECT_THAT(warning("reflected-temperature", "228"), HasSubstr("up to 627 C in low gain"));
}

TEST(Boson, WhatAnswersSomethingElseIsDropped) {
  const char* done = "8E00 00000001 00050007 00000000 BB93 AE";
  EXPECT_FALSE(boson_reply(boson_request("ffc", "", 2), done));
  EXPECT_FALSE(boson_reply(boson_request("save-settings", "", 1), done));
  EXPECT_FALSE(boson_reply(boson_request("ffc", "", 1), "8E00 00000001 00050007 00000000 BB92 AE"));
  EXPECT_FALSE(boson_reply(boson_request("ffc", "", 1), "8E00 00000001 00050007 FFFFFFFF 225C AE"))
      << "an echo";
}

TEST(Boson, AStatusIsExplained) {
  // The CRC is from Python's binascii.crc_hqx.
  EXPECT_THAT(
      boson_reply(boson_request("gain", "low", 1), "8E00 00000001 00050014 00000203 071A AE").value().error,
      HasSubstr("out of its range"));
}

TEST(SendRaw, WhatWouldRuinAUsbCameraIsRefused) {
  const auto error = [](const char* model, const char* bytes) {
    return error_of([&] { check(target_named(model), {"send-raw", Role::Action, bytes}); });
  };
  for (const char* bytes :
       {"05 08 00 00 00 00 00 00", "0182000000000100", "0507000000000000", "05c4000000000000", "0508"})
    EXPECT_THAT(error("tiny1", bytes), HasSubstr("never sent"));
  for (int command = 0; command < 256; ++command) {
    for (const uint8_t group : {0x01, 0x10}) {
      const std::string bytes = to_hex(Bytes{group, static_cast<uint8_t>(command), 0, 0, 0, 0, 0, 0});
      EXPECT_THAT(error("tiny1", bytes.c_str()), HasSubstr("never sent")) << bytes;
    }
  }
  EXPECT_THAT(error("lepton", "04 18 00"), HasSubstr("never sent"));
  EXPECT_THAT(error("lepton", "FE 04"), HasSubstr("never sent"));
  EXPECT_THAT(error("tiny1", "0584"), HasSubstr("8 bytes"));
  EXPECT_THAT(error("lepton", "04"), HasSubstr("a unit and a selector"));
  EXPECT_EQ(error("tiny1", "0584070000000010"), "(no error)");
  EXPECT_EQ(error("lepton", "04 08"), "(no error)");
}

}  // namespace
}  // namespace thermal::test
