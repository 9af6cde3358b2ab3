// SPDX-License-Identifier: LGPL-2.1-or-later
// The manuals' tables and worked examples, as literal bytes.
#include <gmock/gmock.h>

#include <algorithm>
#include <set>

#include "base/text.hpp"
#include "control/alarms.hpp"
#include "control/catalogue.hpp"
#include "support/data.hpp"
#include "support/module_on_pty.hpp"

namespace thermal::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

/// "name=value" is a write, "name" an action and "name?" a read.
Request request_for(const char* model, std::string_view command) {
  const Target target = target_named(model);
  const auto parts = split(command, "=?");
  const CommandSpec* spec = target.dialect->find(parts.front());
  if (spec == nullptr) throw std::runtime_error(cat(model, " lacks ", command));
  return command.ends_with('?') ? target.request(*spec, spec->read)
                                : target.write_request(*spec, parts.size() > 1 ? parts[1] : "");
}

std::string sent(const char* model, const char* command) {
  const Request request = request_for(model, command);
  return to_hex(request.codec->frame_request(request.body));
}

std::optional<Reply> received(const Request& request, const std::string& bytes) {
  PacketReader reader(request.codec, Sender::Module);
  reader.feed(hex(bytes));
  const auto packet = reader.next();
  return packet ? request.codec->as_reply(request, *packet) : std::nullopt;
}

bool acknowledges(const char* model, const char* command, const char* bytes) {
  const auto reply = received(request_for(model, command), bytes);
  return reply && reply->is_acknowledgement();
}

std::string value_in(const char* model, const std::string& name, const char* bytes) {
  const Target target = target_named(model);
  const auto reply = received(request_for(model, name + "?"), bytes);
  return reply ? target.decode(*target.dialect->find(name), reply->data).value_or("(malformed)")
               : "(no reply)";
}

/// Checks bodies, given as "command body|command body", and that they cover the model's whole table.
void expect_table(const char* model, const std::string& rows) {
  std::set<std::string> covered;
  for (const std::string_view row : split(rows, "|")) {
    const std::string_view command = row.substr(0, row.find(' '));
    EXPECT_EQ(to_hex(request_for(model, command).body), row.substr(command.size() + 1))
        << model << " " << command;
    covered.emplace(split(command, "=?").front());
  }
  EXPECT_EQ(covered.size(), target_named(model).dialect->commands.size()) << model;
}

TEST(HmTm5x, WorkedExamples) {
  EXPECT_EQ(sent("hm-tm5x", "brightness=100"), "F0 05 36 78 02 00 64 14 FF");
  EXPECT_TRUE(acknowledges("hm-tm5x", "brightness=100", "F0 05 36 78 02 03 01 B4 FF"));
  EXPECT_EQ(sent("hm-tm5x", "brightness=79"), "F0 05 36 78 02 00 4F FF FF");
  EXPECT_EQ(sent("hm-tm5x", "cursor=show"), "F0 05 36 78 1A 00 0F D7 FF");
  EXPECT_EQ(sent("hm-tm5x", "cursor=up"), "F0 05 36 78 1A 00 02 CA FF");
  EXPECT_EQ(sent("hm-tm5x", "cursor=down"), "F0 05 36 78 1A 00 03 CB FF");
  EXPECT_EQ(sent("hm-tm5x", "cursor=left"), "F0 05 36 78 1A 00 04 CC FF");
  EXPECT_EQ(sent("hm-tm5x", "cursor=right"), "F0 05 36 78 1A 00 05 CD FF");
  EXPECT_EQ(sent("hm-tm5x", "cursor=center"), "F0 05 36 78 1A 00 06 CE FF");
  EXPECT_EQ(sent("hm-tm5x", "defective-pixel=add"), "F0 05 36 78 1A 00 0D D5 FF");
  EXPECT_EQ(sent("hm-tm5x", "defective-pixel=remove"), "F0 05 36 78 1A 00 0E D6 FF");
  EXPECT_EQ(value_in("hm-tm5x", "fpga-version", "F0 07 36 74 03 03 05 01 12 C8 FF"), "5.1.12");
  EXPECT_EQ(value_in("hm-tm5x", "fpga-date", "F0 08 36 74 04 03 20 14 08 20 0D FF"), "2014-08-20");
  EXPECT_EQ(value_in("hm-tm5x", "calibration-date", "F0 08 36 74 0B 03 20 17 01 01 F1 FF"), "2017-01-01");
  EXPECT_EQ(value_in("hm-tm5x", "isp-version", "F0 08 36 74 0C 03 00 00 00 05 BE FF"), "5");
  EXPECT_EQ(value_in("hm-tm5x", "state", "F0 05 36 7D 06 03 01 BD FF"), "ready");
}

const std::string kLongAddressRows =
    "brightness=65 78 02 00 41|brightness? 78 02 01 00|contrast=65 78 03 00 41|denoise-spatial=65 78 15 00 "
    "41|denoise-temporal=65 78 16 00 41|"
    "palette=rainbow 78 20 00 03|palette=dark-blue 78 20 00 0E|ffc-mode=auto 7C 04 00 03|ffc-interval=10 7C "
    "05 00 00 0A|ffc 7C 02 00 00|"
    "background-correction 7C 03 00 00|factory-reset 74 0F 00 00|save-settings 74 10 00 00|cursor=hide 78 1A "
    "00 00|defective-pixel=add 78 1A 00 0D|"
    "part-number? 74 02 01 00|fpga-version? 74 03 01 00|fpga-date? 74 04 01 00|software-version? 74 05 01 "
    "00|software-date? 74 06 01 00|";

TEST(HmTm5x, EveryCommand) {
  expect_table("hm-tm5x", kLongAddressRows +
                              "detail=65 78 10 00 41|detail? 78 10 01 00|mirror=both 70 11 00 "
                              "01|mirror=horizontal 70 11 00 02|mirror=vertical 70 11 00 03|"
                              "vignetting-correction 7C 0C 00 02|cursor=up-15 78 1A 00 2F|cursor=down-1 78 "
                              "1A 00 31|cursor=left-2 78 1A 00 42|cursor=right-3 78 1A 00 53|"
                              "calibration-date? 74 0B 01 00|isp-version? 74 0C 01 00|state? 7C 14 00 00");
}

TEST(Ds2tm06, EveryCommandOfTheLf) {
  expect_table("ds-2tm06-lf",
               kLongAddressRows +
                   "detail=50 78 10 00 00 32|mirror=horizontal 70 11 00 01|mirror=vertical 70 11 00 "
                   "02|mirror=both 70 11 00 03|zoom=4 70 12 00 02|"
                   "agc-mode=manual 78 23 00 01|video-format=bt656 7C 0D 00 01|grey-detection=on 70 1E 00 "
                   "01|grey-marking=on 70 1F 00 01|"
                   "grey-sensitivity=100 70 20 00 64|cursor=move-9 78 1A 00 29|menu=plus-hold 70 17 00 "
                   "03|menu=defective-pixels 70 17 00 07|focus=stop FD 01 00 02|"
                   "auto-focus FD 03 00 00|lens-zoom=wide FD 10 00 01|change-baud-rate=56000 74 07 00 "
                   "07|manufacture-date? 74 0B 01 00|hardware-date? 74 0C 01 00|alarms? 78 27 01 00");
  EXPECT_TRUE(acknowledges("ds-2tm06-lf", "grey-marking=on", "F0 04 36 70 1E 03 C7 FF"));
  EXPECT_TRUE(acknowledges("ds-2tm06-lf", "grey-marking=on", "F0 04 36 70 1F 03 C8 FF"));
}

TEST(Ds2tm06, EveryCommandOfTheNf) {
  expect_table("ds-2tm06-nf",
               "fpga-version? 02 01|fpga-date? 03 01|software-version? 04 01|software-date? 05 "
               "01|part-number? 06 01|change-baud-rate=1200 07 00 00|"
               "manufacture-date? 0E 01|hardware-date? 0F 01|shutter=open 10 00 01|shutter=closed 10 00 "
               "00|ffc 11 00|background-correction 12 00|"
               "ffc-mode=temperature 13 00 02|ffc-interval=10 14 00 00 0A|nuc=on 16 00 01|brightness=160 17 "
               "00 A0|contrast=128 18 00 80|detail=511 20 00 01 FF|"
               "denoise-spatial=50 25 00 32|denoise-temporal=50 26 00 32|cursor=center 30 00 "
               "06|defective-pixel=remove 30 00 0E|cursor-x=384 31 00 01 80|"
               "cursor-y=288 32 00 01 20|cursor-position=384,288 33 00 01 80 01 20|palette=ice-fire 39 00 "
               "0A|analog-video=on 3A 00 01|factory-reset 80 00|save-settings 81 00");
  EXPECT_EQ(sent("ds-2tm06-nf", "change-baud-rate=115200"), "F0 04 36 07 00 08 45 FF");
  EXPECT_TRUE(acknowledges("ds-2tm06-nf", "change-baud-rate=115200", "F0 04 36 07 03 01 41 FF"));
}

TEST(Ds2tm06, UpgradeExamples) {
  const auto exchange = [](const Codec* codec, const char* body, const char* frame, const char* reply) {
    EXPECT_EQ(to_hex(codec->frame_request(hex(body))), frame);
    return received({codec, hex(body)}, reply).value().is_acknowledgement();
  };
  EXPECT_TRUE(exchange(&hikvision_short_codec(), "E0 00", "F0 03 36 E0 00 16 FF", "F0 04 36 E0 03 01 1A FF"));
  EXPECT_TRUE(exchange(&hikvision_short_codec(), "E1 00", "F0 03 36 E1 00 17 FF", "F0 04 36 E1 03 01 1B FF"));
  EXPECT_TRUE(
      exchange(&upgrade_codec(), "E3 00 10 00 00", "F1 00 05 E3 00 10 00 00 F3 FF", "F1 01 E3 01 E4 FF"));
  EXPECT_TRUE(exchange(&upgrade_codec(), "E4 00 00 02", "F1 00 04 E4 00 00 02 E6 FF", "F1 01 E4 01 E5 FF"));
  EXPECT_TRUE(exchange(&upgrade_codec(), "EE 01 02", "F1 00 03 EE 01 02 F1 FF", "F1 01 EE 01 F0 FF"));
  EXPECT_TRUE(exchange(&upgrade_codec(), "EE 01 02", "F1 00 03 EE 01 02 F1 FF", "F1 01 EE 01 EF FF"));
  EXPECT_FALSE(exchange(&upgrade_codec(), "EE 01 02", "F1 00 03 EE 01 02 F1 FF", "F1 01 EE 00 EF FF"));
  EXPECT_TRUE(exchange(&upgrade_codec(), "E5", "F1 00 01 E5 E5 FF", "F1 01 E5 01 E6 FF"));
  EXPECT_FALSE(exchange(&upgrade_codec(), "E5", "F1 00 01 E5 E5 FF", "F1 01 E5 00 E5 FF"));
  EXPECT_TRUE(exchange(&upgrade_codec(), "E6", "F1 00 01 E6 E6 FF", "F1 01 E6 01 E7 FF"));
}

TEST(Ds2tm06, AlarmListsAreReadWithEitherSize) {
  const auto sources = [](const std::string& bytes) {
    return read_heat_sources(received(request_for("ds-2tm06-lf", "alarms?"), bytes).value().data).value();
  };
  EXPECT_THAT(sources("F0 05 36 78 27 03 00 D8 FF"), ElementsAre());
  // Grey 0x1234 at 2,3 within 1,1 to 640,512; then grey 0x3FFF at 640,512 within the same pixel.
  const HeatSource first{0x1234, {1, 2}, {0, 0, 640, 512}};
  const HeatSource second{0x3FFF, {639, 511}, {639, 511, 1, 1}};
  EXPECT_THAT(sources("F0 0F 36 78 27 03 11 12 34 00 80 30 04 01 A0 20 00 A4 FF"), ElementsAre(first));
  for (const char* size : {"0F", "18"}) {
    EXPECT_THAT(
        sources(cat("F0 ", size,
                    " 36 78 27 03 12 12 34 00 80 30 04 01 A0 20 03 FF FA 02 00 A0 20 0A 02 00 6F FF")),
        ElementsAre(first, second));
  }
  EXPECT_FALSE(read_heat_sources(hex("12 12 34")));
}

TEST(Hikvision, WriteRepliesTakeSeveralForms) {
  EXPECT_TRUE(acknowledges("hm-tm5x", "brightness=1", "F0 04 36 78 02 03 B3 FF"));
  EXPECT_TRUE(acknowledges("hm-tm5x", "brightness=1", "F0 06 36 78 02 03 00 01 B4 FF"));
  EXPECT_FALSE(acknowledges("hm-tm5x", "brightness=1", "F0 05 36 78 02 03 00 B3 FF"));
  EXPECT_FALSE(acknowledges("hm-tm5x", "contrast=1", "F0 05 36 78 02 03 01 B4 FF"));
  EXPECT_FALSE(acknowledges("hm-tm5x", "brightness=1", "F0 05 36 78 02 03 01 B5 FF"));
  EXPECT_TRUE(acknowledges("hm-tm5x", "brightness=1", "F0 7F F0 7F 36 F0 05 36 78 02 03 01 B4 FF"));
  EXPECT_THAT(received(request_for("hm-tm5x", "brightness=1"), "F0 05 36 78 02 04 01 B5 FF").value().error,
              HasSubstr("range"));
  EXPECT_THAT(received(request_for("hm-tm5x", "brightness=1"), "F0 05 36 78 02 04 00 B4 FF").value().error,
              HasSubstr("no such command"));
}

TEST(Iray, WorkedExamples) {
  EXPECT_EQ(sent("micro3", "ffc"), "AA 05 01 11 02 81 44 EB AA");
  EXPECT_TRUE(acknowledges("micro3", "ffc", "55 04 11 33 01 9E EB AA"));
  EXPECT_EQ(sent("micro3", "brightness=208"), "AA 06 01 23 01 D0 00 A5 EB AA");
  EXPECT_TRUE(acknowledges("micro3", "brightness=208", "55 04 23 33 01 B0 EB AA"));
  EXPECT_EQ(sent("micro3", "detector-temperature?"), "AA 04 01 C3 00 72 EB AA");
  // The example is labelled 47.55 C, which would be 93 12. Its bytes and its checksum say 0x11CB = 4555.
  EXPECT_EQ(value_in("micro3", "detector-temperature", "55 05 C3 33 CB 11 2C EB AA"), "45.55");
  EXPECT_EQ(value_in("micro3", "detector-temperature", "55 05 C3 33 0C FE 5A EB AA"), "-5");
  EXPECT_EQ(sent("f640", "ffc"), "AA 06 01 02 02 01 01 B7 EB AA");
  EXPECT_TRUE(acknowledges("f640", "ffc", "55 04 02 33 01 8F EB AA"));
  EXPECT_EQ(sent("f640", "brightness?"), "AA 04 01 36 00 E5 EB AA");
  EXPECT_EQ(value_in("f640", "brightness", "55 04 36 33 32 F4 EB AA"), "50");
  EXPECT_EQ(sent("f640", "emissivity=1.0"), "AA 08 07 12 01 10 27 00 00 03 EB AA");
  EXPECT_TRUE(acknowledges("f640", "emissivity=1.0", "55 05 07 12 33 01 A7 EB AA"));
  EXPECT_EQ(sent("f640", "zoom=2"), "AA 0C 01 40 02 A0 00 80 00 DF 01 7F 01 79 EB AA");
  EXPECT_EQ(sent("f640", "zoom=3"), "AA 0C 01 40 02 D5 00 AB 00 A9 01 54 01 78 EB AA");
  EXPECT_EQ(sent("f640", "zoom=7"), "AA 0C 01 40 02 12 01 DB 00 6C 01 23 01 78 EB AA");
  EXPECT_EQ(sent("f640", "serial-number?"), "AA 04 01 71 00 20 EB AA");
  EXPECT_EQ(value_in("f640", "serial-number",
                     "55 17 71 33 42 31 31 36 30 31 34 31 00 00 00 00 00 00 00 00 00 00 00 00 B0 EB AA"),
            "B1160141");
}

TEST(Iray, OnlyThePendingRequestTellsAGroupFromACommand) {
  const char* bytes = "55 06 08 33 33 01 00 CA EB AA";
  EXPECT_EQ(received({&iray_codec(), hex("08 33 00")}, bytes).value().data, hex("01 00"));
  EXPECT_EQ(received({&iray_codec(), hex("01 08 00")}, bytes).value().data, hex("33 01 00"));
  for (const char* error : {"55 04 FF 33 FB 86 EB AA", "55 05 FF FF 33 FB 86 EB AA"}) {
    EXPECT_THAT(received({&iray_codec(), hex("01 08 00")}, error).value().error,
                HasSubstr("no such command"));
  }
}

TEST(Iray, EveryCommand) {
  const std::string common =
      "ffc-mode=auto 01 01 01 01|ffc-interval=3 01 03 01 03|ffc-temperature-step=5 01 04 01 "
      "05|palette=ironbow1 01 42 02 04|palette=warning-blue 01 42 02 13|"
      "mirror=none 01 4C 01 01|mirror=both 01 4C 01 08|video-format=cds2 01 5D 02 05 80|video-format=lvcmos "
      "01 5D 02 02 00|video-source=dns 01 5C 01 05|"
      "analog-video=on 01 3D 02 01|freeze=off 01 3E 02 00|save-settings 01 7F 02|factory-reset 01 82 02 "
      "00|serial-number? 01 71 00|"
      "detector-temperature? 01 C3 00|core-temperature? 01 7C 00|gain=auto 07 01 01 03|emissivity? 07 12 00 "
      "00|distance=2 07 13 01 20 4E 00 00|"
      "reflected-temperature=-1 07 0F 01 F0 D8 FF FF|air-temperature=25 07 10 01 90 D0 03 00|cursor=show 01 "
      "43 02 C1|cursor=hide 01 43 02 40|"
      "cursor=left-20 01 44 02 83|defective-pixel=remove 01 90 01 02|change-baud-rate=57600 01 77 02 40 00|";
  const std::string micro3 =
      "ffc=imaging 01 11 02 01|background-correction 01 11 02 80|brightness=511 01 23 01 FF 01|contrast=255 "
      "01 22 01 FF|agc-mode=auto2 01 1F 01 02|"
      "detail-enhancement=on 01 1A 02 01|detail=8 01 19 01 08|denoise=on 01 1B 02 01|video-format=bt656 01 "
      "5D 02 04 00|video-source=temp 01 5C 01 04|"
      "part-number? 01 70 00|defective-pixel=save 01 90 01 05|";
  expect_table("micro3", common + micro3 + "zoom=1 01 40 02 00 00 00 00 7F 02 FF 01");
  expect_table("c256",
               common + micro3 + "zoom=2 01 40 02 40 00 30 00 BF 00 8F 00|video-format=cds3 01 5D 02 05 40");
  expect_table("f384", common +
                           "ffc 01 02 02 01 01|background-correction 01 02 02 00 02|brightness=9 01 36 01 "
                           "09|contrast=9 01 37 01 09|detail=9 01 38 01 09|"
                           "denoise-spatial=9 01 39 01 09|denoise-temporal? 01 3A 00|palette? 01 42 00 "
                           "00|zoom=1 01 40 02 00 00 00 00 7F 01 1F 01|video-format=bt601 01 5D 02 05 20|"
                           "width? 01 72 00|height? 01 73 00|defective-pixel=save 01 91 02|focus=far-fine 08 "
                           "21 01 02 01|focus=stop 08 22 01 00|auto-focus 08 2F 01 00|"
                           "lens-zoom=wide 08 31 01 01 00|lens-zoom=stop 08 32 01 00");
}

TEST(Catalogue, NamesEverythingInTheDialects) {
  for (const Target& target : targets()) {
    for (const CommandSpec& spec : target.dialect->commands) {
      const std::string_view name = spec.name;
      if (spec.role == Role::Action) {
        EXPECT_EQ(std::ranges::count(action_catalogue(), name, &ActionInfo::name), 1) << name;
      }
      if (spec.role != Role::Setting) continue;
      const auto info = std::ranges::find(setting_catalogue(), name, &SettingInfo::name);
      ASSERT_NE(info, setting_catalogue().end()) << name;
      if (info->type != ValueType::Name) continue;
      for (const Option& option : spec.options) {
        EXPECT_EQ(std::ranges::count(info->names, option.name), 1) << option.name;
      }
      if (name == "palette") {
        EXPECT_EQ(spec.options.size(), info->names.size());
      }
    }
  }
}

}  // namespace
}  // namespace thermal::test
