// SPDX-License-Identifier: LGPL-2.1-or-later
#include "sim/scene.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>

namespace thermal::sim {
namespace {

/// A place in the picture: 0..1 across and down.
struct Place {
  float x;
  float y;
};

/// Paints shapes with the slightly soft edges of a thermal lens. Sizes are parts of the picture's height.
class Brush {
 public:
  Brush(std::vector<float>& picture, int width, int height)
      : picture_(picture), width_(width), height_(height) {}

  /// A rod with round ends, `falloff` degrees cooler at its rim, as a curved surface looks.
  void rod(Place from, Place to, float radius, float celsius, float falloff) {
    const float dx = (to.x - from.x) * kAspect;
    const float dy = to.y - from.y;
    const float length_squared = std::max(dx * dx + dy * dy, 1e-9F);
    shade(from, to, radius, [&](Place at) {
      const float px = (at.x - from.x) * kAspect;
      const float py = at.y - from.y;
      const float along = std::clamp((px * dx + py * dy) / length_squared, 0.0F, 1.0F);
      const float ax = px - along * dx;
      const float ay = py - along * dy;
      const float distance = std::sqrt(ax * ax + ay * ay);
      const float rim = std::min(distance / radius, 1.0F);
      return std::pair(distance - radius, celsius - falloff * rim * rim);
    });
  }

  void disc(Place centre, float radius, float celsius, float falloff) {
    rod(centre, centre, radius, celsius, falloff);
  }

  void box(Place from, Place to, float top_celsius, float bottom_celsius) {
    shade(from, to, 0, [&](Place at) {
      const float outside =
          std::max({(from.x - at.x) * kAspect, (at.x - to.x) * kAspect, from.y - at.y, at.y - to.y});
      const float down = std::clamp((at.y - from.y) / (to.y - from.y), 0.0F, 1.0F);
      return std::pair(outside, std::lerp(top_celsius, bottom_celsius, down));
    });
  }

 private:
  static constexpr float kAspect = 4.0F / 3;
  static constexpr float kBlur = 0.007F;

  /// `shape` gives a place's distance from the outline, negative inside, and its temperature.
  template <class Shape>
  void shade(Place a, Place b, float margin, Shape shape) {
    const auto range = [&](float p, float q, int size) {
      const auto pixel = [&](float at) {
        return std::clamp(static_cast<int>(at * static_cast<float>(size)), 0, size - 1);
      };
      return std::pair(pixel(std::min(p, q) - margin - kBlur), pixel(std::max(p, q) + margin + kBlur));
    };
    const auto [left, right] = range(a.x, b.x, width_);
    const auto [top, bottom] = range(a.y, b.y, height_);
    for (int y = top; y <= bottom; ++y) {
      for (int x = left; x <= right; ++x) {
        const auto [outside, celsius] =
            shape(Place{(static_cast<float>(x) + 0.5F) / static_cast<float>(width_),
                        (static_cast<float>(y) + 0.5F) / static_cast<float>(height_)});
        float& pixel = picture_[static_cast<size_t>(y) * width_ + x];
        pixel += (celsius - pixel) * std::clamp(0.5F - outside / kBlur, 0.0F, 1.0F);
      }
    }
  }

  std::vector<float>& picture_;
  int width_;
  int height_;
};

float room_celsius(float x, float y) {
  constexpr float kFloor = 0.76F;
  const float motor_glow = 5 * std::exp(-((x - 0.76F) * (x - 0.76F) * 28 + (y - 0.62F) * (y - 0.62F) * 16));
  const float draught = -2.2F * std::exp(-((x - 0.2F) * (x - 0.2F) * 36 + (y - 0.48F) * (y - 0.48F) * 14));
  const float patches = 0.22F * std::sin(17 * x + 4 * std::sin(9 * y)) * std::sin(13 * y + 3 * x);
  if (y > kFloor) {
    const float joint = std::pow(std::abs(std::cos(9 * (x - 0.5F) / (y - 0.42F))), 60.0F);
    return 15.2F + 4 * (y - kFloor) - 0.5F * joint + motor_glow + patches;
  }
  const float stud = std::pow(std::abs(std::cos(22 * x)), 14.0F);
  return 19.5F - 2.6F * y - 0.6F * stud + motor_glow + draught + patches;
}

void paint_furniture(Brush brush) {
  brush.box({0.07F, 0.10F}, {0.33F, 0.44F}, 13.5F, 12.5F);
  for (const float x : {0.085F, 0.205F}) {
    brush.box({x, 0.12F}, {x + 0.11F, 0.26F}, Scene::kWindowCelsius, Scene::kWindowCelsius);
    brush.box({x, 0.28F}, {x + 0.11F, 0.42F}, 9.5F, 8.5F);
  }
  brush.box({0.60F, 0.20F}, {0.70F, 0.38F}, 24, 21.5F);  // A fuse box, with one warm fuse.
  for (const float x : {0.622F, 0.65F, 0.678F}) {
    brush.rod({x, 0.25F}, {x, 0.30F}, 0.009F, x == 0.65F ? 41 : 27, 2);
  }
  brush.rod({0.65F, 0.39F}, {0.65F, 0.60F}, 0.006F, 27, 2);
  brush.rod({0.84F, 0.60F}, {0.84F, 0.12F}, 0.022F, 44, 12);
  brush.rod({0.84F, 0.12F}, {1.05F, 0.12F}, 0.022F, 42, 12);
  brush.box({0.62F, 0.77F}, {0.90F, 0.82F}, 30, 22);
  brush.rod({0.68F, 0.68F}, {0.83F, 0.68F}, 0.095F, 52, 16);
  for (const float y : {0.625F, 0.6525F, 0.68F, 0.7075F, 0.735F}) {
    brush.rod({0.655F, y}, {0.78F, y}, 0.005F, 38, 0);
  }
}

void paint_bearing(Brush brush, std::optional<double> fire_seconds) {
  const float celsius = fire_seconds
                            ? static_cast<float>(115 - 85 * std::cos(*fire_seconds * std::numbers::pi / 10))
                            : Scene::kBearingCelsius;
  // Its housing is cooler, by a share of how much it is warmer than the room.
  const float excess = (celsius - 25) / 60;
  brush.disc({0.84F, 0.68F}, 0.062F, celsius - 5 * excess, 24 * excess);
  brush.disc({0.84F, 0.68F}, 0.028F, celsius, 0);
}

void paint_figure(Brush brush, double seconds) {
  const float x = 0.34F + 0.17F * static_cast<float>(std::sin(seconds * 0.7 + 0.5));
  const auto swing = static_cast<float>(std::sin(seconds * 4.5 + 1) * std::cos(seconds * 0.7 + 0.5));
  for (const float side : {-1.0F, 1.0F}) {
    const Place knee{x + side * (0.024F + 0.012F * swing), 0.75F};
    const Place foot{x + side * (0.028F + 0.026F * swing), 0.89F};
    brush.rod(knee, foot, 0.024F, 26.5F, 2.5F);
    brush.rod({x + side * 0.02F, 0.60F}, knee, 0.032F, 28, 2.5F);
    brush.rod(foot, {foot.x + side * 0.012F, 0.905F}, 0.02F, 23, 1.5F);
    const Place elbow{x + side * 0.068F, 0.50F};
    const Place hand{x + side * (0.074F - 0.014F * swing), 0.61F};
    brush.rod({x + side * 0.05F, 0.385F}, elbow, 0.023F, 29, 2.5F);
    brush.rod(elbow, hand, 0.018F, 32, 2);
    brush.disc(hand, 0.02F, 31, 1.5F);
  }
  brush.rod({x, 0.31F}, {x, 0.37F}, 0.02F, 33.5F, 1);
  brush.rod({x, 0.42F}, {x, 0.56F}, 0.064F, 29.5F, 3);
  brush.rod({x, 0.255F}, {x, 0.275F}, 0.044F, 28, 2);
  brush.rod({x, 0.275F}, {x, 0.292F}, 0.036F, Scene::kFaceCelsius, 1);
}

}  // namespace

Scene::Scene(int width, int height) : width_(width), height_(height) {
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      still_.push_back(room_celsius(static_cast<float>(x) / static_cast<float>(width),
                                    static_cast<float>(y) / static_cast<float>(height)));
    }
  }
  paint_furniture({still_, width, height});

  // Each row takes its noise from somewhere in this stock, which is far cheaper than drawing it anew.
  std::mt19937 random(static_cast<unsigned>(width));
  std::normal_distribution<float> gaussian(0, kNoiseKelvin);
  noise_.resize(width + 32768);
  for (float& value : noise_) value = gaussian(random);
}

const std::vector<float>& Scene::draw(double seconds, uint64_t noise_seed,
                                      std::optional<double> fire_seconds) {
  picture_ = still_;
  paint_bearing({picture_, width_, height_}, fire_seconds);
  paint_figure({picture_, width_, height_}, seconds);
  std::minstd_rand random(noise_seed + 1);
  for (int y = 0; y < height_; ++y) {
    const float* noise = &noise_[random() % (noise_.size() - width_)];
    float* row = &picture_[static_cast<size_t>(y) * width_];
    for (int x = 0; x < width_; ++x) row[x] += noise[x];
  }
  return picture_;
}

}  // namespace thermal::sim
