// SPDX-License-Identifier: LGPL-2.1-or-later
#include "device/likely_layouts.hpp"

#include <filesystem>

#include "capture/cameras.hpp"
#include "sim/module.hpp"

namespace thermal {

std::vector<Layout> likely_layouts(const std::string& device, const StreamSettings& settings) {
  std::vector<Layout> layouts = candidates(settings);
  if (sim::is_simulator(device)) return {layouts.front()};
  if (settings.model != nullptr || settings.format != Format::Auto) return layouts;
  const std::vector<v4l2::Camera> cameras = v4l2::survey().cameras;
  for (const v4l2::Camera& camera : cameras) {
    std::error_code ignored;
    const bool is_meant = device == v4l2::kAutoDevice
                              ? cameras.size() == 1
                              : std::filesystem::equivalent(camera.path, device, ignored);
    if (is_meant && !camera.layouts.empty()) return camera.layouts;
  }
  return layouts;
}

}  // namespace thermal
