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

  struct Pointer {
    Point pixel;
    double value = NAN;
    std::optional<Rect> dragged;
  };

  struct Content {
    unsigned parts;
    const Curve& curve;
    const Palette& palette;
    const Conversion& conversion;
    /// The min, max and centre markers come from the region called kWholeFrame.
    const std::vector<RegionMonitor::Entry>& regions;
    bool held = false;      ///< The numbers are not live.
    int magnification = 1;  ///< Scale from the coordinates in `regions` to the surface.
    /// If set, a min or max marker moves only when the new extreme differs by more than the noise.
    const AnyPlane* words = nullptr;
    std::optional<Pointer> pointer;
    std::vector<std::string> notes;  ///< Lines of text for the bottom left corner.
  };

  explicit Overlay(std::unique_ptr<TextRenderer> text_renderer) : labels_(std::move(text_renderer)) {}

  void draw(const Content& content, const Surface& surface);

 private:
  void draw_colour_bar(const Content& content, const Surface& surface);
  void draw_markers(const Content& content, const Surface& surface);
  void draw_region(const RegionMonitor::Entry& entry, const Conversion& conversion, const Surface& surface);
  void draw_pointer(const Pointer& pointer, const Conversion& conversion, const Surface& surface);
  /// From the bottom up, for as many as fit.
  std::vector<std::pair<Labels::Label, Point>> place_notes(const std::vector<std::string>& notes,
                                                           const Surface& surface);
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
  /// Distances from a cross's centre to the start of its arms, and to their outer ends.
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
