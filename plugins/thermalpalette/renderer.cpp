// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalpalette/renderer.hpp"

#include <algorithm>

#include "common/messages.hpp"
#include "thermalpalette/video_formats.hpp"

namespace thermal {

void Renderer::adopt(const InputFrame& frame) {
  settings_ = frame.settings;
  palette_ = settings_->parsed.palette.value_or(palettes().at(settings_->palette).colours);
  if (settings_->invert) std::ranges::reverse(palette_);
  agc_settings_ = settings_->agc;
  agc_settings_.region =
      frame.contains(settings_->parsed.agc_region) ? settings_->parsed.agc_region : std::nullopt;

  if (settings_->overlay == 0 || overlay_) return;
  auto text_renderer = make_text_renderer();
  if (!text_renderer) {
    post_warning(element_, Error(Error::Kind::Settings,
                                 "Overlays have no text, since the plugin was built without pangocairo. "
                                 "Build it with -Dpango=enabled."));
  }
  overlay_.emplace(std::move(text_renderer));
}

void Renderer::flush() {
  if (!agc_settings_.hold) agc_.restart();
}

void Renderer::draw(const InputFrame& frame, GstBuffer* input,
                    const std::vector<RegionMonitor::Entry>& regions, const Surface& surface) {
  if (frame.settings != settings_) adopt(frame);
  const InputPlane in(frame.info, input, frame.picture, scratch_);
  const DeadPixels& dead = settings_->parsed.dead_pixels;
  const AnyPlane words = dead.all().empty() ? in.plane() : dead.concealed(in.plane(), concealed_);
  const Curve& curve = agc_.follow({words, !is_measurement(frame.status), frame.time - last_drawn_},
                                   agc_settings_, frame.conversion);
  last_drawn_ = frame.time;

  const double sharpness = settings_->sharpness;
  painter_.paint(sharpness > 0 ? sharpener_.sharpened(words, sharpness, estimate_noise(words)) : words, curve,
                 palette_, settings_->detail, surface);
  for (const Isotherm& isotherm : settings_->parsed.isotherms)
    thermal::draw(isotherm, words, frame.conversion, surface);
  if (settings_->overlay == 0) return;
  overlay_->draw({settings_->overlay, curve, palette_, frame.conversion, regions, frame.measured.held,
                  surface.width / frame.picture.width, &words},
                 surface);
}

}  // namespace thermal
