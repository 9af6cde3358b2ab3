// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <algorithm>
#include <memory>

#include "measure/region_monitor.hpp"
#include "render/agc/curve.hpp"
#include "render/overlay/labels.hpp"

namespace thermal {

/// Draws the colour bar, markers and region boxes over a picture.
class Overlay {
 public:
  enum Part : unsigned { kColourBar = 1, kCenter = 2, kMin = 4, kMax = 8, kRegions = 16 };

  struct PadKind {
    unsigned parts;
    const Curve& curve;
    const Palette& palette;
    const Conversion& conversion;
    /// Markers are those of the region called kWholeFrame.
    const std::vector<RegionMonitor::Entry>& regions;
    bool held = false;      ///< The numbers are not live.
    int magnification = 1;  ///< Of the surface, against the coordinates in `regions`.
    /// If given, a marker stays on its pixel for as long as only noise sets that apart from the extreme.
    const AnyPlane* words = nullptr;
  };

  explicit Overlay(std::unique_ptr<TextRenderer> text_renderer) : labels_(std::move(text_renderer)) {}

  void draw(const PadKind& content, const Surface& surface);

 private:
  void draw_colour_bar(const PadKind& content, const Surface& surface);
  void draw_markers(const PadKind& content, const Surface& surface);
  void draw_region(const RegionMonitor::Entry& entry, const Conversion& conversion, const Surface& surface);
  [[nodiscard]] Rect held_plate() const;
  void reserve_held_sign();
  void draw_held_sign(const Surface& surface);
  void draw_box(const Rect& area, bool in_alarm, const Surface& surface) const;
  void draw_cross(Point at, Rgb colour, const Surface& surface);
  void label_region(const RegionMonitor::Entry& entry, const Conversion& conversion);
  void label_point(const std::string& key, Point at, const Labels::Label& label);
  /// The middle of one of the sensor's pixels, on the surface.
  [[nodiscard]] Point middle_of(Point pixel) const {
    return {pixel.x * magnification_ + magnification_ / 2, pixel.y * magnification_ + magnification_ / 2};
  }
  /// From a cross's centre to its arms, and to its ends with their outline.
  [[nodiscard]] int cross_gap() const { return std::max(line_width() | 1, magnification_ / 2) + 2; }
  [[nodiscard]] int cross_reach() const { return cross_gap() + labels_.text_size() / 3; }
  [[nodiscard]] int line_width() const { return std::max(1, labels_.text_size() / 12); }

  Labels labels_;
  int magnification_ = 1;
  std::optional<Point> hottest_;
  std::optional<Point> coldest_;
  std::optional<Sprite> bar_;
  std::optional<std::pair<Palette, SurfaceFormat>> bar_colours_;
};

}  // namespace thermal
