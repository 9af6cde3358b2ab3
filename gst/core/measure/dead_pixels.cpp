// SPDX-License-Identifier: LGPL-2.1-or-later
#include "measure/dead_pixels.hpp"

#include <algorithm>
#include <array>
#include <type_traits>
#include <utility>

namespace thermal {
namespace {

std::pair<int, int> reading_order(Point at) {
  return {at.y, at.x};
}

}  // namespace

DeadPixels::DeadPixels(std::vector<Point> pixels) : pixels_(std::move(pixels)) {
  std::ranges::sort(pixels_, {}, reading_order);
  pixels_.erase(std::unique(pixels_.begin(), pixels_.end()), pixels_.end());
}

bool DeadPixels::any_in(const Rect& rect) const {
  const std::pair last(rect.y + rect.height - 1, rect.x + rect.width - 1);
  for (auto pixel = std::ranges::lower_bound(pixels_, std::pair(rect.y, rect.x), {}, reading_order);
       pixel != pixels_.end() && reading_order(*pixel) <= last; ++pixel) {
    if (pixel->x >= rect.x && pixel->x < rect.x + rect.width) return true;
  }
  return false;
}

std::optional<uint16_t> DeadPixels::stand_in(const AnyPlane& picture, Point dead) const {
  constexpr int kFurthest = 3;
  const Rect whole = picture.whole();
  if (dead.x >= whole.width || dead.y >= whole.height) return std::nullopt;
  std::array<uint16_t, size_t{2 * kFurthest + 1} * (2 * kFurthest + 1)> around{};
  size_t count = 0;
  for (int reach = 1; reach <= kFurthest && count == 0; ++reach) {
    for (int y = std::max(dead.y - reach, 0); y <= std::min(dead.y + reach, whole.height - 1); ++y) {
      for (int x = std::max(dead.x - reach, 0); x <= std::min(dead.x + reach, whole.width - 1); ++x) {
        if (!contains({x, y})) around.at(count++) = picture.at({x, y});
      }
    }
  }
  std::ranges::sort(std::span(around).first(count));
  return count > 0 ? std::optional(around.at(count / 2)) : std::nullopt;
}

AnyPlane DeadPixels::concealed(const AnyPlane& picture, std::vector<uint16_t>& to) const {
  to.resize(static_cast<size_t>(picture.width()) * picture.height());
  return picture.visit([&](const auto& plane) {
    using Pixel = std::remove_cvref_t<decltype(*plane.data)>;
    auto* pixels = reinterpret_cast<Pixel*>(to.data());
    auto copy = plane;
    copy.data = pixels;
    copy.stride = plane.place(plane.width, 0) - plane.place(0, 0);
    for (int y = 0; y < plane.height; ++y) std::copy_n(plane.row(y), copy.stride, pixels + y * copy.stride);
    for (const Point dead : pixels_) {
      if (const auto word = stand_in(picture, dead))
        pixels[copy.place(dead.x, dead.y)] = static_cast<Pixel>(*word);
    }
    return AnyPlane(copy);
  });
}

}  // namespace thermal
