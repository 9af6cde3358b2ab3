// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/overlay/labels.hpp"

#include <algorithm>
#include <cmath>

#include "base/text.hpp"

namespace thermal {
namespace {

/// Over white, this leaves the plate dark enough for a contrast of 7 to 1.
constexpr int kPlateAlpha = 176;
constexpr size_t kMaxSprites = 1024;
constexpr const char* kThinSpace = "\u2009";

std::vector<Argb> on_plate(const TextMask& mask) {
  std::vector<Argb> pixels;
  pixels.reserve(mask.coverage.size());
  for (const int coverage : mask.coverage) {
    const int alpha = kPlateAlpha + (255 - kPlateAlpha) * coverage / 255;
    const auto grey = static_cast<uint8_t>(255 * coverage / alpha);
    pixels.push_back({{grey, grey, grey}, static_cast<uint8_t>(alpha)});
  }
  return pixels;
}

bool overlap(const Rect& a, const Rect& b) {
  return a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
}

}  // namespace

void Labels::begin_frame(const Surface& surface) {
  if (surface.format != surface_.format || surface.width != surface_.width ||
      surface.height != surface_.height || sprites_.size() > kMaxSprites) {
    sprites_.clear();
    places_.clear();
  }
  surface_ = surface;
  size_ = std::max(10, std::min(surface.width, surface.height) / 34);
  taken_.clear();
  proposals_.clear();
  first_.reset();
}

void Labels::add(Label& label, const std::string& text, bool is_line) {
  auto known = sprites_.find(text);
  if (known == sprites_.end()) {
    const TextMask mask = text_renderer_->set(
        text, size_, std::max(is_line ? surface_.width - 4 : surface_.width / 2, 4 * size_));
    known = sprites_.try_emplace(text, surface_.format, mask.width, mask.height, on_plate(mask)).first;
  }
  label.pieces.push_back(&known->second);
  label.width += known->second.width();
  label.height = known->second.height();
}

Labels::Label Labels::make(const std::string& text) {
  Label label;
  if (text_renderer_) add(label, cat(kThinSpace, text, kThinSpace));
  return label;
}

Labels::Label Labels::make_line(const std::string& text) {
  Label label;
  if (text_renderer_) add(label, cat(" ", text, " "), true);
  return label;
}

Labels::Label Labels::make_figures(const std::string& text) {
  Label label;
  if (!text_renderer_) return label;
  add(label, kThinSpace);
  for (const char c : text) add(label, {c});
  return label;
}

Labels::Label Labels::make(const std::string& name, double value, const Conversion& conversion,
                           bool with_unit) {
  constexpr std::array kSymbols = {"°C", "°F", "K"};
  Label label;
  if (!text_renderer_) return label;
  label.pieces.reserve(10);
  add(label, name.empty() ? kThinSpace : cat(kThinSpace, name, " "));
  for (const char c : std::isnan(value) ? "--" : format_fixed(value, conversion.calibration ? 1 : 0)) {
    add(label, {c});
  }
  add(label, !with_unit
                 ? kThinSpace
                 : cat(kThinSpace,
                       conversion.calibration ? kSymbols.at(static_cast<size_t>(conversion.unit)) : "counts",
                       kThinSpace));
  return label;
}

void Labels::propose(std::string key, Label label, std::vector<Point> places) {
  // Leave out a label that does not fit: a clipped number would show a wrong value.
  if (label.pieces.empty() || label.width > surface_.width || label.height > surface_.height) return;
  proposals_.push_back({std::move(key), std::move(label), std::move(places)});
}

Rect Labels::area_at(const Label& label, Point place) const {
  return {std::clamp(place.x, 0, surface_.width - label.width) & ~1,
          std::clamp(place.y, 0, surface_.height - label.height) & ~1, label.width, label.height};
}

void Labels::propose_first(Label label, const std::vector<Point>& places) {
  if (label.pieces.empty() || label.width > surface_.width || label.height > surface_.height) return;
  const auto inside = std::ranges::find_if(places, [&](Point place) {
    return Rect{place.x, place.y, label.width, label.height}.inside(surface_.width, surface_.height);
  });
  const Rect area = area_at(label, inside != places.end() ? *inside : places.back());
  taken_.push_back(area);
  first_.emplace(std::move(label), Point{area.x, area.y});
}

void Labels::end_frame() {
  std::vector<const Proposal*> unplaced;
  for (const Proposal& proposal : proposals_) {
    if (proposal.places.size() == 1) draw_if_free(proposal, 0);
  }
  for (const Proposal& proposal : proposals_) {
    if (proposal.places.size() == 1) continue;
    const auto last = places_.find(proposal.key);
    if (last == places_.end() || !draw_if_free(proposal, last->second)) unplaced.push_back(&proposal);
  }
  for (const Proposal* proposal : unplaced) {
    size_t place = 0;
    while (place < proposal->places.size() && !draw_if_free(*proposal, place)) ++place;
    places_[proposal->key] = place;
  }
  if (first_) draw(first_->first, first_->second);
}

bool Labels::draw_if_free(const Proposal& proposal, size_t place) {
  if (place >= proposal.places.size()) return false;
  const Label& label = proposal.label;
  const Rect area = area_at(label, proposal.places[place]);
  if (std::ranges::any_of(taken_, [&](const Rect& other) { return overlap(area, other); })) return false;
  taken_.push_back(area);
  draw(label, {area.x, area.y});
  return true;
}

void Labels::draw(const Label& label, Point at) const {
  for (const Sprite* piece : label.pieces) {
    piece->draw(surface_, at);
    at.x += piece->width();
  }
}

}  // namespace thermal
