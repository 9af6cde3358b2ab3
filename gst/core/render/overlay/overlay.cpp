// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/overlay/overlay.hpp"

#include <cmath>

#include "base/text.hpp"
#include "render/agc/sample.hpp"

namespace thermal {
namespace {

constexpr Rgb kBlack{0, 0, 0};
constexpr Rgb kWhite{255, 255, 255};
constexpr Rgb kHot{255, 64, 48};
constexpr Rgb kAmber{255, 200, 0};
constexpr Rgb kCold{80, 190, 255};

Rect grown(const Rect& area, int by) {
  return {area.x - by, area.y - by, area.width + 2 * by, area.height + 2 * by};
}

bool is_spot(const Rect& area) {
  return area.width == 1 && area.height == 1;
}

/// The palette from hot at the top to cold, in a frame of one black and one white pixel.
std::vector<Argb> bar_pixels(const Palette& palette, int width, int height) {
  std::vector<Argb> pixels;
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      const int depth = std::min({x, y, width - 1 - x, height - 1 - y});
      pixels.push_back({depth == 0   ? kBlack
                        : depth == 1 ? kWhite
                                     : palette.at(std::lround(255.0 * (height - 3 - y) / (height - 5)))});
    }
  }
  return pixels;
}

/// Keeps a marker from jumping: on a uniform area, noise puts the extreme on another pixel in every frame.
Point stable_marker(std::optional<Point>& shown, Point extreme, const Overlay::Content& content) {
  // In standard deviations: the noisiest pixel is 4 to 5 from the mean, and the marked pixel can be up to 4
  // from it on the other side.
  constexpr double kNoiseSpan = 9;
  constexpr double kMostKelvin = 1;
  const AnyPlane* words = content.words;
  const auto is_inside = [&](Point at) { return at.x < words->width() && at.y < words->height(); };
  if (words == nullptr || !shown || !is_inside(*shown) || !is_inside(extreme)) return shown.emplace(extreme);
  if (*shown == extreme || content.held) return *shown;
  double tolerance = kNoiseSpan * estimate_noise(*words);
  if (const auto& known = content.conversion.calibration)
    tolerance = std::min(tolerance, kMostKelvin / known->scale);
  const int difference = std::abs(words->at(*shown) - words->at(extreme));
  return difference > tolerance ? shown.emplace(extreme) : *shown;
}

}  // namespace

void Overlay::draw(const Content& content, const Surface& surface) {
  labels_.begin_frame(surface);
  magnification_ = content.magnification;
  // Labels are proposed in order of priority. They are drawn last, so that no line crosses one.
  if (content.held) reserve_held_sign();
  const auto notes = place_notes(content.notes, surface);
  if (content.pointer) draw_pointer(*content.pointer, content.conversion, surface);
  for (const bool in_alarm : {true, false}) {
    for (const RegionMonitor::Entry& entry : content.regions) {
      if ((content.parts & kRegions) != 0 && entry.in_alarm() == in_alarm)
        draw_region(entry, content.conversion, surface);
    }
    if (in_alarm) draw_markers(content, surface);
  }
  if ((content.parts & kColourBar) != 0) draw_colour_bar(content, surface);
  for (const auto& [label, place] : notes) labels_.draw(label, place);
  labels_.end_frame();
  if (content.held) draw_held_sign(surface);
}

std::vector<std::pair<Labels::Label, Point>> Overlay::place_notes(const std::vector<std::string>& notes,
                                                                  const Surface& surface) {
  std::vector<std::pair<Labels::Label, Point>> placed;
  int y = (surface.height - 2) & ~1;
  for (size_t left = notes.size(); left > 0; --left) {
    Labels::Label label = labels_.make_line(notes[left - 1]);
    y -= label.height;
    if (y < 0) break;
    labels_.reserve({2, y, label.width, label.height});
    placed.emplace_back(std::move(label), Point{2, y});
  }
  return placed;
}

void Overlay::draw_pointer(const Pointer& pointer, const Conversion& conversion, const Surface& surface) {
  if (pointer.dragged) draw_box(pointer.dragged->times(magnification_), false, surface);
  const Point at = middle_of(pointer.pixel);
  draw_cross(at, kAmber, surface);
  Labels::Label label = labels_.make_figures(cat(pointer.pixel.x, ",", pointer.pixel.y, " "));
  label.append(labels_.make("", pointer.value, conversion, true));
  // The mouse's own arrow covers what is to the lower right.
  const int reach = cross_reach() + 2;
  std::vector<Point> places;
  for (const int y : {at.y - reach - label.height, at.y + reach + labels_.text_size()}) {
    for (const int x : {at.x, at.x - label.width}) places.push_back({x, y});
  }
  labels_.propose_first(std::move(label), places);
}

void Overlay::draw_markers(const Content& content, const Surface& surface) {
  const auto frame =
      std::ranges::find_if(content.regions, [](const auto& entry) { return !entry.region.rect; });
  if (frame == content.regions.end() || !frame->reading || frame->reading->valid == 0) return;
  const Reading& reading = *frame->reading;
  const auto mark = [&](const char* key, Point pixel, double value, Rgb colour) {
    draw_cross(middle_of(pixel), colour, surface);
    label_point(key, middle_of(pixel), labels_.make("", value, content.conversion, true));
  };
  if ((content.parts & kMax) != 0)
    mark("max", stable_marker(hottest_, reading.max_at, content), reading.max, kHot);
  if ((content.parts & kMin) != 0)
    mark("min", stable_marker(coldest_, reading.min_at, content), reading.min, kCold);
  if ((content.parts & kCenter) != 0) {
    mark("center", {surface.width / magnification_ / 2, surface.height / magnification_ / 2}, reading.center,
         kWhite);
  }
}

void Overlay::draw_region(const RegionMonitor::Entry& entry, const Conversion& conversion,
                          const Surface& surface) {
  const auto& area = entry.region.rect;
  if (area && is_spot(*area)) {
    draw_cross(middle_of({area->x, area->y}), entry.in_alarm() ? kHot : kWhite, surface);
  } else if (area || entry.in_alarm()) {
    draw_box(area ? area->times(magnification_) : Rect{0, 0, surface.width, surface.height}, entry.in_alarm(),
             surface);
  }
  if (area && entry.reading) label_region(entry, conversion);
}

void Overlay::draw_colour_bar(const Content& content, const Surface& surface) {
  const int size = labels_.text_size();
  const int width = size & ~1;
  const Rect bar{(surface.width - width - size / 3) & ~1, (surface.height / 10) & ~1, width,
                 (surface.height * 8 / 10) & ~1};
  if (bar.x < 0 || bar.height < 3 * size) return;
  if (!bar_ || bar_->width() != bar.width || bar_->height() != bar.height ||
      bar_colours_->first != content.palette || bar_colours_->second != surface.format) {
    bar_.emplace(surface.format, bar.width, bar.height, bar_pixels(content.palette, bar.width, bar.height));
    bar_colours_ = {content.palette, surface.format};
  }
  bar_->draw(surface, {bar.x, bar.y});
  labels_.reserve({bar.x - 2, bar.y, bar.width + 2, bar.height});

  // The AGC curve is rarely linear, so look up each tick's value on the curve.
  const int steps = bar.height >= 8 * size ? 4 : 1;
  for (int step = 0; step <= steps; ++step) {
    const double value = content.conversion.value(content.curve.word_at(255.0 * (steps - step) / steps));
    const Labels::Label label = labels_.make("", value, content.conversion, step == 0);
    const int y = bar.y + 2 + (bar.height - 5) * step / steps;
    fill(surface, {bar.x - 2, y, 2, 1}, kWhite);
    labels_.propose(cat("scale ", step), label, {{bar.x - 2 - label.width, y - label.height / 2 + 1}});
  }
}

Rect Overlay::held_plate() const {
  const int side = (labels_.text_size() * 3 / 2) & ~1;
  return {2, 2, side, side};
}

void Overlay::reserve_held_sign() {
  const Labels::Label word = labels_.make("NOT LIVE");
  const Rect plate = held_plate();
  labels_.reserve({plate.x, plate.y, plate.width + word.width, std::max(plate.height, word.height)});
}

/// Draws a pause symbol, which needs no font, with "NOT LIVE" beside it. It is drawn over any marker.
void Overlay::draw_held_sign(const Surface& surface) {
  const Rect plate = held_plate();
  const int side = plate.width;
  fill(surface, plate, kAmber);
  for (const int fifth : {1, 3}) {
    fill(surface, {plate.x + side * fifth / 5, plate.y + side / 5, side / 5 + 1, side - 2 * (side / 5)},
         kBlack);
  }
  labels_.draw(labels_.make("NOT LIVE"), {plate.x + side, plate.y});
}

/// A box in alarm is also thicker, because red alone is hard to see on many palettes.
void Overlay::draw_box(const Rect& area, bool in_alarm, const Surface& surface) const {
  const auto outline = [&](const Rect& outer, int thickness, Rgb ink) {
    const int across = std::min(thickness, outer.width);
    const int down = std::min(thickness, outer.height);
    fill(surface, {outer.x, outer.y, outer.width, down}, ink);
    fill(surface, {outer.x, outer.y + outer.height - down, outer.width, down}, ink);
    fill(surface, {outer.x, outer.y, across, outer.height}, ink);
    fill(surface, {outer.x + outer.width - across, outer.y, across, outer.height}, ink);
  };
  outline(grown(area, 1), 1, kBlack);
  outline(area, line_width() * (in_alarm ? 3 : 1), kWhite);
  if (in_alarm) outline(area, line_width() * 2, kHot);
}

/// Four arms, which leave the pixel itself visible.
void Overlay::draw_cross(Point at, Rgb colour, const Surface& surface) {
  const int thickness = line_width() | 1;
  const int gap = cross_gap();
  const int arm = labels_.text_size() / 3;
  const int half = thickness / 2;
  for (const int offset : {-gap - arm + 1, gap}) {
    for (const Rect& part : {Rect{at.x + offset, at.y - half, arm, thickness},
                             Rect{at.x - half, at.y + offset, thickness, arm}}) {
      fill(surface, grown(part, 1), kBlack);
      fill(surface, part, colour);
    }
  }
  labels_.reserve(grown({at.x, at.y, 1, 1}, cross_reach()));
}

void Overlay::label_region(const RegionMonitor::Entry& entry, const Conversion& conversion) {
  const Region& region = entry.region;
  const bool cold_matters = entry.in_alarm() ? !entry.hot.active : region.below && !region.above;
  const Labels::Label label =
      labels_.make(region.name, cold_matters ? entry.reading->min : entry.reading->max, conversion, true);
  const std::string key = "region " + region.name;
  if (is_spot(*region.rect)) return label_point(key, middle_of({region.rect->x, region.rect->y}), label);
  const Rect area = region.rect->times(magnification_);
  std::vector<Point> places;
  const int bottom = area.y + area.height;
  for (const int y : {area.y - label.height - 1, bottom + 2, area.y + 2, bottom - label.height - 2}) {
    for (const int x : {area.x, area.x + area.width - label.width}) places.push_back({x, y});
  }
  places.push_back({area.x - label.width - 2, area.y});
  places.push_back({area.x + area.width + 2, area.y});
  labels_.propose(key, label, std::move(places));
}

void Overlay::label_point(const std::string& key, Point at, const Labels::Label& label) {
  // Places are rounded down to even ones.
  const int reach = cross_reach() + 2;
  const int level = at.y - label.height / 2;
  std::vector<Point> places{{at.x + reach, level}, {at.x - reach - label.width, level}};
  for (const int x :
       {at.x - label.width / 2, at.x - label.width, at.x, at.x - reach - label.width, at.x + reach}) {
    for (const int y : {at.y + reach, at.y - reach - label.height}) places.push_back({x, y});
  }
  labels_.propose(key, label, std::move(places));
}

}  // namespace thermal
