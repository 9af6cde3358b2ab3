// SPDX-License-Identifier: LGPL-2.1-or-later
#include <gmock/gmock.h>

#include "sim/camera.hpp"
#include "support/data.hpp"
#include "support/frames.hpp"

namespace thermal::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;

std::string refusal(ByteView capture, const StreamSettings& settings = {}) {
  return error_of([&] { decode(capture, settings); });
}

TEST(Recognition, EveryListedFormatWithCodesIsRecognisedWithoutLosingAFrame) {
  for (const Layout& layout : candidates({})) {
    if ((layout.packing->codes != Codes::Usual && layout.packing != &packings::kRawYuv) ||
        layout.height == 480) {
      continue;
    }
    const auto frames = random_frames(layout, 2);
    const Collector got = decode(encode_all(layout, frames));
    ASSERT_EQ(got.frames, frames) << layout.properties();
    EXPECT_EQ(got.layouts[0].packing, layout.packing);
    EXPECT_EQ(got.layouts[0].calibration(), layout.calibration());
  }
}

TEST(Recognition, EveryListedFormatDecodesWithoutCodesOnceNamed) {
  for (const Layout& layout : candidates({})) {
    const std::vector frames(2, sim::Camera(layout).film(0, {}));
    const StreamSettings settings{layout.model, layout.packing->format, Sync::Auto, layout.width,
                                  layout.height};
    EXPECT_EQ(decode(encode_all(layout, frames, {}), settings).frames, frames) << layout.properties();
  }
}

TEST(Recognition, ReceiversHabitsWorkWithAndWithoutCodes) {
  const Layout layout = layout_of("c256", Format::Cds2);
  const auto frames = random_frames(layout, 2);
  for (const bool codes : {false, true}) {
    StreamSettings settings = settings_for("c256", Format::Cds2);
    settings.stride = 1280;
    settings.byte_swap = true;
    settings.bit_shift = 2;
    EXPECT_EQ(decode(encode_all(layout, frames, {codes, 1280, true, 2}), settings).frames, frames);
  }
}

TEST(Recognition, AFileOfBareActiveLinesLosesNeitherItsFirstNorItsLastFrame) {
  const Layout layout = layout_of("f640");
  const auto frames = random_frames(layout, 2);
  const Bytes capture = encode_all(layout, frames);
  const size_t line = sim::transport_of(layout, {.codes = true}).row_bytes;
  EXPECT_EQ(decode(ByteView(capture).subspan(line, capture.size() - 2 * line)).frames, frames);
  EXPECT_THAT(decode(ByteView(capture).subspan(line, 512 * line)).frames, ElementsAre(frames[0]));
}

TEST(Recognition, RawCountsNeverPassForTheTemperaturesOfAShorterFormat) {
  const Layout layout = layout_of("ds-2tm06-lf");
  const auto frames = random_frames(layout, 4);
  Bytes capture = encode_all(layout, frames);
  const auto line = static_cast<ptrdiff_t>(sim::transport_of(layout, {.codes = true}).row_bytes);
  capture.erase(capture.begin() + (2 * 518 + 9) * line, capture.begin() + (2 * 518 + 13) * line);
  EXPECT_THAT(decode(ByteView(capture).subspan(5 * line)).frames, ElementsAre(frames[1], frames[3]));
}

TEST(Recognition, ASwitchOfFormatOrSizeIsFollowed) {
  Bytes capture;
  std::vector<SensorFrame> sent;
  for (const Layout& layout : {layout_of("c256"), layout_of("f384"), layout_of("f384", Format::Bt601),
                               layout_of("hm-tm5x"), layout_of("c256", Format::Cds2)}) {
    const auto frames = random_frames(layout, 2);
    append(capture, encode_all(layout, frames));
    sent.insert(sent.end(), frames.begin(), frames.end());
  }
  const Collector got = decode(capture);
  EXPECT_EQ(got.frames, sent);
  EXPECT_EQ(got.stats.dropped, 0);
}

TEST(Recognition, ATransportsFrameSizeNamesTheModule) {
  const auto recognised = [](const Transport& transport) {
    Collector got;
    const std::string error = error_of([&] {
      Decoder decoder({}, got);
      for (int i = 0; i < 4; ++i) {
        decoder.feed_frame(transport, noise(transport.row_bytes * transport.rows, i), transport.row_bytes);
      }
    });
    return got.frames.size() == 4 ? got.layouts[0].properties() : error;
  };
  EXPECT_EQ(recognised({1024, 192, SampleFormat::Octets}), "model=c256 format=cds3");
  EXPECT_EQ(recognised({1024, 192, SampleFormat::Words}), "model=c256 format=cds2");
  EXPECT_EQ(recognised({512, 384, SampleFormat::Yuy2}), "model=tiny1 format=stacked");
  EXPECT_EQ(recognised({2560, 512, SampleFormat::Uyvy}), "model=f640 format=cds2");
  EXPECT_EQ(recognised({2560, 516, SampleFormat::Uyvy}), "model=ds-2tm06-lf format=raw-yuv");
  EXPECT_THAT(recognised({512, 192, SampleFormat::Words}),
              HasSubstr("model=c256 format=lvcmos; model=c256 format=lvcmos-drc"));
  EXPECT_THAT(recognised({1280, 720, SampleFormat::Yuy2}), HasSubstr("fits no model"));
}

TEST(Recognition, ADriversByteOrderIsBelievedOfImageOnlyFormats) {
  const Transport transport{1280, 512, SampleFormat::Yuy2};
  EXPECT_EQ(carried_by({layout_of("f640", Format::Bt601)}, transport, {}).at(0).image, Pixels::Yuy2);
  EXPECT_EQ(carried_by({layout_of("f640")}, {2560, 512, SampleFormat::Yuy2}, {}).at(0).image, Pixels::Uyvy);
}

TEST(Recognition, ATransportsBuffersMayHoldCodesAndPadding) {
  const Layout layout = layout_of("c256");
  const auto frames = random_frames(layout, 3);
  const sim::Wiring wiring{.codes = true, .blanking_lines = 0};
  Collector got;
  Decoder decoder(settings_for("c256"), got);
  for (const SensorFrame& frame : frames) {
    decoder.feed_frame(sim::transport_of(layout, wiring),
                       sim::encode(layout, frame, {true, 1280, false, 0, 64, 0}), 1280);
  }
  EXPECT_EQ(got.frames, frames);
}

TEST(Refusals, SayWhatWasSeenAndWhatToTry) {
  const Layout c256 = layout_of("c256");
  const Bytes capture = encode_all(c256, random_frames(c256, 2));
  EXPECT_THAT(refusal(ByteView()), HasSubstr("no data"));
  EXPECT_THAT(refusal(noise(300001, 1)), HasSubstr("No sync codes in 300001 bytes"));
  EXPECT_THAT(refusal(noise(196608, 1)),
              AllOf(HasSubstr("model=c256 format=mipi"), HasSubstr("model=tiny1")));
  EXPECT_THAT(refusal(ByteView(capture).first(100000)), HasSubstr("no whole frame"));
  EXPECT_THAT(refusal(repeat(ByteView(capture).first(1096), 500)), HasSubstr("only blanking"));
  EXPECT_THAT(refusal(capture, settings_for("f640")), HasSubstr("That is model=c256 format=cds3"));
  EXPECT_THAT(refusal(capture, settings_for("c256", Format::Mipi)),
              HasSubstr("That is model=c256 format=cds3"));
  EXPECT_THAT(refusal(encode_all(c256, random_frames(c256, 2), {.codes = true, .byte_swap = true})),
              HasSubstr("byte-swap=true"));

  const Layout f384 = layout_of("f384");
  EXPECT_THAT(refusal(encode_all(f384, random_frames(f384, 2), {.codes = true, .byte_swap = true})),
              HasSubstr("byte-swap=true"));
  const Layout other{{&packings::kCds3, 160, 120, {25, 1}}, nullptr};
  EXPECT_THAT(refusal(encode_all(other, random_frames(other, 2))),
              HasSubstr("format=cds3 width=160 height=120"));
}

TEST(Refusals, NamingAModelDoesNotTurnJunkIntoTemperatures) {
  const StreamSettings c256 = settings_for("c256");
  EXPECT_THAT(refusal(noise(1000000, 1), c256), HasSubstr("do not look like whole frames"));
  EXPECT_THAT(refusal(repeat(hex("80 10"), 196608), c256), HasSubstr("blanking"));
  EXPECT_THAT(refusal(noise(1000, 1), c256), HasSubstr("less than one frame"));

  const Layout layout = layout_of("c256", Format::Mipi);
  const Bytes capture = repeat(sim::encode(layout, sim::Camera(layout).film(0, {}), {}), 3);
  EXPECT_EQ(decode(ByteView(capture).first(capture.size() - 999), c256).frames.size(), 2);
  for (const size_t skipped : {1, 2, 300, 777}) {
    EXPECT_THAT(refusal(ByteView(capture).subspan(skipped), c256), HasSubstr("do not look like whole frames"))
        << skipped;
  }
}

TEST(Refusals, AForgottenHabitOfTheReceiverIsNamed) {
  const auto capture = [](const Layout& layout, const sim::Wiring& wiring) {
    return repeat(sim::encode(layout, sim::Camera(layout).film(0, {}), wiring), 3);
  };
  const StreamSettings c256 = settings_for("c256");
  EXPECT_THAT(refusal(capture(layout_of("c256", Format::Cds2), {.codes = true, .bit_shift = 2}), c256),
              HasSubstr("Set bit-shift=2"));
  EXPECT_THAT(refusal(capture(layout_of("c256"), {.codes = true, .stride = 1280}), c256),
              HasSubstr("model=c256 format=cds3 stride=1280"));
  EXPECT_THAT(refusal(capture(layout_of("c256", Format::Lvcmos), {.codes = true}), c256),
              HasSubstr("format=lvcmos; model=c256 format=lvcmos-drc"));
  EXPECT_THAT(refusal(capture(layout_of("f384"), {.codes = true}), settings_for("micro3")),
              HasSubstr("add width=384 height=288"));
  EXPECT_THAT(decode(capture(layout_of("c256"), {.byte_swap = true}), c256).warning,
              HasSubstr("byte-swap=true"));
  EXPECT_EQ(decode(capture(layout_of("c256"), {}), c256).warning, "");
}

TEST(Refusals, EndlessJunkEndsTheSearch) {
  Collector got;
  Decoder decoder({}, got);
  const Bytes junk = noise(1 << 20, 1);
  EXPECT_THAT(error_of([&] {
                for (int i = 0; i < 200; ++i) decoder.feed(junk);
              }),
              HasSubstr("No sync codes"));
}

TEST(Refusals, ImpossibleSettingsNameThePossibleOnes) {
  const auto refused = [](const StreamSettings& settings) { return error_of([&] { candidates(settings); }); };
  EXPECT_THAT(refused(settings_for("c256", Format::Bt656)),
              HasSubstr("cds3, mipi, cds2, lvcmos, lvcmos-drc."));
  EXPECT_THAT(refused({.format = Format::Cds3, .width = 5000, .height = 10}), HasSubstr("4096x4096"));
  EXPECT_THAT(refused({.format = Format::Cds3, .width = 161, .height = 10}), HasSubstr("even width"));
  EXPECT_THAT(refused({.width = 100}), HasSubstr("both width and height"));
  EXPECT_THAT(refused({.format = Format::Mipi, .sync = Sync::Embedded}), HasSubstr("never has sync codes"));
  EXPECT_THAT(refused({.format = Format::Mipi, .stride = 512}), HasSubstr("1024 bytes"));
  EXPECT_THAT(refused({.format = Format::Cds3, .bit_shift = 2}), HasSubstr("14-bit bus"));
  EXPECT_THAT(refused({.format = Format::Lvcmos, .bit_shift = 4}), HasSubstr("cut off data"));
}

}  // namespace
}  // namespace thermal::test
