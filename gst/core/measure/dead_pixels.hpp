// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "base/plane.hpp"

namespace thermal {

/// Pixels that the user has declared to be no measurement.
class DeadPixels {
 public:
  DeadPixels() = default;
  explicit DeadPixels(std::vector<Point> pixels);

  /// In reading order.
  [[nodiscard]] std::span<const Point> all() const { return pixels_; }
  [[nodiscard]] bool any_in(const Rect& rect) const;
  [[nodiscard]] bool contains(Point at) const { return any_in({at.x, at.y, 1, 1}); }
  /// A copy of the picture in `to`, in which each is the median of its nearest live neighbours.
  AnyPlane concealed(const AnyPlane& picture, std::vector<uint16_t>& to) const;

 private:
  /// Unset if no live pixel is near.
  [[nodiscard]] std::optional<uint16_t> stand_in(const AnyPlane& picture, Point dead) const;

  std::vector<Point> pixels_;
};

}  // namespace thermal
