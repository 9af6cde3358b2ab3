// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <optional>

#include "render/agc/agc.hpp"
#include "sim/encoder.hpp"
#include "sim/scene.hpp"

namespace thermal::sim {

/// The settings that show in a module's video, in terms that all modules share.
struct ImageSettings {
  double brightness = 0;  ///< -1..1
  double contrast = 0;    ///< -1..1
  int palette = 0;        ///< Index in palettes().
  bool mirror_horizontal = false;
  bool mirror_vertical = false;
  double zoom = 1;
  bool frozen = false;
  bool shutter_closed = false;
  Format format = Format::Auto;  ///< Auto until a command switches the output.
  bool output_on = true;
  std::optional<double> fire_seconds;  ///< If set, the scene has a fire that began so long ago.
};

/// The video side of the simulated module: films the scene, and makes of it what a module would send.
class Camera {
 public:
  /// The shutter's temperature.
  static constexpr float kShutterCelsius = 24;

  explicit Camera(const Layout& layout) : layout_(layout), scene_(layout.width, layout.height) {}

  [[nodiscard]] const Layout& layout() const { return layout_; }
  const SensorFrame& film(uint64_t frame_number, const ImageSettings& image_settings);

 private:
  void sense(uint64_t frame_number, const ImageSettings& image_settings);
  void process_image(const ImageSettings& image_settings);

  Layout layout_;
  Scene scene_;
  Agc agc_;
  simd::LevelMap levels_;
  std::vector<uint16_t> words_;
  SensorFrame frame_;
};

}  // namespace thermal::sim
