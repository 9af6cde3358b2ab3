// SPDX-License-Identifier: LGPL-2.1-or-later
#include <gmock/gmock.h>

#include <filesystem>
#include <tuple>

#include "base/text.hpp"
#include "render/palette/palette_file.hpp"
#include "support/data.hpp"

namespace thermal::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

void ignore_warning(const std::string& /*text*/) {}

Palette read_file_at(const std::string& path) {
  return read_palette_file(path, ignore_warning);
}

Palette parse_bytes(ByteView content, const std::string& name) {
  return parse_palette(content, name, ignore_warning);
}

std::vector<std::string> warnings_about(std::string_view text) {
  std::vector<std::string> all;
  parse_palette(bytes_of(text), "p.csv", [&](const std::string& warning) { all.push_back(warning); });
  return all;
}

Palette parsed(std::string_view text, const std::string& name = "p.csv") {
  return parse_bytes(bytes_of(text), name);
}

std::string refusal(std::string_view text, const std::string& name = "p.csv") {
  return error_of([&] { parsed(text, name); });
}

std::string utf16(std::string_view text, bool little_endian) {
  std::string wide;
  for (const char c : text) wide += little_endian ? std::string{c, 0} : std::string{0, c};
  return wide;
}

TEST(PaletteFile, ReadsTheReferenceFiles) {
  REQUIRE_REFERENCE_DATA();
  const auto read = [](const char* name) { return read_file_at(reference_path(cat("palettes/", name))); };
  const Bytes planes = reference("palettes/Ironbow.lut");
  for (size_t i = 0; i < 256; ++i) {
    EXPECT_EQ(read("Ironbow.lut")[i], (Rgb{planes[i], planes[256 + i], planes[512 + i]}));
  }
  EXPECT_EQ(read("3color-BMR.lut")[2], (Rgb{3, 0, 255}));
  EXPECT_EQ(read("black-body-byte.csv")[2], (Rgb{7, 2, 1}));
  EXPECT_EQ(read("black-body-float.csv"), read("black-body-byte.csv"));
  EXPECT_EQ(read("black-body-8.csv")[73], (Rgb{128, 31, 27}));
  // Y, Cr, Cb of 16, 101, 140 and 235, 121, 130 through the BT.601 matrix.
  EXPECT_EQ(read("iron.pal").front(), (Rgb{0, 17, 24}));
  EXPECT_EQ(read("iron.pal").back(), (Rgb{244, 255, 255}));
  EXPECT_EQ(read("arctic.pal").front(), (Rgb{0, 1, 149}));
}

TEST(PaletteFile, FilesAsPeopleSaveThemGiveTheSameColours) {
  const std::string clean = "0,0,255\n51,102,0\n255,255,0\n";
  const Palette wanted = parsed(clean);
  EXPECT_EQ(std::tuple(wanted[0], wanted[51], wanted[255]),
            std::tuple(Rgb{0, 0, 255}, Rgb{20, 41, 153}, Rgb{255, 255, 0}));
  const std::string variants[] = {
      "\xEF\xBB\xBF" + clean,
      "\xFF\xFE" + utf16(clean, true),
      "\xFE\xFF" + utf16(clean, false),
      utf16(clean, true),
      "0,0,255\r\n51,102,0\r\n\r\n255,255,0",
      "0,0,255\r51,102,0\r255,255,0\x1A",
      "0\t0\t255\n51\t102\t0\n255\t255\t0",
      "  0   0 255\n 51 102   0\n255 255   0",
      "\"0\",\"0\",\"255\",\n\"51\",\"102\",\"0\",\n,,,\n255, 255, 0,",
      "sep=;\nMy palette, 2026\n\npos;R;G;B\n0;0;0;1\n0,5;0,2;0,4;0\n1;1;1;0\n;;;",
      "Palette f\xFCr W\xE4rme\nx,r,g,b\n\"0,0\",0,0,1\n\"0,5\",\"0,2\",\"0,4\",0\n1,1,1,0",
      "# facade\n#bad\n0,0,255 # blue\n// note\n; a remark\n51,102,0\n255,255,0",
      "blue,green,red\n255,0,0\n0,102,51\n0,255,255",
      "R,G,B,A\n0,0,255,255\n51,102,0,255\n255,255,0,255",
      "10,0,0,255\n20,51,102,0\n30,255,255,0",
      "#0000FF\n#336600\n#ffff00",
      "Colours\n# cold to hot\n0000ff, 0x336600, #ff0 // yellow"};
  for (const std::string& text : variants) EXPECT_EQ(parsed(text), wanted) << printable(text);
  EXPECT_EQ(parsed("16,128,128\n235,128,128", "GREY.PAL"), palettes().front().colours);
}

TEST(PaletteFile, ReadsWhatOtherProgramsWrite) {
  REQUIRE_REFERENCE_DATA();
  int files = 0;
  for (const auto& file : std::filesystem::directory_iterator(reference_path("cases/palettes"))) {
    SCOPED_TRACE(file.path());
    ++files;
    if (file.path().filename().string().starts_with("refuse-")) {
      EXPECT_THAT(error_of([&] { read_file_at(file.path()); }), HasSubstr("line 1: it is a 3D table"));
      continue;
    }
    const Palette palette = read_file_at(file.path());
    EXPECT_EQ(palette.front(), (Rgb{0, 0, 139}));
    // The middle lies between two entries.
    EXPECT_EQ(std::tuple(palette[127], palette[128]), std::tuple(Rgb{0, 249, 1}, Rgb{1, 249, 0}));
    EXPECT_EQ(palette.back(), (Rgb{255, 0, 0}));
  }
  EXPECT_EQ(files, 12);
}

TEST(PaletteFile, RemarksAndBracketsChangeNoColour) {
  const Palette wanted = parsed("0,0,255\n51,102,0\n255,255,0\n");
  for (const char* text : {
           "0 0 255 a deep blue\n51 102 0\n255 255 0 yellow",
           "0,0,255\tblue\n51,102,0\n255,255,0",
           "0,0,255 \xC3\xBCrg\n51,102,0\n255,255,0",
           "/* 1 2 3\n4 5 6 */\n0 0 255 /* cold */\n51 102 0\n255 255 0",
           "b;g;r;note\n255;0;0;cold\n0;102;51;\n0;255;255;hot as fire",
           "GIMP Palette\nName: 1 2 3\nColumns: 16\n#\n0 0 255\t1\n51 102 0 #336600\n255 255 0\tIndex 2",
           "JASC-PAL\n0100\n3\n0 0 255 255\n51 102 0 255\n255 255 0 255",
           "#pragma once\nint p[9] =\n{ // 1, 2, 3\n0x00,0x00,0xFF,0x33,\n0x66,0,255,255,0,\n};",
           "float p[][3] = {{0.f, 0.f, 1.f}, {0.2f, 0.4f, 0.f}, {1.f, 1.f, 0.f}};",
           "uint32_t p[] = {0x0000FF, 0x336600, 0xFFFF00};",
           "heat = [(0, 0, 255), (51, 102, 0), (255, 255, 0)]  # cold first",
           "[\"#0000ff\", \"#336600\", \"#ffff00\"]",
           "name,r,g,b\n**cold**,0,0,255\nmild,51,102,0\n<hot>,255,255,0",
           "# from ./*.csv\n0,0,255\n51,102,0\n# to */ x\n255,255,0",
           "[Palette]\n% range = [0 255]\n0,0,255\n51,102,0\n255,255,0\n% see [1]",
           // These are titles.
           "[Heat]\n0,0,255\n51,102,0\n255,255,0",
           "2026 12 20 my heat palette\nSaved 20 12 26 at 10:30:15\n0,0,255\n51,102,0\n255,255,0",
           "From palettes/*.csv\n0,0,255\n51,102,0\n255,255,0",
       }) {
    EXPECT_EQ(error_of([&] { EXPECT_EQ(parsed(text), wanted) << text; }), "(no error)") << text;
  }
}

TEST(PaletteFile, AFirstRowThatCouldBeAColourIsATitleAboveRowsWrittenDifferently) {
  const Palette wanted = parsed("0 0 139\n0 250 0\n255 0 0");
  for (const char* table :
       {"0 0 139\n0 250 0\n255 0 0", "0,0,139\n0,250,0\n255,0,0", "#00008b\n#00fa00\n#ff0000"}) {
    for (const char* first : {"12 10 30 Roof survey", "Roof survey 12 10 30", "Based on #1f77b4",
                              "rgb(0, 0, 139)", "0 0 139 -- the cold end", "0.5 0 0 139 <- cold end"}) {
      const std::string text = cat("# Saved by hand\n", first, "\n", table);
      EXPECT_EQ(parsed(text), wanted) << text;
      EXPECT_THAT(warnings_about(text),
                  ElementsAre(AllOf(HasSubstr("line 2"), HasSubstr("begin the line with"))))
          << text;
    }
    EXPECT_THAT(warnings_about(cat("Roof survey\n", table)), IsEmpty());
  }
}

TEST(PaletteFile, AFirstRowWithANameIsAColourIfOthersHaveNamesOrItsNameIsOneWord) {
  EXPECT_EQ(parsed("0 0 139 dark blue\n255 0 0 pure red").front(), (Rgb{0, 0, 139}));
  EXPECT_THAT(warnings_about("0 0 139 dark blue\n255 0 0 pure red"), IsEmpty());
  EXPECT_EQ(parsed("0 0 139 navy\n255 0 0").front(), (Rgb{0, 0, 139}));
  EXPECT_THAT(warnings_about("0 0 139 navy\n255 0 0"),
              ElementsAre(HasSubstr("line 1: '0 0 139 navy' could be a title")));
  EXPECT_EQ(parsed("0;0;139 dark blue\n0;250;0\n255;0;0").front(), (Rgb{0, 0, 139}));
  // Without this row there would be only one colour.
  EXPECT_EQ(parsed("10 12 26 dark blue\n255 255 0").front(), (Rgb{10, 12, 26}));
}

TEST(PaletteFile, WhatOnlyTheFirstReleaseReadIsReadWithAWarning) {
  for (const auto& [text, cause] :
       {std::pair("LUT_1D_SIZE 3\n0 0 139\n255 0 0", "promises 3"),
        {"12 10 30, Roof survey\n#00008b\n#ff0000", "line 1: '12 10 30 Roof survey'"}}) {
    EXPECT_EQ(parsed(text), parsed("0 0 139\n255 0 0"));
    EXPECT_THAT(warnings_about(text), ElementsAre(HasSubstr(cause)));
  }
}

TEST(PaletteFile, TheReferenceTitlesAreNoColours) {
  REQUIRE_REFERENCE_DATA();
  for (const char* name : {"title-read-as-colour", "title-refused", "title-with-hex-refused"}) {
    const Bytes file = reference(cat("cases/titles/", name, ".txt"));
    const std::string text(file.begin(), file.end());
    EXPECT_EQ(parsed(text), parsed("0 0 139\n0 250 0\n255 200 0\n255 0 0")) << name;
    EXPECT_THAT(warnings_about(text), ElementsAre(HasSubstr("line 1"))) << name;
  }
}

TEST(PaletteFile, ATitleMayHaveNumbers) {
  const Palette wanted = parsed("0,0,255\n51,102,0\n255,255,0\n");
  for (const char* table :
       {"0,0,255\n51,102,0\n255,255,0", "0 0 255\n51 102 0\n255 255 0", "#0000ff\n#336600\n#ffff00"}) {
    for (const char* title : {"Made on 17 05 26", "My palette 1 2 3", "17 05 26 white hot",
                              "20 12 26 my palette", "2026 12 20, iron", "Range 20 120 C", "Range,20,120,C",
                              "20 to 120 C", "16 colours, 8 bit", "Blue green red palette"}) {
      const std::string text = cat(title, "\n", table);
      EXPECT_EQ(error_of([&] { EXPECT_EQ(parsed(text), wanted) << text; }), "(no error)") << text;
    }
  }
  // What follows shows that these are not among the colours.
  for (const char* text :
       {"Iron variant 0 128 255\n0,0,255\n51,102,0\n255,255,0",
        "0 128 255 are fixed\nR G B\n0 0 255\n51 102 0\n255 255 0",
        "Background #808080\n0,0,255\n51,102,0\n255,255,0", "[Heat]\n#0000ff\n#336600\n#ffff00",
        "R,G,B,A\n#0000ff,#336600,#ffff00", "GIMP Palette\nby Anna\n0 0 1\n0.2 0.4 0\n1 1 0",
        "LUT_1D_SIZE 3\n0 0 255\n51 102 0\n255 255 0"}) {
    EXPECT_EQ(error_of([&] { EXPECT_EQ(parsed(text), wanted) << text; }), "(no error)") << text;
  }
  EXPECT_EQ(parsed("10 05 26 palette start\n255 255 0 palette end").front(), (Rgb{10, 5, 26}));
  EXPECT_THAT(refusal("x,0,139,cold\n0,250,0,mild\n255,0,0,hot"), HasSubstr("line 1"));
}

TEST(PaletteFile, APalIsFlirsWhileItsChromaCanBe) {
  // Both of these lie far outside RGB, but within the studio range.
  EXPECT_EQ(parsed("16,240,16\n235,240,240", "p.pal").front(), (Rgb{179, 0, 0}));
  EXPECT_EQ(parsed("0,128,128\n255,128,128", "p.pal"), palettes().front().colours);
  EXPECT_EQ(parsed("68 1 84\n33 145 140\n253 231 37", "p.pal").front(), (Rgb{68, 1, 84}));
}

TEST(PaletteFile, BinaryTablesGoByTheirExtension) {
  Bytes planar;
  Bytes interleaved;
  for (int i = 0; i < 768; ++i) {
    planar.push_back(255 - i % 256);  // It starts as a byte-order mark does.
    interleaved.push_back(255 - i / 3);
  }
  const Palette& black_hot = palettes().at(1).colours;
  EXPECT_EQ(parse_bytes(planar, "p.LUT"), black_hot);
  EXPECT_EQ(parse_bytes(interleaved, "p.raw"), black_hot);
  EXPECT_EQ(parse_bytes(interleaved, "p.act"), black_hot);
  EXPECT_EQ(parse_bytes(concat({Bytes(3, 255), Bytes(765), hex("00 02 FF FF")}), "p.act"), black_hot);
  EXPECT_EQ(parse_bytes(concat({bytes_of("ICOL"), hex("00 01 01 00"), Bytes(24), planar}), "p.lut"),
            black_hot);
  EXPECT_EQ(parsed("255 255 255\n0 0 0" + std::string(751, '\n'), "p.lut"), black_hot);
  EXPECT_THAT(error_of([&] { parse_bytes(planar, "p.bin"); }), HasSubstr("neither text"));
  EXPECT_THAT(error_of([&] { parse_bytes(ByteView(planar).first(767), "p.lut"); }), HasSubstr("768 bytes"));
}

TEST(PaletteFile, AnythingElseIsRefusedWithFileLineAndCause) {
  EXPECT_THAT(refusal("r,g,b\n0,0,0\n\n1,2,x"),
              AllOf(HasSubstr("p.csv, line 4"), HasSubstr("'x' is not a number")));
  EXPECT_THAT(refusal("0,O,0\n1,2,3\n4,5,6"), HasSubstr("line 1"));
  EXPECT_THAT(refusal("0,0,0\n1,2\n4,5,6"), HasSubstr("line 2: it has 2 values"));
  EXPECT_THAT(refusal("0,0,0\n9,256,9"), HasSubstr("line 2: 256 is outside 0..255"));
  EXPECT_THAT(refusal("0.1,0.2,0.3\n0.5,25,1"), HasSubstr("line 2: 25 is outside 0..1"));
  EXPECT_THAT(refusal("0,0,0\n9,nan,9"), HasSubstr("line 2"));
  EXPECT_THAT(refusal("5,0,0,0\n4,9,9,9"), HasSubstr("must rise"));
  EXPECT_THAT(refusal("#000000\n#ff00g0\n#ffffff"), HasSubstr("line 2"));
  EXPECT_THAT(refusal("JASC-PAL\n0100\n3\n0 0 0\n9 9 9", "p.pal"),
              HasSubstr("line 3: it promises 3 colours and has 2"));
  EXPECT_THAT(refusal("int r[] = {0, 1, 2};\nint g[] = {3, 4, 5};", "p.h"), HasSubstr("several arrays"));
  EXPECT_THAT(refusal("int p[] = {{0, 1, 2},\n{3, 4, 5}", "p.h"), HasSubstr("has no end"));
  EXPECT_THAT(refusal("int p[] = {0, 1, 2,\n3, 4, 5,\n6};", "p.h"), HasSubstr("line 3: it has 1 value."));
  EXPECT_THAT(refusal("p = {0,0,9,255, 0,9,0,255, 9,0,0,255}"), HasSubstr("alpha"));
  EXPECT_THAT(refusal("Dear reader,\nhello"), HasSubstr("line 1"));
  EXPECT_THAT(refusal("#DIV/0!,0,0,0\n0.5,1,2,3\n1,4,5,6"), HasSubstr("line 1"));
  EXPECT_THAT(refusal("x,r,g,b\n0,1,2,\n1,4,5,"), HasSubstr("is missing"));
  EXPECT_THAT(refusal("x,r,g\n0,1,2\n1,4,5"), HasSubstr("is missing"));
  EXPECT_THAT(refusal("0,0,0,255\n128,0,0,255\n255,255,0,255"), HasSubstr("blue or alpha"));
  EXPECT_THAT(refusal(""), HasSubstr("0 colours"));
  EXPECT_THAT(refusal("1,2,3"), HasSubstr("2 to 4096"));
}

TEST(PaletteFile, HasLimits) {
  const TemporaryFolder folder;
  const Bytes most = repeat(bytes_of("1,2,3\n"), 4096);
  EXPECT_EQ(read_file_at(folder.write("most.csv", most))[9], (Rgb{1, 2, 3}));
  EXPECT_THAT(error_of([&] {
                read_file_at(folder.write("more.csv", concat({most, bytes_of("1,2,3")})));
              }),
              HasSubstr("line 4097"));
  EXPECT_THAT(error_of([&] {
                read_file_at(folder.write("big.csv", concat({most, Bytes(1'000'000, '\n')})));
              }),
              HasSubstr("the limit is 1000000"));
  // Work for each pair of its columns would take hours.
  const Bytes wide = concat({bytes_of("r,g,b"), repeat(bytes_of(",x"), 400'000), bytes_of("\n1,2,3\n4,5")});
  EXPECT_THAT(error_of([&] { read_file_at(folder.write("wide.csv", wide)); }), HasSubstr("line 3"));
  EXPECT_THAT(error_of([&] { read_file_at("/dev/zero"); }), HasSubstr("not a regular file"));
}

}  // namespace
}  // namespace thermal::test
