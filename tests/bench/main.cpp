// SPDX-License-Identifier: LGPL-2.1-or-later
#include <gst/gst.h>

#include <iostream>
#include <string_view>

#include "benchmarks.hpp"
#include "simd/kernels.hpp"

int main(int argc, char** argv) {
  using namespace thermal;
  gst_init(&argc, &argv);
  std::cout << "Kernels: " << simd::best().name << "\n";
  const std::string_view only = argc > 1 ? argv[1] : "";
  if (only.empty() || only == "colouring") bench::colouring();
  if (only.empty() || only == "decoding") bench::decoding();
  if (only.empty() || only == "behaviour") bench::behaviour();
}
