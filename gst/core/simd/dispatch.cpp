// SPDX-License-Identifier: LGPL-2.1-or-later
#include <cstdlib>
#include <string_view>

#include "simd/kernels.hpp"

namespace thermal::simd {

#ifndef THERMAL_HAVE_HIGHWAY
std::vector<const Kernels*> vectorised() {
  return {};
}
#endif

const Kernels& best() {
  static const Kernels* const chosen = [] {
    const char* wanted = std::getenv("GST_THERMAL_SIMD");
    for (const Kernels* kernels : vectorised()) {
      if (wanted == nullptr || std::string_view(wanted) == kernels->name) return kernels;
    }
    return &plain();
  }();
  return *chosen;
}

}  // namespace thermal::simd
