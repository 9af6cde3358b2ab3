// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/paint/painter.hpp"

#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <random>

#include "render/agc/sample.hpp"
#include "render/paint/sharpener.hpp"
#include "support/data.hpp"
#include "support/picture.hpp"

namespace thermal::test {
namespace {

using Words = std::vector<uint16_t>;

const Palette& white_hot() {
  return palettes().at(palette_index("white-hot")).colours;
}

std::vector<const simd::Kernels*> all_kernels() {
  std::vector<const simd::Kernels*> all = simd::vectorised();
  all.push_back(&simd::plain());
  return all;
}

TEST(Painter, EveryPixelHasItsWordsColourWhileCurveAndPaletteChange) {
  constexpr int kWidth = 203;
  for (const simd::Kernels* kernels : all_kernels()) {
    Painter painter(*kernels);
    std::mt19937 random(7);
    for (unsigned frame = 0; frame < 40; ++frame) {
      const double low = static_cast<double>(random() % 70000) - 3000;
      const Curve curve =
          Curve::line(low, low + 0.37 + static_cast<double>(random() % (frame % 2 == 0 ? 300 : 50000)));
      const Palette& palette = palettes().at(frame / 10).colours;
      const Words words = words_of(noise(size_t{2} * kWidth * 8, frame));
      Picture picture(frame % 3 == 0 ? PixelOrder::Rgb : PixelOrder::Rgbx, kWidth, 8);
      painter.paint(WordPlane{words.data(), kWidth, kWidth, 8}, curve, palette, 0, picture.surface);
      for (size_t i = 0; i < words.size(); ++i) {
        const Rgb right =
            palette.at(std::ranges::upper_bound(curve.steps, words[i] + 1e-7) - curve.steps.begin());
        const uint8_t* pixel = &picture.planes[0][i * picture.surface.format.pixel_bytes()];
        ASSERT_TRUE((Rgb{pixel[0], pixel[1], pixel[2]} == right))
            << kernels->name << " " << frame << " " << i;
      }
    }
  }
}

/// Climbs through all values, in patches that are flat or rough.
template <class Pixel>
std::vector<Pixel> patchy_slope(size_t count) {
  constexpr int kTop = std::numeric_limits<Pixel>::max();
  std::mt19937 random(11);
  std::vector<Pixel> pixels;
  for (unsigned spread = 1; pixels.size() < count;) {
    if (random() % 50 == 0) spread = std::array{1U, 20U, 33U, 49U, 70U, 400U}.at(random() % 6);
    const auto value = static_cast<int>(pixels.size() * (kTop + 1) / count + random() % spread - spread / 2);
    // Stuck pixels, and those that only their high byte tells from their neighbours.
    const int stray = std::array{0, kTop, value + 256, value - 256, value + 32768}.at(random() % 5);
    pixels.push_back(random() % 300 == 0 ? stray & kTop : std::clamp(value, 0, kTop));
  }
  return pixels;
}

Palette random_palette() {
  const Bytes bytes = noise(768, 9);
  Palette palette;
  for (size_t i = 0; i < palette.size(); ++i) palette[i] = {bytes[3 * i], bytes[3 * i + 1], bytes[3 * i + 2]};
  return palette;
}

TEST(Painter, SmoothAndRoughPatchesHaveTheirWordsColours) {
  constexpr int kWidth = 403;
  constexpr int kHeight = 330;
  const Words words = patchy_slope<uint16_t>(size_t{kWidth} * kHeight);
  const Palette palette = random_palette();
  for (const double low : {-40.0, 20.6, 2981.3, 65000.0}) {
    for (const double span : {3.0, 290.0, 510.0, 520.0, 1020.0, 3104.6, 70000.0}) {
      const Curve curve = Curve::line(low, low + span).with_gamma(span == 1020 ? 2 : 1);
      Bytes right;
      for (const uint16_t word : words) {
        const Rgb colour =
            palette.at(std::ranges::upper_bound(curve.steps, word + 1e-7) - curve.steps.begin());
        right.insert(right.end(), {colour.r, colour.g, colour.b, 0xFF});
      }
      for (const simd::Kernels* kernels : all_kernels()) {
        Picture picture(PixelOrder::Rgbx, kWidth, kHeight);
        Painter(*kernels).paint(WordPlane{words.data(), kWidth, kWidth, kHeight}, curve, palette, 0,
                                picture.surface);
        EXPECT_TRUE(picture.planes[0] == right) << kernels->name << " " << low << " " << span;
      }
    }
  }
}

TEST(Painter, SmoothAndRoughPatchesAreTheSameWithAllKernelsAtEveryWidth) {
  constexpr int kHeight = 5;
  constexpr size_t kPixels = 600'000;
  const Words words = patchy_slope<uint16_t>(kPixels);
  const Bytes bytes = patchy_slope<uint8_t>(kPixels);
  const Palette palette = random_palette();
  for (int width = 30; width < 200; ++width) {
    const size_t at = size_t{3000} * width;
    const double low = words[at] - 100.3;
    const WordPlane plane{&words[at], width, width, kHeight};
    const std::pair<AnyPlane, Curve> cases[] = {
        {plane, Curve::line(low, low + 300)},
        {plane, Curve::line(low, low + 3000)},
        {GreyPlane{&bytes[at], width, width, kHeight}, Curve::line(0, 255)}};
    for (const auto& [input, curve] : cases) {
      for (const PixelOrder order : {PixelOrder::Bgrx, PixelOrder::I420, PixelOrder::Nv12}) {
        Picture right(order, width, kHeight);
        Painter(simd::plain()).paint(input, curve, palette, 0, right.surface);
        for (const simd::Kernels* kernels : simd::vectorised()) {
          Picture picture(order, width, kHeight);
          Painter(*kernels).paint(input, curve, palette, 0, picture.surface);
          ASSERT_EQ(picture.planes, right.planes) << kernels->name << " " << width;
        }
      }
    }
  }
}

TEST(Painter, BytesWordsAndAllKernelsGiveTheSamePicture) {
  constexpr int kWidth = 131;
  constexpr int kHeight = 7;
  const Bytes uyvy = noise(size_t{2} * kWidth * kHeight, 3);
  Words words = words_of(uyvy);
  for (uint16_t& word : words) word >>= 8;
  const Curve curve = Curve::line(20, 200).with_gamma(1.5);
  const Palette& palette = palettes().back().colours;
  for (const PixelOrder order : {PixelOrder::Bgrx, PixelOrder::Bgr, PixelOrder::I420, PixelOrder::Nv12}) {
    Picture right(order, kWidth, kHeight);
    Painter(simd::plain())
        .paint(GreyPlane{uyvy.data(), ptrdiff_t{2} * kWidth, kWidth, kHeight, 2, 1}, curve, palette, 0,
               right.surface);
    for (const simd::Kernels* kernels : all_kernels()) {
      Picture picture(order, kWidth, kHeight);
      Painter(*kernels).paint(WordPlane{words.data(), kWidth, kWidth, kHeight}, curve, palette, 0,
                              picture.surface);
      EXPECT_EQ(picture.planes, right.planes) << kernels->name;
    }
  }
}

TEST(Painter, ABentCurveOverManyWordsGivesTheSamePictureWithAllKernels) {
  constexpr int kWidth = 131;
  constexpr int kHeight = 7;
  const Words words = words_of(noise(size_t{2} * kWidth * kHeight, 4));
  const WordPlane plane{words.data(), kWidth, kWidth, kHeight};
  const Curve curve = Curve::line(5000, 60000).with_gamma(1.5);
  for (const PixelOrder order : {PixelOrder::Bgrx, PixelOrder::Bgr, PixelOrder::I420, PixelOrder::Nv12}) {
    for (const int factor : {1, 2}) {
      const auto painted = [&](const simd::Kernels& kernels) {
        Picture picture(order, factor * kWidth, factor * kHeight);
        Painter(kernels).paint(plane, curve, palettes().back().colours, 0, picture.surface);
        return picture.planes;
      };
      for (const simd::Kernels* kernels : simd::vectorised())
        EXPECT_EQ(painted(*kernels), painted(simd::plain())) << kernels->name << " " << factor;
    }
  }
}

/// Keys' cubic convolution with a = -1/2, kept between the two nearest samples.
template <class Sample>
double bounded_cubic(double at, int size, Sample sample) {
  const int left = static_cast<int>(std::floor(at));
  const auto value = [&](int i) { return sample(std::clamp(i, 0, size - 1)); };
  double sum = 0;
  for (int i = left - 1; i <= left + 2; ++i) {
    const double d = std::abs(at - i);
    sum +=
        value(i) * (d < 1 ? 1.5 * d * d * d - 2.5 * d * d + 1 : -0.5 * d * d * d + 2.5 * d * d - 4 * d + 2);
  }
  return std::clamp(sum, std::min(value(left), value(left + 1)), std::max(value(left), value(left + 1)));
}

TEST(Magnifier, IsCubicAtEveryFactor) {
  constexpr int kWidth = 70;
  constexpr int kHeight = 5;
  Words words = words_of(noise(size_t{2} * kWidth * kHeight, 5));
  for (uint16_t& word : words) word = 80 + word % 64;
  for (const simd::Kernels* kernels : all_kernels()) {
    Painter painter(*kernels);
    for (int factor = 1; factor <= kMaxMagnification; ++factor) {
      Picture picture(PixelOrder::Rgb, factor * kWidth, factor * kHeight);
      painter.paint(WordPlane{words.data(), kWidth, kWidth, kHeight}, Curve::line(0, 255), white_hot(), 0,
                    picture.surface);
      for (int i = 0; i < factor * kWidth * factor * kHeight; ++i) {
        const auto [y, x] = std::div(i, factor * kWidth);
        const double right = bounded_cubic((y + 0.5) / factor - 0.5, kHeight, [&, x = x](int row) {
          return bounded_cubic((x + 0.5) / factor - 0.5, kWidth,
                               [&](int column) -> double { return words[row * kWidth + column]; });
        });
        // The weights are in 64ths.
        ASSERT_NEAR(picture.planes[0][size_t{3} * i], right, 3) << kernels->name << " " << factor << " " << i;
      }
    }
  }
}

TEST(Magnifier, AHotEdgeDoesNotRing) {
  Words row(80, 60);
  std::fill(row.begin() + 40, row.end(), 200);
  Picture picture(PixelOrder::Rgb, 320, 4);
  Painter().paint(WordPlane{row.data(), 80, 80, 1}, Curve::line(0, 255), white_hot(), 0, picture.surface);
  const ByteView first(picture.planes[0].data(), size_t{3} * 320);
  EXPECT_TRUE(std::ranges::is_sorted(first));
  EXPECT_EQ(std::pair(+first.front(), +first.back()), std::pair(60, 200));
}

TEST(Sharpener, SharpensAnEdgeWithoutAHaloAndLeavesNoiseAlone) {
  constexpr int kSize = 128;
  std::mt19937 random(1);
  std::normal_distribution<double> grain(0, 3);
  Words edge;
  Words wall;
  for (int i = 0; i < kSize * kSize; ++i) {
    edge.push_back(std::lround(3500 + 500 * std::erf((i % kSize - 63.5) / 1.5)));
    wall.push_back(std::lround(3000 + grain(random)));
  }
  Sharpener sharpener;
  const uint16_t* row =
      sharpener.sharpened(WordPlane{edge.data(), kSize, kSize, kSize}, 1, 3).as_words()->row(9);
  EXPECT_TRUE(std::is_sorted(row, row + kSize));
  EXPECT_GT(row[64] - row[63], 1.5 * (edge[64] - edge[63]));

  const auto deviation = [](const uint16_t* words) {
    double sum = 0;
    for (const int word : std::span(words, size_t{kSize} * kSize)) sum += (word - 3000) * (word - 3000);
    return std::sqrt(sum) / kSize;
  };
  const WordPlane flat{wall.data(), kSize, kSize, kSize};
  EXPECT_NEAR(
      deviation(sharpener.sharpened(flat, 1, estimate_noise(flat)).as_words()->data) / deviation(wall.data()),
      1, 0.01);
}

}  // namespace
}  // namespace thermal::test
