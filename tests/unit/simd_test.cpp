// SPDX-License-Identifier: LGPL-2.1-or-later
// Each vectorised kernel against the plain one, at every width up to a few vectors and at odd addresses.
// Outputs end where their memory does, so that a sanitizer sees any access past them.
#include <algorithm>
#include <numeric>
#include <random>
#include <tuple>

#include "render/agc/curve.hpp"
#include "support/data.hpp"

namespace thermal::test {
namespace {

using simd::Kernels;
using Words = std::vector<uint16_t>;

class Simd : public testing::TestWithParam<const Kernels*> {
 protected:
  /// `run(kernels, count)` must give the same for both.
  template <class Run>
  void expect_same(Run run) {
    for (size_t count = 1; count < 700; count += count < 200 ? 1 : 73) {
      ASSERT_EQ(run(*GetParam(), count), run(simd::plain(), count)) << count << " wide";
    }
  }

  static Words words(size_t count, int first = 0, int range = 65536, unsigned seed = 0) {
    Words all = words_of(noise(2 * count, count + seed));
    for (uint16_t& word : all) word = std::clamp(first + word % range, 0, 65535);
    return all;
  }

  static simd::ColourTable colours() {
    simd::ColourTable table;
    const Bytes bytes = noise(768, 1);
    for (size_t i = 0; i < 256; ++i) table.set(i, {bytes[3 * i], bytes[3 * i + 1], bytes[3 * i + 2]});
    return table;
  }
};

TEST_P(Simd, JoinsPlanesAndMovesBits) {
  expect_same([](const Kernels& kernels, size_t count) {
    const Bytes from = noise(2 * count + 1, count);
    std::array<Bytes, 3> to{Bytes(2 * count), Bytes(2 * count), Bytes(2 * count)};
    kernels.join_planes(&from[1], &from[count + 1], to[0].data(), count, false);
    kernels.join_planes(&from[1], &from[count + 1], to[1].data(), count, true);
    const std::vector<simd::BitMove> moves{
        {0, 0, 0x0FF0}, {15, 0, 0x8000}, {0, 15, 1}, {0, 1, 6}, {3, 0, 0x7008}};
    kernels.move_bits(&from[1], to[2].data(), count, moves);
    return to;
  });
}

TEST_P(Simd, CopiesUnpacksAndNarrows) {
  for (const int shift : {0, 2}) {
    expect_same([&](const Kernels& kernels, size_t count) {
      const auto width = static_cast<ptrdiff_t>(count);
      const Bytes from = noise(1 + 6 * count, count);
      std::array to{Bytes(1 + 2 * count), Bytes(1 + count), Bytes(1 + 4 * count)};
      simd::Digest digest;
      kernels.split_lines({&from[1],
                           3 * width,
                           2,
                           count,
                           {&to[0][1], width},
                           count,
                           count,
                           {&to[2][1], 2 * width},
                           shift,
                           0x3FFF},
                          digest);
      kernels.narrow_words(&from[1 + 4 * count], &to[1][1], count, shift);
      return to;
    });
  }
}

TEST_P(Simd, AdjoiningLinesGiveTheBytesAndDigestOfPaddedOnes) {
  constexpr int kLines = 3;
  for (const ptrdiff_t bytes : {64, 70, 128, 192, 320}) {
    const Bytes from = noise(kLines * bytes, 1);
    const auto split = [&](ptrdiff_t to_stride, bool as_words) {
      Bytes to(kLines * to_stride);
      simd::LineSplit lines{.from = from.data(), .stride = bytes, .lines = kLines};
      (as_words ? lines.words : lines.bytes) = as_words ? bytes / 2 : bytes;
      (as_words ? lines.words_to : lines.bytes_to) = Plane{to.data(), to_stride};
      simd::Digest digest;
      GetParam()->split_lines(lines, digest);
      for (int y = 0; y < kLines; ++y)
        EXPECT_TRUE(std::equal(&from[y * bytes], &from[y * bytes] + bytes, &to[y * to_stride])) << bytes;
      return digest;
    };
    for (const bool as_words : {false, true})
      EXPECT_TRUE(split(bytes, as_words) == split(bytes + 2, as_words)) << bytes;
  }
}

TEST_P(Simd, ADigestSeesAChangeOfAnyWordButNotOfMaskedBits) {
  for (const size_t count : {5, 32, 77}) {
    const auto digest_of = [&](const Words& row) {
      simd::Digest digest;
      GetParam()->split_lines({.from = bytes_of(row).data(), .lines = 1, .words = count, .mask = 0x3FFF},
                              digest);
      return digest;
    };
    for (size_t i = 0; i < count; ++i) {
      Words changed = words(count);
      changed[i] ^= 0x8000;
      ASSERT_TRUE(digest_of(changed) == digest_of(words(count)));
      changed[i] ^= 1;
      ASSERT_FALSE(digest_of(changed) == digest_of(words(count)));
    }
  }
}

TEST_P(Simd, Stats) {
  expect_same([](const Kernels& kernels, int count) {
    return kernels.stats(WordPlane{&words(3 * count + 3)[1], count + 1, count, 3});
  });
  for (const int count : {65536, 65537}) {
    EXPECT_EQ(GetParam()->stats(WordPlane{Words(count, 65535).data(), 0, count, 1}).sum,
              uint64_t{65535} * count);
  }
}

TEST_P(Simd, ReadsGreyWithAndWithoutChromaBetween) {
  for (const auto& [step, offset] : {std::pair(1, 0), {2, 0}, {2, 1}}) {
    expect_same([step = step, offset = offset](const Kernels& kernels, int count) {
      const Bytes from = noise(size_t{2} * step * count + 2, count);
      const GreyPlane grey{&from[1], step * count + 1, count, 2, step, offset};
      Words wide(count);
      kernels.widen(grey, wide.data());
      return std::pair(wide, kernels.stats(grey));
    });
  }
}

TEST_P(Simd, Filters) {
  for (const auto& [first, range, limit] :
       {std::tuple(3000, 40, 10), {-900, 4000, 1023}, {63000, 4000, 1023}, {0, 65536, 500}}) {
    expect_same([first = first, range = range, limit = limit](const Kernels& kernels, size_t count) {
      const Words all = words(count + 8, first, range);
      const simd::Neighbours around{&all[1], &all[2], &all[3], &all[4], &all[5], &all[6], &all[7], &all[8]};
      std::array to{Words(count), Words(count), Words(count), Words(all.rbegin(), all.rend() - 8)};
      kernels.smooth(all.data(), around, to[2].data(), count, limit, 3640);
      kernels.mix_with_past(all.data(), to[3].data(), count, limit, 22937);
      kernels.add_detail(all.data(), around, to[0].data(), count, limit, 2560);
      kernels.sharpen(all.data(), around, to[1].data(), count, limit, 12288);
      return to;
    });
  }
}

TEST_P(Simd, InterpolatesAndInterleaves) {
  expect_same([](const Kernels& kernels, size_t count) {
    const Bytes from = noise(4 * count, count);
    std::array to{Bytes(count), Bytes(2 * count), Bytes(3 * count), Bytes(4 * count)};
    kernels.interpolate({from.data(), &from[count], &from[2 * count], &from[3 * count]}, to[0].data(), count,
                        {-5, 50, 21, -2});
    for (size_t rows = 2; rows <= 4; ++rows)
      kernels.interleave(from.data(), rows, to[rows - 1].data(), count);
    return to;
  });
}

TEST_P(Simd, LevelsFollowTheCurveForEveryWord) {
  Words all(65536);
  std::iota(all.begin(), all.end(), 0);
  simd::LevelMap map;
  for (const double low : {-70000.0, -100.0, 2981.3, 65400.0}) {
    for (const double span : {0.5, 200.0, 256.0, 258.0, 500.0, 760.0, 1020.0, 1030.0, 9000.0, 140000.0}) {
      const Curve curve = Curve::line(low, low + span).with_gamma(span == 9000 ? 3 : 1);
      curve.compile(map);
      Bytes got(all.size());
      GetParam()->levels(all.data(), got.data(), all.size(), map);
      for (const uint16_t word : all) {
        ASSERT_EQ(got[word], std::ranges::upper_bound(curve.steps, word + 1e-7) - curve.steps.begin())
            << low << " " << span << " " << word;
      }
    }
  }
  for (const int span : {200, 900, 5000}) {
    Curve::line(3000, 3000 + span).compile(map);
    expect_same([&](const Kernels& kernels, size_t count) {
      Bytes to(count);
      kernels.levels(&words(count + 1, 2900, span + 200)[1], to.data(), count, map);
      return to;
    });
  }
}

TEST_P(Simd, Colours) {
  const simd::ColourTable table = colours();
  expect_same([&](const Kernels& kernels, size_t count) {
    const Bytes upper = noise(count, 1);
    const Bytes lower = noise(count, 2);
    const size_t pairs = (count + 1) / 2;
    std::array to{Bytes(1 + 4 * count), Bytes(1 + 3 * count), Bytes(count),    Bytes(count),
                  Bytes(pairs),         Bytes(pairs),         Bytes(2 * pairs)};
    kernels.colour32(upper.data(), &to[0][1], count, table);
    kernels.colour24(upper.data(), &to[1][1], count, table);
    kernels.colour420(upper.data(), lower.data(), {{to[2].data(), to[3].data()}, to[4].data(), to[5].data()},
                      count, table);
    kernels.colour420(upper.data(), lower.data(), {{to[2].data(), to[3].data()}, to[6].data(), nullptr},
                      count, table);
    return to;
  });
}

TEST_P(Simd, ExpandsLevels) {
  const simd::ColourTable table = colours();
  expect_same([&](const Kernels& kernels, size_t count) {
    std::vector<uint32_t> to(count + 1);
    kernels.expand(noise(count, 1).data(), to.data(), count, table.doubled.data());
    return to;
  });
}

TEST_P(Simd, PaintsWords) {
  std::vector<uint32_t> table(65536);
  for (size_t i = 0; i < table.size(); ++i) {
    const auto random = static_cast<uint32_t>(i * 0x9E3779B9);
    table[i] = (random & 0xFFFFFF00) | (random >> 8 & 0xFF);  // Y Y U V serves for all.
  }
  expect_same([&](const Kernels& kernels, size_t count) {
    const Words upper = words(count);
    const Words lower = words(count, 0, 65536, 1);
    std::array to{Bytes(1 + 4 * count), Bytes(1 + 3 * count), Bytes(count), Bytes(count),
                  Bytes(count + count % 2)};
    kernels.paint32(upper.data(), &to[0][1], count, table.data());
    kernels.paint24(upper.data(), &to[1][1], count, table.data());
    kernels.paint420(upper.data(), lower.data(), {{to[2].data(), to[3].data()}, to[4].data(), nullptr}, count,
                     table.data());
    return to;
  });
}

TEST(Ramp, NearlyEveryStraightCurveHasOneThatGivesItsLevels) {
  constexpr int kCurves = 300;
  std::mt19937 random(3);
  int found = 0;
  for (int i = 0; i < kCurves; ++i) {
    const double low = std::uniform_real_distribution(-100.0, 62000.0)(random);
    simd::LevelMap map;
    Curve::line(low, low + std::uniform_real_distribution(2.0, 5000.0)(random)).compile(map);
    if (!map.ramp) continue;
    ++found;
    for (int x = 0; x <= map.last - map.first; ++x) {
      const int level = map.ramp->offset + (map.ramp->half_bias + map.ramp->rise(x)) / simd::Ramp::kOne;
      ASSERT_EQ(std::clamp(level, 0, 255), map.table[x]) << i << " " << x;
    }
  }
  EXPECT_GE(found, kCurves * 9 / 10);
}

TEST_P(Simd, ColoursPastTheCache) {
  simd::ColourTable table = colours();
  table.bypass_cache = true;
  expect_same([&](const Kernels& kernels, size_t count) {
    alignas(64) std::array<uint8_t, 2800> to{};
    kernels.colour32(noise(count, 1).data(), to.data(), count, table);
    return to;
  });
}

TEST_P(Simd, Blends) {
  expect_same([](const Kernels& kernels, size_t count) {
    const Bytes keep = noise(2 * count, 1);
    Bytes add = noise(2 * count, 2);
    for (size_t i = 0; i < add.size(); ++i) add[i] %= 256 - keep[i];
    Bytes to = noise(2 * count + 3, 3);
    kernels.blend({keep.data(), add.data(), count}, {to.data(), static_cast<ptrdiff_t>(count + 3)}, count, 2);
    return to;
  });
}

INSTANTIATE_TEST_SUITE_P(ThisProcessor, Simd, testing::ValuesIn(simd::vectorised()),
                         [](const auto& test) { return test.param->name; });
GTEST_ALLOW_UNINSTANTIATED_PARAMETERIZED_TEST(Simd);

}  // namespace
}  // namespace thermal::test
