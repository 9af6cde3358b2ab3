// SPDX-License-Identifier: LGPL-2.1-or-later
#include "control/settings_file.hpp"

#include <gmock/gmock.h>

#include "base/text.hpp"
#include "support/module_on_pty.hpp"

namespace thermal::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

std::string settings_in(ByteView file, const char* model = "f640") {
  std::string text;
  const std::string error = error_of([&] {
    for (const Command& command : parse_settings(file, "s", target_named(model)))
      text += cat(command.name, "=", command.value, " ");
  });
  return text.empty() ? error : text;
}

Bytes utf16(std::u16string_view text, bool big_endian) {
  Bytes bytes;
  for (const char16_t unit : text) {
    const Bytes pair{static_cast<uint8_t>(unit), static_cast<uint8_t>(unit >> 8)};
    append(bytes, big_endian ? Bytes{pair[1], pair[0]} : pair);
  }
  return bytes;
}

TEST(SettingsFile, IsReadAsPeopleSaveIt) {
  const std::string right = "palette=white-hot emissivity=0.95 freeze=on ";
  for (const char* text : {
           "palette: white-hot\nemissivity: 0.95\nfreeze: on\n# mirror: none, both\n",
           "%YAML 1.2\n--- # rig\npalette: white-hot\nemissivity: 0.95\nfreeze: on\n...\n",
           "\xEF\xBB\xBF# Halle S\xC3\xBC\x64\r\n\r\nPALETTE = White Hot  # "
           "dark\r\nEmissivity=0,950\r\nFreeze: TRUE",
           "; old\r;zoom=2\rmodel: F640\rpalette\twhite_hot\remissivity\t.95 // "
           "paint\rfreeze\tyes\rmirror:\r",
           "\"palette\";\"white-hot\";\n;;\nemissivity;0,95;\nfreeze;1;\n",
           "palette,white-hot\nemissivity,\"0,95\"\nfreeze,on\nfreeze,true\nserial-number,B116\n",
           R"({"palette": "white-hot", "emissivity": 0.95, "mirror": null, "freeze": "on"})",
           "// rig 2\r\n{\r\n  \"Palette\": \"WHITE-HOT\", // dark\r\n  \"emissivity\": 0,95,\r\n  "
           "\"freeze\": true,\r\n}\r\n",
       }) {
    EXPECT_EQ(settings_in(bytes_of(text)), right) << text;
  }
  const std::u16string wide = u"\uFEFF# " + std::u16string(99, u'\u0416') +
                              u"\r\npalette: white-hot\r\nemissivity: 0,95\r\nfreeze: on\r\n";
  EXPECT_EQ(settings_in(utf16(wide, false)), right);
  EXPECT_EQ(settings_in(utf16(wide, true)), right);
  EXPECT_EQ(settings_in(bytes_of("cursor-position: 10, 200"), "ds-2tm06-nf"), "cursor-position=10,200 ");
  EXPECT_EQ(settings_in(bytes_of("alarms:\n  value=1 x=2 y=3\nzoom: 2,0"), "ds-2tm06-lf"), "zoom=2 ");
  EXPECT_EQ(settings_in(bytes_of(R"({"alarms": ["value=1 x=2"], "zoom": 2})"), "ds-2tm06-lf"), "zoom=2 ");
}

TEST(SettingsFile, AnErrorGivesTheLineAndTheCure) {
  for (const auto& [text, line, cure] : {
           std::tuple("contrast: 1\r\n\r\nbrightness: 101", 3, "takes 0..100, not '101'"),
           {"contrast: 1\nbrightnes: 1", 2, "It has: brightness"},
           {"mirror: none, horizontal", 1, "takes none, horizontal, vertical, both"},
           {"ffc: true", 1, "is an action"},
           {"[camera]\ncontrast: 1", 1, "'name: value'"},
           {"zoom: 2\n#\nzoom: 3", 3, "another value on line 1"},
           {"distance: 1,500", 1, "1.5 or a thousand times that"},
           {"model: f384\nzoom: 2", 1, "for model f384, not f640"},
           {"{\"zoom\": 2,\n\"contrast\": 1.5}", 2, "takes 0..100"},
           {"{\"zoom\": 2,\n\"contrast\": 1", 2, "closing } is missing"},
           {"{\"zoom\": \"2}", 1, "closing \" is missing"},
           {"{\"zoom\": {\"x\": 2}}", 1, "value is missing"},
           {"{\"zoom\": 2}\n{\"zoom\": 3}", 2, "one set of settings"},
       }) {
    EXPECT_THAT(settings_in(bytes_of(text)),
                AllOf(HasSubstr(cat("Settings file s, line ", line, ": ")), HasSubstr(cure)));
  }
  EXPECT_THAT(settings_in({}), HasSubstr("sets nothing"));
  EXPECT_THAT(settings_in(noise(999, 1)), HasSubstr("is not text"));
  const TemporaryFolder folder;
  EXPECT_THAT(
      error_of([&] { read_settings_file(folder.write("long", Bytes(2 << 20, ' ')), target_named("f640")); }),
      HasSubstr("1048576"));
}

}  // namespace
}  // namespace thermal::test
