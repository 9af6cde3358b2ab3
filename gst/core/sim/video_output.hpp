// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <optional>

#include "sim/camera.hpp"

namespace thermal::sim {

/// The simulated module's video port, set up as the stream settings describe it.
class VideoOutput {
 public:
  /// Without a model, it is the first that fits the settings. Throws if none does.
  explicit VideoOutput(const StreamSettings& settings);

  /// Empty while the output is off.
  Bytes frame(uint64_t number, const ImageSettings& image_settings);
  /// Of the latest frame.
  [[nodiscard]] const Layout& layout() const { return camera_->layout(); }
  [[nodiscard]] Transport transport() const { return transport_of(layout(), wiring()); }

 private:
  [[nodiscard]] Wiring wiring() const;

  StreamSettings settings_;
  std::optional<Camera> camera_;
};

}  // namespace thermal::sim
