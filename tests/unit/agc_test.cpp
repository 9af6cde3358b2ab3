// SPDX-License-Identifier: LGPL-2.1-or-later
#include <algorithm>
#include <cmath>
#include <random>
#include <tuple>
#include <utility>

#include "render/agc/agc.hpp"
#include "render/paint/painter.hpp"
#include "support/data.hpp"

namespace thermal::test {
namespace {

using Words = std::vector<uint16_t>;

const Conversion kTenths{Calibration{0.1, 0}};
constexpr uint16_t k500Celsius = 7732;

/// A stream of 256x192 frames in white-hot, at 25 frames a second.
struct Viewer {
  AgcSettings settings;
  Conversion conversion = kTenths;
  double detail = 0;
  int width = 256;
  Agc agc;
  Painter painter{};

  Bytes show(const Words& words, bool shutter_closed = false) {
    const WordPlane plane{words.data(), width, width, static_cast<int>(words.size()) / width};
    Bytes rgb(3 * words.size());
    painter.paint(plane, agc.follow({plane, shutter_closed, Milliseconds(40)}, settings, conversion),
                  palettes().front().colours, detail,
                  {{PixelOrder::Rgb}, plane.width, plane.height, {{{rgb.data(), ptrdiff_t{3} * width}}}});
    Bytes levels;
    for (size_t i = 0; i < rgb.size(); i += 3) levels.push_back(rgb[i]);
    return levels;
  }
};

template <class Value>
Words picture(Value value) {
  Words words;
  for (int i = 0; i < 256 * 192; ++i) {
    words.push_back(static_cast<uint16_t>(std::lround(value(i % 256, i / 256))));
  }
  return words;
}

/// 2% of the picture.
bool in_object(size_t i) {
  return i % 256 >= 20 && i % 256 < 52 && i / 256 >= 20 && i / 256 < 51;
}

Words with_object(Words words, uint16_t word, int spread = 0) {
  for (size_t i = 0; i < words.size(); ++i) words[i] = in_object(i) ? word - i * 7 % (spread + 1) : words[i];
  return words;
}

/// Mean and standard deviation outside the object.
std::pair<double, double> rest_of(const Bytes& levels) {
  double count = 0;
  double sum = 0;
  double squares = 0;
  for (size_t i = 0; i < levels.size(); ++i) {
    if (in_object(i)) continue;
    ++count;
    sum += levels[i];
    squares += levels[i] * levels[i];
  }
  return {sum / count, std::sqrt(squares / count - sum * sum / count / count)};
}

Words wall(double word, double sigma) {
  std::mt19937 random(1);
  std::normal_distribution<double> gaussian(word, sigma);
  return picture([&](int, int) { return gaussian(random); });
}

const Words kRamp = picture([](int x, int) { return 3000 + x; });

TEST(AgcSample, ItsEndsAreThoseOfItsSortedWords) {
  Sample sample;
  for (unsigned seed = 0; seed < 40; ++seed) {
    const int width = 90 + 7 * static_cast<int>(seed);
    std::vector<uint16_t> words = words_of(noise(size_t{2} * width * 100, seed));
    // From nearly all alike to nearly all different, and every other one with its extremes close together.
    for (uint16_t& word : words) word >>= seed % 16;
    if (seed % 2 == 0) std::ranges::sort(words);
    sample.take(WordPlane{words.data(), width, width, 100});
    std::vector<uint16_t> sorted(sample.words().begin(), sample.words().end());
    std::ranges::sort(sorted);
    for (const size_t ignored : {0, 1, 8}) {
      ASSERT_EQ(sample.ends_without(ignored),
                (std::pair<int, int>(sorted[ignored], sorted.rbegin()[ignored])))
          << seed;
    }
    EXPECT_FALSE(sample.ends_without(sorted.size() / 10));
  }
}

TEST(Agc, AHotObjectLeavesTheRestItsContrast) {
  REQUIRE_REFERENCE_DATA();
  const Words scene = words_of(reference("streams/c256.gray16le"));
  for (const int spread : {0, 1000}) {
    const double kept = rest_of(Viewer().show(with_object(scene, k500Celsius, spread))).second /
                        rest_of(Viewer().show(scene)).second;
    EXPECT_GE(kept, 0.7);
    RecordProperty("kept-" + std::to_string(spread), std::to_string(kept));
  }
}

TEST(Agc, ABlinkingHotObjectDoesNotMakeTheRestFlicker) {
  REQUIRE_REFERENCE_DATA();
  const Words scene = words_of(reference("streams/c256.gray16le"));
  const Words hot = with_object(scene, k500Celsius);
  double worst = 0;
  for (const int period : {1, 5, 60}) {
    Viewer viewer;
    double last = rest_of(viewer.show(scene)).first;
    for (int frame = 0; frame < 130; ++frame) {
      const double mean = rest_of(viewer.show(frame / period % 2 == 0 ? hot : scene)).first;
      worst = std::max(worst, std::abs(mean - std::exchange(last, mean)));
    }
  }
  EXPECT_LE(worst, 3);
  RecordProperty("worst", std::to_string(worst));
}

TEST(Agc, AFlatWallIsNotAllNoise) {
  const auto [mean, deviation] = rest_of(Viewer().show(wall(2950.3, 0.5)));
  EXPECT_NEAR(mean, 128, 10);
  EXPECT_LT(deviation, 8);
  RecordProperty("deviation", std::to_string(deviation));
  EXPECT_LT(rest_of(Viewer{.conversion = {Calibration{1.0 / 64, 0}}}.show(wall(18900, 3.2))).second, 8);
  EXPECT_LT(rest_of(Viewer().show(with_object(wall(2950, 0.5), k500Celsius))).second, 8);
  for (const double counts : {0.7, 4.0, 40.0}) {
    EXPECT_LT(rest_of(Viewer{.conversion = {}}.show(wall(8000, counts))).second, 8) << counts;
  }
}

TEST(Agc, ConstantFramesAndDeadPixelsDoNoHarm) {
  for (const AgcMode mode : {AgcMode::Plateau, AgcMode::Linear}) {
    for (const uint16_t word : {0, 3000, 65535}) {
      EXPECT_NEAR((Viewer{{.mode = mode, .min_span = 0}}.show(Words(512, word)).at(7)), 128, 1);
    }
    Words faulty = kRamp;
    for (size_t i = 0; i < 20; ++i) faulty[i * 2411] = i % 2 == 0 ? 0 : 65535;
    const auto [mean, deviation] = rest_of(Viewer{{.mode = mode}}.show(faulty));
    EXPECT_NEAR(mean, rest_of(Viewer{{.mode = mode}}.show(kRamp)).first, 1);
    EXPECT_NEAR(deviation, 73.9, 1.5);  // Of an even spread over 256 levels.
  }
}

TEST(Agc, ASinglePixelStandsOutWhereverItIs) {
  for (size_t at = 5000; at < 5012; ++at) {
    Words words = wall(2950, 0.5);
    words[at] = 3100;
    EXPECT_EQ(Viewer().show(words)[at], 255);
    const Bytes exact = Viewer{{.mode = AgcMode::Linear, .tail = 0}}.show(words);
    EXPECT_EQ(exact[at], 255);
    EXPECT_LT(exact[0], 10);
  }
}

TEST(Agc, TailGammaAndMinSpanShapeTheLine) {
  const auto level = [](AgcSettings settings, int x) {
    settings.mode = AgcMode::Linear;
    return Viewer{settings}.show(kRamp)[x];
  };
  EXPECT_EQ(level({.tail = 0}, 64), 64);
  EXPECT_NEAR(level({.tail = 25}, 96), 64, 2);
  EXPECT_NEAR(level({.tail = 0, .gamma = 2}, 64), 255 * std::sqrt(64 / 255.0), 1);
  EXPECT_NEAR(level({.tail = 0, .min_span = 51}, 0), 64, 1);
}

TEST(Agc, EachEndCanBePinnedAlone) {
  for (const AgcMode mode : {AgcMode::Plateau, AgcMode::Linear, AgcMode::Manual}) {
    // 36.85 C is the word 3100.
    const Bytes from = Viewer{{.mode = mode, .range_min = 36.85, .tail = 0}}.show(kRamp);
    EXPECT_EQ(std::tuple(from[100], from[255]), std::tuple(0, 255));
    EXPECT_NEAR(from[162], 102, 3);
    const Bytes to = Viewer{{.mode = mode, .range_max = 36.85, .tail = 0}}.show(kRamp);
    EXPECT_EQ(std::tuple(to[0], to[100]), std::tuple(0, 255));
    EXPECT_EQ((Viewer{{.mode = mode, .range_min = 200}}.show(kRamp)), Bytes(kRamp.size(), 0));
  }
}

TEST(Agc, PinnedEndsHoldEvenWithoutIt) {
  EXPECT_EQ((Viewer{{.mode = AgcMode::None, .range_min = 26.85, .range_max = 52.35}}.show(kRamp)[77]), 77);
}

TEST(Agc, PlateauAndLinearityBlendEqualisedAndStraight) {
  // Three quarters of the pixels lie in the lowest tenth of the range.
  const Words scene =
      picture([](int x, int y) { return x < 192 ? 3000 + (x + y) % 100 : 3100 + (x * 192 + y) % 901; });
  const auto level_of_3100 = [&](double plateau, double linearity) {
    return Viewer{{.tail = 0, .plateau = plateau, .linearity = linearity}}.show(
        scene)[std::ranges::find(scene, 3100) - scene.begin()];
  };
  EXPECT_NEAR(level_of_3100(1, 0), 0.75 * 255, 3);
  EXPECT_NEAR(level_of_3100(1, 1), 0.1 * 255, 1);
  EXPECT_NEAR(level_of_3100(1, 0.5), 0.425 * 255, 3);
  EXPECT_LT(level_of_3100(1e-5, 0), 0.2 * 255);
}

TEST(Agc, DampingIsATimeConstantAndTheFirstFrameNeedsNone) {
  const Words warmer = picture([](int x, int) { return 3100 + x; });
  for (const AgcMode mode : {AgcMode::Plateau, AgcMode::Linear}) {
    Viewer viewer{{.mode = mode, .tail = 0, .damping = 0.4}};
    EXPECT_NEAR(viewer.show(kRamp)[200], 200, 3);
    for (int frame = 1; frame < 10; ++frame) viewer.show(warmer);
    // The word 3200 moves from level 200 to level 100.
    EXPECT_NEAR(viewer.show(warmer)[100], 100 + 100 / std::exp(1), 3);
    for (int frame = 0; frame < 250; ++frame) viewer.show(warmer);
    EXPECT_EQ(viewer.show(warmer), (Viewer{viewer.settings}.show(warmer)));
  }
}

TEST(Agc, HoldAndAClosedShutterFreezeTheCurve) {
  Viewer viewer{{.damping = 0}};
  viewer.show(Words(kRamp.size(), 2000), true);
  const Bytes first = viewer.show(kRamp);
  EXPECT_EQ(viewer.show(Words(kRamp.size(), 3200), true)[0], first[200]);
  viewer.settings.hold = true;
  EXPECT_EQ(viewer.show(Words(kRamp.size(), 3050))[0], first[50]);
}

TEST(Agc, OnlyItsRegionSteers) {
  const Bytes levels =
      Viewer{{.mode = AgcMode::Linear, .tail = 0, .region = Rect{100, 5, 52, 9}}}.show(kRamp);
  EXPECT_EQ(std::tuple(levels[100], levels[110], levels[151]), std::tuple(0, 50, 255));
}

TEST(Detail, LiftsFineStructureAndPutsNoHaloAroundAHotObject) {
  const AgcSettings fixed{
      .mode = AgcMode::Manual, .range_min = 26.85, .range_max = 52.35};  // One level a word.
  const Words lines = picture([](int x, int) { return x % 16 == 8 ? 3104 : 3100; });
  EXPECT_EQ(Viewer{fixed}.show(lines)[100 * 256 + 8], 104);
  EXPECT_GE((Viewer{fixed, kTenths, 1}.show(lines)[100 * 256 + 8]), 110);
  for (const uint16_t object : {uint16_t{3130}, k500Celsius}) {
    const Words plain = with_object(Words(lines.size(), 3100), object);
    EXPECT_EQ((Viewer{fixed, kTenths, 1}.show(plain)), Viewer{fixed}.show(plain));
  }
}

}  // namespace
}  // namespace thermal::test
