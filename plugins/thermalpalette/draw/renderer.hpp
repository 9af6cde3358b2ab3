// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "render/overlay/overlay.hpp"
#include "render/paint/denoiser.hpp"
#include "render/paint/painter.hpp"
#include "render/paint/sharpener.hpp"
#include "thermalpalette/draw/interaction.hpp"
#include "thermalpalette/input/frame.hpp"

namespace thermal {

/// Draws the frames that are not too late to be shown.
class Renderer {
 public:
  Renderer(GstElement* element, Interaction& interaction) : element_(element), interaction_(interaction) {}

  void draw(const PaletteFrame& frame, GstBuffer* input, const std::vector<RegionMonitor::Entry>& regions,
            const Surface& surface);
  /// The picture has another size or format.
  void forget_curve() {
    agc_.restart();
    denoiser_.forget();
  }
  /// The stream has jumped. A curve on hold stays.
  void flush();

 private:
  void adopt(const PaletteFrame& frame);
  /// `words` are the frame's own, without concealing.
  void add_interaction(const PaletteFrame& frame, const AnyPlane& words, Overlay::Content& content);

  GstElement* element_;
  Interaction& interaction_;
  std::shared_ptr<const PaletteSettings> settings_;
  AgcSettings agc_settings_;
  Palette palette_{};
  std::vector<std::string> caption_;
  Agc agc_;
  Denoiser denoiser_;
  Sharpener sharpener_;
  Painter painter_;
  std::optional<Overlay> overlay_;
  std::chrono::nanoseconds last_drawn_{};
  std::vector<uint16_t> scratch_;
  std::vector<uint16_t> concealed_;
};

}  // namespace thermal
