// SPDX-License-Identifier: LGPL-2.1-or-later
#include "sim/camera.hpp"

#include <algorithm>
#include <cmath>

#include "render/paint/surface.hpp"

namespace thermal::sim {
namespace {

/// What a module without calibration makes of a temperature: unknown to whoever reads its stream.
constexpr Calibration kRawCounts{0.02, 200};

}  // namespace

const SensorFrame& Camera::film(uint64_t frame_number, const ImageSettings& image_settings) {
  if (image_settings.frozen && !words_.empty()) return frame_;
  sense(frame_number, image_settings);
  if (layout_.has_temperature()) frame_.temperature = words_;
  frame_.ffc_is_running = image_settings.shutter_closed && layout_.telemetry_kind() != TelemetryKind::None;
  if (layout_.has_image()) process_image(image_settings);
  return frame_;
}

void Camera::sense(uint64_t frame_number, const ImageSettings& image_settings) {
  const double seconds =
      static_cast<double>(frame_number) * layout_.rate.denominator / layout_.rate.numerator;
  const std::vector<float>& celsius = scene_.draw(seconds, frame_number, image_settings.fire_seconds);
  const Calibration calibration = layout_.calibration().value_or(kRawCounts);
  const auto per_degree = static_cast<float>(1 / calibration.scale);
  const auto rounded_zero = static_cast<float>(calibration.word(kZeroCelsius) + 0.5);
  const auto word = [&](float degrees) { return static_cast<uint16_t>(degrees * per_degree + rounded_zero); };

  const auto width = static_cast<size_t>(layout_.width);
  words_.assign(celsius.size(), word(kShutterCelsius));
  for (int y = 0; y < layout_.height && !image_settings.shutter_closed; ++y) {
    const float* from = &celsius[(image_settings.mirror_vertical ? layout_.height - 1 - y : y) * width];
    uint16_t* to = &words_[y * width];
    std::transform(from, from + width, to, word);
    if (image_settings.mirror_horizontal) std::reverse(to, to + width);
  }
}

void Camera::process_image(const ImageSettings& image_settings) {
  const WordPlane words{words_.data(), layout_.width, layout_.width, layout_.height};
  const Agc::Seconds period(static_cast<double>(layout_.rate.denominator) / layout_.rate.numerator);
  const Conversion conversion{layout_.calibration().value_or(kRawCounts)};
  agc_.follow({words, image_settings.shutter_closed, period}, {}, conversion).compile(levels_);

  const bool grey = layout_.image == Pixels::Gray8;
  const SurfaceFormat yuv{.order = PixelOrder::I420, .full_range = layout_.packing->format != Format::Bt656};
  std::array<std::array<uint8_t, 3>, 256> colours{};
  for (int level = 0; level < 256; ++level) {
    const double adjusted =
        127.5 + (level - 127.5) * std::exp2(1.5 * image_settings.contrast) + 100 * image_settings.brightness;
    colours.at(level) = yuv.components(
        palettes().at(image_settings.palette).colours.at(std::clamp(std::lround(adjusted), 0L, 255L)));
  }

  const auto zoomed = [&](int at, int size) {
    return static_cast<int>(size / 2.0 + (at + 0.5 - size / 2.0) / image_settings.zoom);
  };
  const auto width = static_cast<size_t>(layout_.width);
  std::vector<int> columns(width);
  for (int x = 0; x < layout_.width; ++x) columns[x] = zoomed(x, layout_.width);
  const size_t luma = layout_.image == Pixels::Uyvy ? 1 : 0;
  Bytes levels(width);
  frame_.image.resize(words_.size() * (grey ? 1 : 2));
  uint8_t* to = frame_.image.data();
  for (int y = 0; y < layout_.height; ++y) {
    simd::best().levels(words.row(zoomed(y, layout_.height)), levels.data(), width, levels_);
    for (size_t x = 0; x < width; ++x, to += grey ? 1 : 2) {
      const auto& colour = colours[levels[columns[x]]];
      to[luma] = colour[0];
      if (!grey) to[1 - luma] = colour[1 + x % 2];
    }
  }
}

}  // namespace thermal::sim
