// SPDX-License-Identifier: LGPL-2.1-or-later
#include <gmock/gmock.h>

#include <algorithm>
#include <random>
#include <tuple>

#include "sim/camera.hpp"
#include "support/data.hpp"
#include "support/frames.hpp"

namespace thermal::test {
namespace {

using testing::ElementsAre;

/// Five frames of a small picture in one format, and the means to damage them.
class Damage : public testing::TestWithParam<std::tuple<const Packing*, bool>> {
 protected:
  Layout layout{{std::get<0>(GetParam()), 24, 10, {25, 1}}, nullptr};
  sim::Wiring wiring{.codes = true, .byte_swap = std::get<1>(GetParam()), .blanking_clocks = 6};
  StreamSettings settings{
      .format = layout.packing->format, .width = 24, .height = 10, .byte_swap = wiring.byte_swap};
  std::vector<SensorFrame> frames = random_frames(layout, 5);
  Bytes capture = encode_all(layout, frames, wiring);
  size_t line = sim::transport_of(layout, wiring).row_bytes;
  size_t frame = capture.size() / frames.size();
  /// Of the third active line in the middle frame.
  size_t victim = 2 * frame + (layout.fields == Fields::Progressive ? 3 : 24) * line;
  std::mt19937 random{20260101};

  Bytes spliced(size_t at, size_t removed, ByteView inserted) const {
    return concat({ByteView(capture).first(at), inserted, ByteView(capture).subspan(at + removed)});
  }

  void expect_middle_frame_dropped(const Bytes& damaged) {
    const Collector got = decode(damaged, settings);
    EXPECT_THAT(got.frames, ElementsAre(frames[0], frames[1], frames[3], frames[4]));
    EXPECT_THAT(got.lost_before, ElementsAre(0, 0, 1, 0));
    EXPECT_EQ(got.stats.dropped, 1);
  }

  /// Only frames that were sent may come out, in order, and all that the bytes `from` to `to` did not touch
  /// must.
  void expect_only_intact_frames(const Bytes& damaged, size_t from, size_t to) {
    const Collector got = decode(damaged, settings, [&] { return 1 + random() % 500; });
    auto next = got.frames.begin();
    for (size_t i = 0; i < frames.size(); ++i) {
      const bool came = next != got.frames.end() && *next == frames[i];
      next += came ? 1 : 0;
      if (to < i * frame || from > (i + 1) * frame) {
        ASSERT_TRUE(came) << "frame " << i << " lost to damage at " << from << ".." << to;
      }
    }
    ASSERT_TRUE(next == got.frames.end()) << "a wrong frame after damage at " << from << ".." << to;
  }
};

TEST_P(Damage, AnySplitGivesTheSameFrames) {
  for (const size_t longest : {1, 2, 7, 100, 5000}) {
    EXPECT_EQ(decode(capture, settings, [&] { return 1 + random() % longest; }).frames, frames) << longest;
  }
}

TEST_P(Damage, ACaptureStartsAndEndsAnywhere) {
  for (int round = 0; round < 100; ++round) {
    const size_t skipped = random() % frame;
    const size_t cut = random() % frame;
    const Collector got =
        decode(ByteView(capture).subspan(skipped, capture.size() - skipped - cut), settings);
    const auto first = frames.begin() + (got.frames.at(0) == frames[0] ? 0 : 1);
    ASSERT_GE(got.frames.size(), 3);
    ASSERT_TRUE(std::equal(got.frames.begin(), got.frames.end(), first)) << skipped << " " << cut;
    ASSERT_EQ(got.stats.dropped, 0) << skipped << " " << cut;
  }
}

TEST_P(Damage, AShortLineDropsItsFrame) {
  expect_middle_frame_dropped(spliced(victim + line - 8, 2, {}));
}
TEST_P(Damage, ALongLineDropsItsFrame) {
  expect_middle_frame_dropped(spliced(victim + line - 8, 0, hex("55 66")));
}
TEST_P(Damage, AMissingLineDropsItsFrame) {
  expect_middle_frame_dropped(spliced(victim, line, {}));
}
TEST_P(Damage, AnExtraLineDropsItsFrame) {
  expect_middle_frame_dropped(spliced(victim, 0, ByteView(capture).subspan(victim, line)));
}
TEST_P(Damage, AFrameOfNoiseStillTakesItsTime) {
  expect_middle_frame_dropped(spliced(2 * frame, frame, noise(frame, 1)));
}

TEST_P(Damage, OnlyIntactFramesSurviveACut) {
  for (int round = 0; round < 400; ++round) {
    const size_t at = random() % (3 * frame);
    const size_t size = 1 + random() % (round % 2 == 0 ? 2 * line : 2 * frame - 1);
    // A cut of whole lines that spans two frames can leave a perfect raster.
    if (size % line == 0 && size > line) continue;
    ASSERT_NO_FATAL_FAILURE(expect_only_intact_frames(spliced(at, size, {}), at, at + size));
  }
}

TEST_P(Damage, OnlyIntactFramesSurviveAnInsertion) {
  for (int round = 0; round < 400; ++round) {
    const size_t at = random() % capture.size();
    ASSERT_NO_FATAL_FAILURE(
        expect_only_intact_frames(spliced(at, 0, noise(1 + random() % (3 * line), round)), at, at));
  }
}

TEST_P(Damage, OnlyIntactFramesSurviveALostLine) {
  for (size_t at = 0; at < capture.size(); at += line) {
    ASSERT_NO_FATAL_FAILURE(expect_only_intact_frames(spliced(at, line, {}), at, at + line));
  }
}

TEST_P(Damage, OneWrongBitInACodeIsCorrectedAndCounted) {
  const size_t xy = (layout.packing->bus == Bus::Bits8 ? 3 : 6) ^ (wiring.byte_swap ? 1 : 0);
  for (int bit = 0; bit < 8; ++bit) {
    Bytes damaged = capture;
    damaged[victim + xy] ^= 1 << bit;
    const Collector got = decode(damaged, settings);
    EXPECT_EQ(got.frames, frames);
    EXPECT_EQ(got.stats.corrected, 1);
  }
  capture[victim + xy] ^= 0x03;
  expect_middle_frame_dropped(capture);
}

INSTANTIATE_TEST_SUITE_P(Formats, Damage,
                         testing::Combine(testing::Values(&packings::kCds3, &packings::kCds2,
                                                          &packings::kCds2Grey, &packings::kBt1120,
                                                          &packings::kBt601, &packings::kBt656,
                                                          &packings::kRawYuv),
                                          testing::Bool()),
                         [](const auto& test) {
                           return std::to_string(test.index / 2) +
                                  (std::get<1>(test.param) ? "_swapped" : "");
                         });

class C256 : public testing::Test {
 protected:
  Layout layout = layout_of("c256");
  std::vector<SensorFrame> frames = random_frames(layout, 3);
};

TEST_F(C256, PixelsThatImitateCodesAreJustPixels) {
  const Bytes imitation =
      concat({hex("FF 00 00 9D"), repeat(hex("80 10"), 32), hex("FF 00 00 80 FF 00 00 B6")});
  for (SensorFrame& frame : frames) {
    for (size_t row = 0; row < 192; ++row) {
      std::ranges::copy(imitation, &frame.image[row * 512 + 40]);
      std::ranges::copy(std::array{0xFFFF, 0, 0, 0xB6B6}, &frame.temperature[row * 256 + 7]);
    }
  }
  const Bytes capture = encode_all(layout, frames);
  EXPECT_EQ(decode(capture).frames, frames);
  // From here, the first codes that the search meets are imitations.
  EXPECT_THAT(decode(ByteView(capture).subspan(1096 * 5 + 80)).frames, ElementsAre(frames[1], frames[2]));
}

TEST_F(C256, ALineCutFromTheLastRowDoesNotTurnBlankingIntoTemperatures) {
  Bytes capture = encode_all(layout, frames);
  const auto last_row = capture.begin() + ptrdiff_t{1096} * (194 + 192);
  capture.erase(last_row + 900, last_row + 900 + 1096);
  EXPECT_THAT(decode(capture).frames, ElementsAre(frames[0], frames[2]));
}

TEST_F(C256, ALastPixelThatIsStuckAtBlankingCostsOneFrameAtMost) {
  for (SensorFrame& frame : frames) frame.temperature.back() = 0x1080;
  EXPECT_THAT(decode(encode_all(layout, frames)).frames, ElementsAre(frames[1], frames[2]));
}

TEST_F(C256, FloatingPinsDoNoHarm) {
  layout = layout_of("c256", Format::Cds2);
  frames = random_frames(layout, 3);
  Bytes capture = encode_all(layout, frames);
  const Bytes pins = noise(capture.size(), 1);
  for (size_t i = 1; i < capture.size(); i += 2) capture[i] |= pins[i] & 0xC0;
  const Collector got = decode(capture);
  EXPECT_EQ(got.frames, frames);
  EXPECT_EQ(got.stats.corrected + got.stats.resyncs, 0);
}

TEST_F(C256, LongOrUnevenBlankingInventsNoLoss) {
  const auto frame = [&](int blanking_lines) {
    return sim::encode(layout, frames[0], {.codes = true, .blanking_lines = blanking_lines});
  };
  EXPECT_EQ(
      decode(concat({frame(120), frame(120), frame(2), frame(120), frame(120), frame(120)})).stats.dropped,
      0);
  Bytes damaged = frame(200);
  damaged.erase(damaged.begin() + 200000);
  EXPECT_THAT(decode(concat({frame(200), damaged, frame(200)})).lost_before, ElementsAre(0, 1));
}

TEST_F(C256, SeveralFramesDamagedAlikeAtTheStartAreNotTheEnd) {
  Bytes short_frame = sim::encode(layout, frames[0], {.codes = true});
  short_frame.erase(short_frame.begin() + 5480, short_frame.begin() + 5480 + 1096);
  EXPECT_EQ(decode(concat({repeat(short_frame, 5), encode_all(layout, frames)})).frames, frames);
}

TEST_F(C256, BlankingWithoutCodesIsNeverAFrame) {
  const Bytes idle = repeat(hex("80 10"), 98304);
  const Bytes plain = encode_all(layout, frames, {});
  EXPECT_EQ(decode(concat({idle, idle, plain, idle}), settings_for("c256")).frames, frames);
  EXPECT_EQ(decode(concat({Bytes(63), idle, idle, encode_all(layout, frames)}), settings_for("c256")).frames,
            frames);
}

TEST_F(C256, ALossInTheTransportSparesTheFrameBeforeIt) {
  Collector got;
  Decoder decoder({}, got);
  for (const SensorFrame& frame : frames) {
    decoder.feed(sim::encode(layout, frame, {.codes = true, .blanking_lines = 0}));
    decoder.lose(0);
  }
  EXPECT_EQ(got.frames, frames);
}

TEST_F(C256, WithoutCodesALossEndsTheStreamRatherThanShiftIt) {
  const Bytes capture = repeat(sim::encode(layout, sim::Camera(layout).film(0, {}), {}), 4);
  for (const size_t at : {50000, 250000}) {
    Collector got;
    Decoder decoder(settings_for("c256"), got);
    decoder.feed(ByteView(capture).first(at));
    EXPECT_NE(error_of([&] {
                decoder.lose(0);
                decoder.feed(ByteView(capture).subspan(at + 1024));
                decoder.finish();
              }),
              "(no error)");
    EXPECT_EQ(got.frames.size(), at / 196608);
  }
}

TEST_F(C256, OneBlankingLineIsEnough) {
  EXPECT_EQ(
      decode(encode_all(layout, frames, {.codes = true, .blanking_clocks = 0, .blanking_lines = 1})).frames,
      frames);
}

TEST_F(C256, SevenSecondsOfBlankingAreWaitedOut) {
  const Bytes capture = encode_all(layout, frames);
  for (const Bytes& idle : {Bytes(capture.begin(), capture.begin() + 1096), repeat(hex("80 10"), 548)}) {
    Collector got;
    Decoder decoder(settings_for("c256"), got);
    const Bytes frame_time = repeat(idle, 342);  // At 9.375 MHz.
    for (int i = 0; i < 7 * 25; ++i) decoder.feed(frame_time);
    EXPECT_TRUE(decoder.only_blanking());
    decoder.feed(capture);
    EXPECT_EQ(got.frames, frames);
    EXPECT_EQ(decoder.stats().dropped, 0);
  }
}

TEST_F(C256, AFrozenPlaneIsMarkedAndDelivered) {
  frames.insert(frames.end(), 2, frames[2]);
  frames[3].image[0] ^= 1;
  frames[4].temperature.back() ^= 1;
  const Collector got = decode(encode_all(layout, frames));
  EXPECT_EQ(got.frames, frames);
  EXPECT_THAT(got.repeated, ElementsAre(false, false, false, true, false));
}

}  // namespace
}  // namespace thermal::test
