// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <optional>

#include "measure/conversion.hpp"
#include "render/paint/canvas.hpp"

namespace thermal {

/// A band of temperatures, both ends included, in a colour of its own.
struct Isotherm {
  std::optional<double> min;
  std::optional<double> max;
  Argb colour;
};

void draw(const Isotherm& isotherm, const AnyPlane& words, const Conversion& conversion,
          const Surface& surface);

}  // namespace thermal
