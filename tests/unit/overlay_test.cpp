// SPDX-License-Identifier: LGPL-2.1-or-later
#include <gmock/gmock.h>

#include <algorithm>
#include <memory>
#include <random>

#include "base/text.hpp"
#include "render/overlay/overlay.hpp"
#include "support/data.hpp"
#include "support/picture.hpp"

namespace thermal::test {
namespace {

/// Sets each text as a block whose coverage tells which it was, so that labels can be read back.
class BlockTypesetter : public TextRenderer {
 public:
  static constexpr std::string_view kAlphabet = "0123456789.-";

  TextMask set(const std::string& text, int /*size*/, int /*max_width*/) override {
    const size_t index = text.size() == 1 ? kAlphabet.find(text) : std::string::npos;
    return {2, 2, Bytes(4, index == std::string::npos ? 0 : 20 * (index + 1))};
  }
};

TEST(Overlay, TheScalesLabelsFollowTheCurve) {
  Picture picture(PixelOrder::Rgb, 256, 192);
  const Curve curve = Curve::line(2731.5, 4331.5).with_gamma(2);
  Overlay(std::make_unique<BlockTypesetter>())
      .draw({Overlay::kColourBar, curve, palettes().front().colours, {Calibration{0.1, 0}}, {}},
            picture.surface);
  std::string labels;
  for (int y = 0; y < 192; y += 2) {
    for (int x = 0; x < 240; x += 2) {
      const int block = (picture.surface.planes[0].row(y)[ptrdiff_t{3} * x] + 10) / 20;
      if (block > 0) labels += BlockTypesetter::kAlphabet.at(block - 1);
    }
    if (!labels.empty() && labels.back() != ' ') labels += ' ';
  }
  // 160 C times the squares of 1, 3/4, 1/2, 1/4 and 0.
  EXPECT_EQ(labels, "160.0 90.0 40.0 10.0 0.0 ");
}

TEST(Overlay, ThePointerShowsItsPixelAndTemperatureAlsoInACorner) {
  for (const Point pixel : {Point{215, 130}, {0, 0}, {255, 191}}) {
    Picture picture(PixelOrder::Rgb, 256, 192);
    Overlay(std::make_unique<BlockTypesetter>())
        .draw({0,
               Curve::line(0, 1),
               palettes().front().colours,
               {Calibration{0.1, 0}},
               {},
               false,
               1,
               nullptr,
               Overlay::Pointer{pixel, -12.34}},
              picture.surface);
    std::string label;
    for (int y = 0; y < 192; y += 2) {
      for (int x = 0; x < 256; x += 2) {
        const uint8_t* rgb = &picture.surface.planes[0].row(y)[ptrdiff_t{3} * x];
        // The cross is amber, and has no blue.
        if (const int block = (rgb[2] + 10) / 20; block > 0)
          label += BlockTypesetter::kAlphabet.at(block - 1);
      }
    }
    EXPECT_EQ(label, cat(pixel.x, pixel.y, "-12.3"));
  }
}

TEST(Overlay, StaysInsidePicturesOfAnySizeAndFormat) {
  for (const PixelOrder order : {PixelOrder::Bgrx, PixelOrder::Rgb, PixelOrder::I420, PixelOrder::Nv12}) {
    Overlay overlay(make_text_renderer());
    for (const auto& [width, height] : {std::pair(1, 1), {2, 99}, {97, 3}, {81, 61}, {257, 193}}) {
      // The planes have no spare byte, so a sanitizer sees any write beside them.
      Picture picture(order, width, height);
      const Point corner{width - 1, height - 1};
      const Reading reading{-12345, 99999, 0, NAN, {0, 0}, corner, 1};
      const std::vector<RegionMonitor::Entry> regions = {
          {{kWholeFrame}, reading, {true}},
          {{std::string(250, 'W'), Rect{corner.x, corner.y, 1, 1}}, reading},
          {{"all", Rect{0, 0, width, height}}, reading}};
      overlay.draw({31, Curve::line(0, 65535), palettes().back().colours, {}, regions, true},
                   picture.surface);
      EXPECT_TRUE(width == 1 || picture.planes[0] != Bytes(picture.planes[0].size()));
    }
  }
}

/// Text of the usual size, as a bare plate.
class PlateTypesetter : public TextRenderer {
 public:
  TextMask set(const std::string& text, int size, int /*max_width*/) override {
    const int width = static_cast<int>(text.size()) * size / 4 * 2;
    const int height = size * 6 / 10 * 2;
    return {width, height, Bytes(static_cast<size_t>(width) * height, 0)};
  }
};

/// A wall of noise, with regions in random places and of random limits.
class Crowd {
 public:
  static constexpr int kWidth = 128;
  static constexpr int kHeight = 96;

  explicit Crowd(unsigned seed) : random_(seed), factor_(1 + upto(4)) {
    std::vector<Region> regions{{kWholeFrame}};
    for (int left = upto(12); left > 0; --left) {
      const int side = upto(2) == 0 ? 1 : 2 + upto(30);
      regions.push_back(
          {cat("r", left), Rect{upto(kWidth - side), upto(kHeight - side), side, side}, upto(2) * 100});
    }
    monitor_.set_regions(regions);
  }

  void film() {
    words_.clear();
    for (int i = 0; i < kWidth * kHeight; ++i) words_.push_back(3000 + upto(3) + upto(3));
    monitor_.measure({plane(), conversion_});
  }

  /// The red of each pixel, on a ground of 200.
  Bytes drawn(Overlay& overlay, bool with_boxes) const {
    Picture picture(PixelOrder::Rgb, kWidth * factor_, kHeight * factor_);
    std::ranges::fill(picture.planes[0], 200);
    auto regions = monitor_.entries();
    std::erase_if(regions, [&](const auto& entry) {
      return !with_boxes && entry.region.rect && entry.region.rect->width > 1;
    });
    const AnyPlane words = plane();
    overlay.draw({31, Curve::line(2950, 3050), palettes().back().colours, conversion_, regions, false,
                  factor_, &words},
                 picture.surface);
    Bytes reds(picture.planes[0].size() / 3);
    for (size_t i = 0; i < reds.size(); ++i) reds[i] = picture.planes[0][3 * i];
    return reds;
  }

 private:
  int upto(int end) { return static_cast<int>(random_() % end); }
  WordPlane plane() const { return {words_.data(), kWidth, kWidth, kHeight}; }

  std::mt19937 random_;
  int factor_;
  Conversion conversion_{Calibration{0.1, 0}};
  RegionMonitor monitor_;
  std::vector<uint16_t> words_;
};

TEST(Overlay, LabelsCoverNeitherEachOtherNorAMarkerNorTheScaleAndStayPut) {
  for (unsigned seed = 0; seed < 30; ++seed) {
    Crowd crowd(seed);
    Overlay labelled(std::make_unique<PlateTypesetter>());
    Overlay bare(nullptr);
    crowd.film();
    const Bytes first = crowd.drawn(labelled, true);
    const Bytes lines = crowd.drawn(bare, true);
    const Bytes markers = crowd.drawn(bare, false);
    int covered = 0;
    for (size_t i = 0; i < first.size(); ++i) {
      if (first[i] == lines[i]) continue;
      ++covered;
      ASSERT_EQ(markers[i], 200) << seed;
      // One plate leaves 80 parts in 256.
      ASSERT_NEAR(first[i], lines[i] * 80 / 256.0, 1) << seed;
    }
    EXPECT_GT(covered, 1000);
    for (int frame = 0; frame < 5; ++frame) {
      crowd.film();
      ASSERT_TRUE(crowd.drawn(labelled, true) == first) << seed;
    }
  }
}

TEST(Overlay, ALabelThatHasGivenWayDoesNotJumpBackAndAMarkerFollowsARealChange) {
  Overlay overlay(std::make_unique<PlateTypesetter>());
  const auto with_maximum_at = [&](Point at) {
    std::vector<uint16_t> words(size_t{256} * 192, 3000);
    words[at.y * 256 + at.x] = 3020;
    const AnyPlane plane = WordPlane{words.data(), 256, 256, 192};
    RegionMonitor monitor;
    monitor.set_regions({{kWholeFrame}, {"box", Rect{20, 50, 230, 50}}});
    monitor.measure({plane, {}});
    Picture picture(PixelOrder::Rgb, 256, 192);
    std::ranges::fill(picture.planes[0], 200);
    overlay.draw({Overlay::kMax | Overlay::kRegions,
                  Curve::line(0, 1),
                  palettes().back().colours,
                  {},
                  monitor.entries(),
                  false,
                  1,
                  &plane},
                 picture.surface);
    const auto red = [&](size_t x, size_t y) { return picture.planes[0][3 * (256 * y + x)]; };
    EXPECT_EQ(red(at.x + 4, at.y), 255);
    return cat(red(70, 42) < 100 ? "left" : "", red(240, 42) < 100 ? "right" : "");
  };
  EXPECT_EQ(with_maximum_at({100, 150}), "left");
  EXPECT_THAT(with_maximum_at({30, 42}), testing::EndsWith("right"));
  EXPECT_EQ(with_maximum_at({100, 150}), "right");
}

TEST(TextRenderer, DrawsMarkupAsPlainText) {
  const auto text_renderer = make_text_renderer();
  if (!text_renderer) GTEST_SKIP() << "built without pangocairo";
  const auto width = [&](const char* text) { return text_renderer->set(text, 16, 400).width; };
  EXPECT_GT(width("<b>x</b>"), 5 * width("x"));
  EXPECT_GT(width("&amp;"), 3 * width("&"));
  EXPECT_LE(text_renderer->set(std::string(200, 'W'), 16, 100).width, 100);
  EXPECT_GT(std::ranges::max(text_renderer->set("8", 10, 100).coverage), 200);
}

}  // namespace
}  // namespace thermal::test
