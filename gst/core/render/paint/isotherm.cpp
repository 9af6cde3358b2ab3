// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/paint/isotherm.hpp"

#include <algorithm>
#include <cmath>

namespace thermal {

void draw(const Isotherm& isotherm, const AnyPlane& words, const Conversion& conversion,
          const Surface& surface) {
  // A word that is exactly on an end stays in, whatever rounding error the end has.
  constexpr double kEdgeSlack = 1e-6;
  const double first =
      std::max<double>(conversion.first_valid_word(),
                       isotherm.min ? std::ceil(conversion.word(*isotherm.min) - kEdgeSlack) : 0);
  const double last =
      isotherm.max ? std::min<double>(UINT16_MAX, std::floor(conversion.word(*isotherm.max) + kEdgeSlack))
                   : UINT16_MAX;
  if (first <= last) {
    tint(surface, words, static_cast<uint16_t>(first), static_cast<uint16_t>(last), isotherm.colour);
  }
}

}  // namespace thermal
