// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "base/bytes.hpp"
#include "render/paint/surface.hpp"

namespace thermal::test {

/// A surface with memory of its own, and not a byte to spare.
struct Picture {
  Picture(PixelOrder order, int width, int height) {
    surface = {{order}, width, height};
    for (size_t i = 0; i < planes.size(); ++i) {
      const int row = i == 0 ? width * surface.format.pixel_bytes()
                             : (width + 1) / 2 * (order == PixelOrder::Nv12 ? 2 : 1);
      planes[i] = Bytes(static_cast<size_t>(row) * (i == 0 ? height : (height + 1) / 2));
      surface.planes[i] = {planes[i].data(), row};
    }
  }

  std::array<Bytes, 3> planes;
  Surface surface;
};

}  // namespace thermal::test
