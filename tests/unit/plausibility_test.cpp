// SPDX-License-Identifier: LGPL-2.1-or-later
#include "measure/plausibility.hpp"

#include <gmock/gmock.h>

#include <random>

#include "support/data.hpp"

namespace thermal::test {
namespace {

using Why = Implausibility::Cause;

/// 64x48 pixels with noise, at the temperatures that `celsius` gives.
std::vector<uint16_t> scene_of(double scale, const std::function<double(int x, int y)>& celsius) {
  std::minstd_rand random(1);
  std::vector<uint16_t> words(size_t{64} * 48);
  for (int i = 0; i < 64 * 48; ++i) {
    const double kelvin = 273.15 + celsius(i % 64, i / 64) + static_cast<double>(random() % 40) / 100;
    words[i] = static_cast<uint16_t>(std::min(kelvin / scale, 65535.0));
  }
  return words;
}

std::optional<Why> cause_in(const std::vector<uint16_t>& words, double scale, int width = 64) {
  const auto found =
      implausibility({WordPlane{words.data(), width, width, static_cast<int>(words.size()) / width},
                      {Calibration{scale, 0}}});
  return found ? std::optional(found->cause) : std::nullopt;
}

TEST(Plausibility, FiresTheSkyAndHotPlatesRaiseNothing) {
  for (const double scale : {0.01, 1.0 / 64, 0.1}) {
    EXPECT_FALSE(cause_in(scene_of(scale, [](int, int y) { return y < 30 ? -85.0 + y : 5; }), scale));
    // Flames of up to 1500 C, and a torch that saturates.
    EXPECT_FALSE(cause_in(
        scene_of(scale, [](int x, int y) { return y < 20 ? 900 + 600 * std::sin(x * 0.7 + y) : 25; }),
        scale));
    EXPECT_FALSE(cause_in(scene_of(scale, [](int x, int) { return x < 9 ? 9000 : 25; }), scale));
    // A plate whose words all begin with 0x80, as those of a grey picture do. A lens blurs its edge.
    const double plate = 0x8060 * scale - 273.15;
    if (plate < kHottestScene) {
      EXPECT_FALSE(cause_in(scene_of(scale,
                                     [&](int, int y) {
                                       return y < 20 ? plate
                                                     : std::max(25.0, plate - 3.0 * (y - 19) * (y - 19));
                                     }),
                            scale));
    }
  }
}

TEST(Plausibility, RowsOfAPictureAreNoticedAtEitherEndInGreyOrInColour) {
  const auto grey = [](int x) { return 0x8000 + 40 + 2 * x; };
  const auto uyvy = [](int x) { return 0x80 + ((100 + x) << 8); };
  const auto coloured = [](int x) { return (x % 2 == 0 ? 0xB000 : 0x6000) + 40 + x; };
  for (const auto& picture : std::array<std::function<int(int)>, 3>{grey, uyvy, coloured}) {
    for (const auto& [first, rows] : {std::pair(0, 1), {0, 24}, {46, 2}}) {
      auto words = scene_of(1.0 / 64, [](int x, int) { return 20 + x / 9.0; });
      for (int i = first * 64; i < (first + rows) * 64; ++i) words[i] = picture(i % 64);
      EXPECT_EQ(cause_in(words, 1.0 / 64), Why::PictureRows) << first << " " << rows << " " << picture(0);
    }
  }
}

TEST(Plausibility, TheRealTopdonFrameHasPictureRowsOnlyIfItIsCutWrongly) {
  REQUIRE_REFERENCE_DATA();
  const auto words = words_of(reference("frames/topdon_stacked_256x384.bin"));
  const auto from_row = [&](ptrdiff_t row) { return std::vector(words.begin() + row * 256, words.end()); };
  EXPECT_FALSE(cause_in(from_row(192), 1.0 / 64, 256));
  for (const int row : {0, 100, 191})
    EXPECT_EQ(cause_in(from_row(row), 1.0 / 64, 256), Why::PictureRows) << row;
}

TEST(Plausibility, BothEndsOfTheRangeAreWatched) {
  const auto with = [](double celsius, int pixels) {
    return cause_in(
        scene_of(0.1, [=](int x, int y) { return y >= 8 && (y - 8) * 64 + x < pixels ? celsius : 20; }), 0.1);
  };
  EXPECT_EQ(with(-150, 3), Why::DeadPixels);
  EXPECT_EQ(with(-150, 600), Why::WrongUnit);
  EXPECT_EQ(with(6000, 3), Why::TooHot);
  EXPECT_EQ(with(6000, 2000), Why::WrongUnit);
}

}  // namespace
}  // namespace thermal::test
