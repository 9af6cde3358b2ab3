// SPDX-License-Identifier: LGPL-2.1-or-later
#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "measure/calibrator.hpp"
#include "support/data.hpp"

namespace thermal::test {
namespace {

using testing::HasSubstr;
using Words = std::vector<uint16_t>;

/// A FLIR camera's constants, as ExifTool reads them from the picture that a frame was taken from.
struct Factory {
  const char* frame;
  double r1, r2, b, o;

  [[nodiscard]] double celsius(double count) const {
    return b / std::log(r1 / (r2 * (count + o)) + 1) - 273.15;
  }
};

constexpr std::array<Factory, 3> kFactories = {
    {{"street_van_320x240", 14985.93, 0.011283217, 1398.1, -6233},
     {"office_floor_320x240", 14985.93, 0.011283217, 1398.1, -6233},
     {"hot_wiring_120x120", 14861.56, 0.032336067, 1395.6, -992}}};

Words converted(const CurveSettings& curve, Words words) {
  Calibrator({}, curve).convert({reinterpret_cast<uint8_t*>(words.data()), 0}, static_cast<int>(words.size()),
                                1);
  return words;
}

double celsius_of(uint16_t word) {
  return word / 64.0 - 273.15;
}

TEST(CalibrationPoints, TwoThatAre20KelvinApartGiveEveryPixelBetweenThem) {
  REQUIRE_REFERENCE_DATA();
  int pairs = 0;
  double worst = 0;
  for (const Factory& factory : kFactories) {
    Words counts = words_of(reference(cat("frames/", factory.frame, ".gray16le")));
    std::ranges::sort(counts);
    counts.erase(std::unique(counts.begin(), counts.end()), counts.end());
    const size_t step = (counts.size() - 1) / 20;
    for (size_t low = 0; low < counts.size(); low += step) {
      for (size_t high = counts.size() - 1; high > low; high -= std::min(step, high)) {
        const double cold = factory.celsius(counts[low]);
        const double hot = factory.celsius(counts[high]);
        // The floor spans only 17 K.
        if (hot - cold < 20 && (low != 0 || high + 1 != counts.size())) continue;
        ++pairs;
        const Words got = converted({cat(counts[low], "=", cold, ",", counts[high], "=", hot)}, counts);
        for (size_t i = low; i <= high; ++i)
          worst = std::max(worst, std::abs(celsius_of(got[i]) - factory.celsius(counts[i])));
      }
    }
  }
  EXPECT_GE(pairs, 20);
  EXPECT_LT(worst, 0.3);
  RecordProperty("worst", format_fixed(worst, 3));
}

TEST(CalibrationPoints, MoreAverageTheirErrorsOut) {
  const Factory& factory = kFactories[0];
  // Each reference is read twice, once 1 K too high and once too low.
  std::string points;
  for (const int count : {14000, 18000, 24000}) {
    points += cat(count, "=", factory.celsius(count) + 1, ",", count, "=", factory.celsius(count) - 1, ",");
  }
  for (const uint16_t count : {14000, 16000, 21000, 24000}) {
    EXPECT_NEAR(celsius_of(converted({points}, {count})[0]), factory.celsius(count), 0.15);
  }
}

TEST(CalibrationPoints, AreReadAsPeopleTypeThem) {
  const Words counts{9000, 14686, 20688, 60000};
  const Words wanted = converted({"14686=4.04,20688=37.44"}, counts);
  EXPECT_NEAR(celsius_of(wanted[1]), 4.04, 0.008);
  EXPECT_NEAR(celsius_of(wanted[2]), 37.44, 0.008);
  for (const char* text : {" 20688 = +37.44, 14686.0 = 4.04, ", "14686=4,04; 20688=37,44"})
    EXPECT_EQ(converted({text}, counts), wanted) << text;
}

TEST(CalibrationPoints, WhatNoRadianceExplainsIsNoMeasurementAndAFireSaturates) {
  // These points put the count without radiance above 6000.
  EXPECT_EQ(converted({"14686=4.04,20688=37.44"}, {0, 5000}), (Words{0, 0}));
  EXPECT_EQ(converted({"100=0,1000=100"}, {0, 65535}), (Words{0, 65535}));
}

TEST(CalibrationPoints, ThoseThatCannotBeRightAreRefused) {
  for (const auto& [points, cause] : {std::pair("14686=4", "two or more"),
                                      {" ", "two or more"},
                                      {"14686:4,20688:37", "'14686:4' is no point"},
                                      {"14686=4,04,20688=37,44", "'04' is no point"},
                                      {"14686=nan,20688=37", "is no point"},
                                      {"4=14686,37=20688", "count first"},
                                      {"14686=-300,20688=37", "outside -100 to 750 C"},
                                      {"0=4,20688=37", "no measurement"},
                                      {"14686=4,65535=37", "saturation"},
                                      {"14686=20,14900=21", "less than 5 K apart"},
                                      {"20688=4,14686=37", "the warmer has the lower count"},
                                      {"14686=4,14686=37", "less than a count"},
                                      {"14686=4,17300=30,20688=37", "no one curve"}}) {
    const CurveSettings curve{points};
    EXPECT_THAT(error_of([&] { Calibrator({}, curve); }), HasSubstr(cause)) << points;
  }
  const CurveSettings good{"14686=4,20688=37"};
  EXPECT_THAT(error_of([&] { Calibrator({0.1}, good); }), HasSubstr("only one"));
  EXPECT_THAT(error_of([&] { Calibrator({}, {good.points, Encoding::TwoRange}); }), HasSubstr("only one"));
  const Calibrator calibrator({}, good);
  EXPECT_THAT(error_of([&] { std::ignore = calibrator.calibration(std::nullopt, 16383); }),
              HasSubstr("saturates at 16383"));
  EXPECT_THAT(error_of([&] { std::ignore = calibrator.calibration(Calibration{0.1}, 65535); }),
              HasSubstr("calibrated already"));
}

TEST(TwoRange, BothRangesHaveTheSameDegrees) {
  const Words got = converted({"", Encoding::TwoRange}, {1946, 7773, 7300, 7301, 65535});
  EXPECT_NEAR(celsius_of(got[0]), 25.05, 0.008);
  EXPECT_NEAR(celsius_of(got[1]), 25.05, 0.008);
  EXPECT_NEAR(celsius_of(got[2]), 203.517, 0.008);
  EXPECT_NEAR(celsius_of(got[3]), -6.417, 0.008);
  EXPECT_EQ(got[4], 65535);
  const Calibrator calibrator({}, {"", Encoding::TwoRange});
  EXPECT_THAT(error_of([&] { std::ignore = calibrator.calibration(Calibration{1.0 / 64}, 65535); }),
              HasSubstr("1/64 K already"));
}

}  // namespace
}  // namespace thermal::test
