// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <variant>

namespace thermal {

struct Point {
  int x = 0;
  int y = 0;
  bool operator==(const Point&) const = default;
};

struct Rect {
  int x = 0;
  int y = 0;
  int width = 0;
  int height = 0;

  [[nodiscard]] bool inside(int picture_width, int picture_height) const {
    return x >= 0 && y >= 0 && width <= picture_width - x && height <= picture_height - y;
  }
  [[nodiscard]] Rect times(int factor) const {
    return {x * factor, y * factor, width * factor, height * factor};
  }
  bool operator==(const Rect&) const = default;
};

/// Rows of bytes to write to, owned by someone else.
struct Plane {
  uint8_t* data = nullptr;
  ptrdiff_t stride = 0;

  [[nodiscard]] uint8_t* row(int y) const { return data != nullptr ? data + y * stride : nullptr; }
};

/// A picture of 8-bit grey to read, owned by someone else.
struct GreyPlane {
  const uint8_t* data = nullptr;
  ptrdiff_t stride = 0;
  int width = 0;
  int height = 0;
  int step = 1;    ///< 2 where chroma lies between the pixels.
  int offset = 0;  ///< Position of the grey byte within each `step` bytes.

  [[nodiscard]] const uint8_t* row(int y) const { return data + y * stride; }
  /// The offset of a pixel from `data`.
  [[nodiscard]] ptrdiff_t place(int x, int y) const { return y * stride + ptrdiff_t{x} * step + offset; }
  [[nodiscard]] uint16_t at(int x, int y) const { return data[place(x, y)]; }
  [[nodiscard]] GreyPlane crop(const Rect& area) const {
    return {row(area.y) + ptrdiff_t{area.x} * step, stride, area.width, area.height, step, offset};
  }
};

/// A picture of 16-bit words to read, owned by someone else.
struct WordPlane {
  const uint16_t* data = nullptr;
  ptrdiff_t stride = 0;  ///< In words.
  int width = 0;
  int height = 0;

  [[nodiscard]] const uint16_t* row(int y) const { return data + y * stride; }
  [[nodiscard]] ptrdiff_t place(int x, int y) const { return y * stride + x; }
  [[nodiscard]] uint16_t at(int x, int y) const { return data[place(x, y)]; }
  [[nodiscard]] WordPlane crop(const Rect& area) const {
    return {row(area.y) + area.x, stride, area.width, area.height};
  }
};

/// The plane must be aligned for words.
inline WordPlane words_of(const Plane& plane, int width, int height) {
  return {reinterpret_cast<const uint16_t*>(plane.data), plane.stride / 2, width, height};
}

/// A plane without data is left out.
inline void copy_words(const WordPlane& from, const Plane& to) {
  for (int y = 0; y < from.height && to.data != nullptr; ++y)
    std::memcpy(to.row(y), from.row(y), sizeof(uint16_t) * from.width);
}

/// A WordPlane or a GreyPlane. Grey pixels read as words from 0 to 255.
class AnyPlane {
 public:
  AnyPlane() = default;
  AnyPlane(const WordPlane& words) : plane_(words) {}
  AnyPlane(const GreyPlane& grey) : plane_(grey) {}

  /// One of these is null.
  [[nodiscard]] const WordPlane* as_words() const { return std::get_if<WordPlane>(&plane_); }
  [[nodiscard]] const GreyPlane* as_grey() const { return std::get_if<GreyPlane>(&plane_); }
  /// Calls `visit` with the concrete plane, so that a pixel loop is compiled once for each type.
  template <class Visit>
  auto visit(Visit visit) const {
    return std::visit(visit, plane_);
  }

  [[nodiscard]] int width() const {
    return visit([](const auto& plane) { return plane.width; });
  }
  [[nodiscard]] int height() const {
    return visit([](const auto& plane) { return plane.height; });
  }
  [[nodiscard]] Rect whole() const { return {0, 0, width(), height()}; }
  [[nodiscard]] uint16_t at(Point pixel) const {
    return visit([&](const auto& plane) { return plane.at(pixel.x, pixel.y); });
  }
  [[nodiscard]] AnyPlane crop(const Rect& area) const {
    return visit([&](const auto& plane) { return AnyPlane(plane.crop(area)); });
  }

 private:
  std::variant<WordPlane, GreyPlane> plane_;
};

}  // namespace thermal
