// SPDX-License-Identifier: LGPL-2.1-or-later
#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

#include "measure/radiance.hpp"
#include "measure/region_monitor.hpp"
#include "support/data.hpp"

namespace thermal::test {
namespace {

/// Planck's law from the SI constants, summed over 8 to 14 um by Simpson's rule.
double planck(double kelvin) {
  constexpr double h = 6.62607015e-34;
  constexpr double c = 299792458;
  constexpr double k = 1.380649e-23;
  constexpr int kSteps = 600;
  double sum = 0;
  for (int i = 0; i <= kSteps; ++i) {
    const double metres = (8 + 6.0 * i / kSteps) * 1e-6;
    sum += (i == 0 || i == kSteps ? 1
            : i % 2 == 1          ? 4
                                  : 2) *
           2 * h * c * c / std::pow(metres, 5) / std::expm1(h * c / metres / k / kelvin);
  }
  return sum * 6e-6 / kSteps / 3;
}

/// What a camera that takes everything for a black body reads, by bisection.
double apparent_kelvin(double kelvin, double emissivity, double reflected) {
  const double radiance = emissivity * planck(kelvin) + (1 - emissivity) * planck(reflected);
  double low = 20;
  double high = 9000;
  for (int i = 0; i < 60; ++i) (planck((low + high) / 2) < radiance ? low : high) = (low + high) / 2;
  return low;
}

TEST(Radiance, IsPlancksLawOverTheBand) {
  for (const double kelvin : {60.0, 233.0, 300.0, 823.0, 2050.0, 2060.0, 6553.0}) {
    EXPECT_NEAR(band_radiance(kelvin) / planck(kelvin), 1, 1e-7) << kelvin;
    EXPECT_NEAR(band_temperature(planck(kelvin)), kelvin, 1e-3);
  }
}

TEST(Conversion, CorrectsEmissivityInRadiance) {
  for (const double emissivity : {0.05, 0.3, 0.95}) {
    for (const double celsius : {-20.0, 37.0, 550.0}) {
      for (const double reflected : {-40.0, 20.0, 90.0}) {
        const Conversion conversion{Calibration{0.1, 0}, Unit::Celsius, emissivity, reflected};
        const double word = 10 * apparent_kelvin(celsius + 273.15, emissivity, reflected + 273.15);
        EXPECT_NEAR(conversion.value(word), celsius, 0.001);
        EXPECT_NEAR(conversion.word(celsius), word, 0.001);
      }
    }
  }
  EXPECT_NEAR(
      (Conversion{Calibration{1, 0}, Unit::Fahrenheit, 0.5, 68}.value(apparent_kelvin(373.15, 0.5, 293.15))),
      212, 0.001);
  EXPECT_TRUE(std::isnan(Conversion{Calibration{1, 0}, Unit::Celsius, 0.1, 300}.value(280)));
  EXPECT_EQ((Conversion{std::nullopt, Unit::Kelvin, 0.1, 300}.value(280)), 280);
}

TEST(Thermometer, TheMeanIsOfCorrectedTemperatures) {
  const std::vector<uint16_t> words{
      static_cast<uint16_t>(std::lround(100 * apparent_kelvin(283.15, 0.4, 293.15))),
      static_cast<uint16_t>(std::lround(100 * apparent_kelvin(583.15, 0.4, 293.15)))};
  EXPECT_NEAR(Thermometer()
                  .measure({WordPlane{words.data(), 2, 2, 1}, {Calibration{0.01, 0}, Unit::Celsius, 0.4}},
                           {0, 0, 2, 1})
                  .mean,
              160, 0.02);
}

TEST(Thermometer, MeetsEveryPixelOfAnArea) {
  std::mt19937 random(1);
  const auto words = words_of(noise(size_t{2} * 211 * 37, 1));
  for (int round = 0; round < 200; ++round) {
    const auto below = [&](int limit) { return static_cast<int>(random() % limit); };
    const Point corner{below(200), below(37)};
    const Rect area{corner.x, corner.y, 1 + below(200 - corner.x), 1 + below(37 - corner.y)};
    std::vector<uint16_t> inside;
    inside.reserve(static_cast<size_t>(area.width) * area.height);
    for (int i = 0; i < area.width * area.height; ++i) {
      inside.push_back(words[(area.y + i / area.width) * 211 + area.x + i % area.width]);
    }
    const Reading got = Thermometer().measure({WordPlane{words.data(), 211, 200, 37}}, area);
    ASSERT_EQ(got.min, std::ranges::min(inside));
    ASSERT_EQ(got.max, std::ranges::max(inside));
    ASSERT_NEAR(got.mean, std::accumulate(inside.begin(), inside.end(), 0.0) / inside.size(), 1e-8);
    ASSERT_EQ(words[got.min_at.y * 211 + got.min_at.x], got.min);
    ASSERT_EQ(words[got.max_at.y * 211 + got.max_at.x], got.max);
  }
}

/// One character for each of the values, a second apart: whether the region is then in alarm.
std::string alarm_states(const Region& region, const std::vector<uint16_t>& values) {
  RegionMonitor monitor;
  monitor.set_regions({region});
  std::string states;
  for (const uint16_t& value : values) {
    const Thermogram frame{WordPlane{&value, 1, 1, 1}};
    monitor.measure(frame);
    const auto changes = monitor.update_alarms(
        frame, {std::chrono::seconds(states.size()), std::chrono::seconds(5), false, [] { return true; }});
    const char before = states.empty() ? '.' : states.back();
    states += changes.empty() ? before : changes.back().too_hot || changes.back().too_cold ? '!' : '.';
  }
  return states;
}

TEST(Alarms, HaveHysteresisAndAMinimumDuration) {
  EXPECT_EQ(alarm_states({.above = 80, .hysteresis = 3}, {80, 81, 79, 78, 77, 79, 81}), ".!!!..!");
  EXPECT_EQ(alarm_states({.below = 5, .hysteresis = 2}, {5, 4, 6, 7, 6}), ".!!..");
  EXPECT_EQ(alarm_states({.above = 80, .duration = 2}, {90, 90, 70, 90, 90, 90, 90, 70}), ".....!!.");
  EXPECT_EQ(alarm_states({.above = 80, .below = 5}, {40, 90, 40, 1, 40}), ".!.!.");
}

TEST(Calibration, TheCommentOfARecordingKeepsItsForm) {
  EXPECT_EQ(to_comment({1.0 / 64, -2.5}), "temperature-scale:0.015625/temperature-offset:-2.5");
  EXPECT_EQ(from_comment("flight 7, temperature-scale:0.1/temperature-offset:0"), (Calibration{0.1, 0}));
  for (const char* bad : {"", "temperature-scale:0/temperature-offset:0",
                          "temperature-scale:nan/temperature-offset:0", "temperature-scale:0.1"}) {
    EXPECT_FALSE(from_comment(bad));
  }
}

}  // namespace
}  // namespace thermal::test
