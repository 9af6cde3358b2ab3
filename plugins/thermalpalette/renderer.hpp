// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "render/overlay/overlay.hpp"
#include "render/paint/painter.hpp"
#include "render/paint/sharpener.hpp"
#include "thermalpalette/frame.hpp"

namespace thermal {

/// Draws the frames that are not too late to be shown.
class Renderer {
 public:
  explicit Renderer(GstElement* element) : element_(element) {}

  void draw(const InputFrame& frame, GstBuffer* input, const std::vector<RegionMonitor::Entry>& regions,
            const Surface& surface);
  /// The picture has another size or format.
  void forget_curve() { agc_.restart(); }
  /// The stream has jumped. A curve on hold stays.
  void flush();

 private:
  void adopt(const InputFrame& frame);

  GstElement* element_;
  std::shared_ptr<const PaletteSettings> settings_;
  AgcSettings agc_settings_;
  Palette palette_{};
  Agc agc_;
  Sharpener sharpener_;
  Painter painter_;
  std::optional<Overlay> overlay_;
  std::chrono::nanoseconds last_drawn_{};
  std::vector<uint16_t> scratch_;
  std::vector<uint16_t> concealed_;
};

}  // namespace thermal
