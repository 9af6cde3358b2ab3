// SPDX-License-Identifier: LGPL-2.1-or-later
// Runs each colouring kernel once between two calls of mark(), so that estimate.py finds it in a trace.
#include <cstdio>
#include <functional>

#include "render/agc/curve.hpp"

extern "C" [[gnu::noinline]] void mark() {
  asm volatile("");
}

int main() {
  using namespace thermal;
  constexpr size_t kWidth = 640;
  const std::vector<uint16_t> words(kWidth, 3000);
  const std::vector<uint32_t> pixels(UINT16_MAX + 1);
  std::vector<uint8_t> levels(kWidth);
  std::vector<uint8_t> out(4 * kWidth);
  const simd::Rows420 nv12{{out.data(), &out[kWidth]}, &out[2 * kWidth], nullptr};
  const simd::ColourTable colours;
  simd::LevelMap straight;
  simd::LevelMap bent;
  Curve::line(2900, 4000).compile(straight);
  Curve::line(2900, 4000).with_gamma(2).compile(bent);

  for (const simd::Kernels* k : {&simd::plain(), &simd::best()}) {
    const auto run = [&](const char* work, size_t rows, const std::function<void()>& body) {
      std::printf("%s\t%s\t%zu\n", work, k->name, rows * kWidth);
      mark();
      body();
      mark();
    };
    run("Words to BGRx", 1, [&] { k->paint32(words.data(), out.data(), kWidth, pixels.data()); });
    run("Words to RGB", 1, [&] { k->paint24(words.data(), out.data(), kWidth, pixels.data()); });
    run("Words to NV12", 2, [&] { k->paint420(words.data(), words.data(), nv12, kWidth, pixels.data()); });
    run("Words to levels, linear", 1, [&] { k->levels(words.data(), levels.data(), kWidth, straight); });
    run("Words to levels, plateau", 1, [&] { k->levels(words.data(), levels.data(), kWidth, bent); });
    run("Levels or GRAY8 to BGRx", 1, [&] { k->colour32(levels.data(), out.data(), kWidth, colours); });
    run("Levels or GRAY8 to RGB", 1, [&] { k->colour24(levels.data(), out.data(), kWidth, colours); });
    run("Levels or GRAY8 to NV12", 2,
        [&] { k->colour420(levels.data(), levels.data(), nv12, kWidth, colours); });
  }
}
