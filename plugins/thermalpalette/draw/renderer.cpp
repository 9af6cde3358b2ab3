// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalpalette/draw/renderer.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "common/messages.hpp"
#include "thermalpalette/input/video_formats.hpp"

namespace thermal {
namespace {

/// No picture has room for more than this.
std::vector<std::string> caption_lines(const std::string& caption) {
  constexpr size_t kMostLines = 32;
  constexpr size_t kLongestLine = 512;
  std::vector<std::string> lines;
  if (caption.empty()) return lines;
  for (const std::string_view line : lines_of(caption)) {
    if (lines.size() == kMostLines) break;
    lines.emplace_back(
        Owned<gchar>(g_utf8_make_valid(std::string(line.substr(0, kLongestLine)).c_str(), -1)).get());
  }
  return lines;
}

}  // namespace

void Renderer::adopt(const PaletteFrame& frame) {
  settings_ = frame.settings;
  palette_ = settings_->parsed.palette.value_or(palettes().at(settings_->palette).colours);
  if (settings_->invert) std::ranges::reverse(palette_);
  agc_settings_ = settings_->agc;
  agc_settings_.region =
      frame.contains(settings_->parsed.agc_region) ? settings_->parsed.agc_region : std::nullopt;
  caption_ = caption_lines(settings_->caption);

  if (!settings_->has_overlay() || overlay_) return;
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
  denoiser_.forget();
}

void Renderer::add_interaction(const PaletteFrame& frame, const AnyPlane& words, Overlay::Content& content) {
  Interaction::View view = interaction_.view({0, 0, frame.picture.width, frame.picture.height});
  content.parts |= Overlay::kRegions;
  if (settings_->agc.hold) content.notes.emplace_back("Range held");
  std::ranges::move(view.notes, std::back_inserter(content.notes));
  if (!view.pointer) return;
  const Thermogram thermogram = frame.thermogram(words);
  const bool is_measured = is_measurement(frame.status) && thermogram.is_valid(*view.pointer);
  content.pointer = {*view.pointer, is_measured ? frame.conversion.value(words.at(*view.pointer)) : NAN,
                     view.dragged};
}

void Renderer::draw(const PaletteFrame& frame, GstBuffer* input,
                    const std::vector<RegionMonitor::Entry>& regions, const Surface& surface) {
  if (frame.settings != settings_) adopt(frame);
  const InputPlane in(frame.info, input, frame.picture, scratch_);
  const DeadPixels& dead = settings_->parsed.dead_pixels;
  const AnyPlane words = dead.all().empty() ? in.plane() : dead.concealed(in.plane(), concealed_);
  const Curve& curve = agc_.follow({words, !is_measurement(frame.status), frame.time - last_drawn_},
                                   agc_settings_, frame.conversion);
  last_drawn_ = frame.time;

  AnyPlane shown = words;
  if (settings_->denoise == 0 || frame.begins_stream) denoiser_.forget();
  if (settings_->denoise > 0) shown = denoiser_.denoised(shown, settings_->denoise, frame.calibration);
  if (settings_->sharpness > 0)
    shown = sharpener_.sharpened(shown, settings_->sharpness, estimate_noise(words));
  painter_.paint(shown, curve, palette_, settings_->detail, surface);
  for (const Isotherm& isotherm : settings_->parsed.isotherms)
    thermal::draw(isotherm, words, frame.conversion, surface);
  if (!settings_->has_overlay()) return;

  Overlay::Content content{settings_->overlay,
                           curve,
                           palette_,
                           frame.conversion,
                           regions,
                           frame.held,
                           surface.width / frame.picture.width,
                           &words};
  if (settings_->interactive) add_interaction(frame, in.plane(), content);
  content.notes.insert(content.notes.end(), caption_.begin(), caption_.end());
  overlay_->draw(content, surface);
}

}  // namespace thermal
