// SPDX-License-Identifier: LGPL-2.1-or-later
// The stored format itself is checked by the independent reader in docs/metadata-rows.md.
#include "stream/metadata_rows.hpp"

#include <gmock/gmock.h>

#include <random>

namespace thermal::test {
namespace {

const FrameRecord kSomeRecord{FrameStatus::Shutter, true, Calibration{0.1, 3},
                              Nanoseconds(1'798'000'000'123'456'789), 123'456'789'012};

/// Random words, with their rows.
struct FrameWithRows {
  FrameWithRows(int picture_width, int picture_height)
      : width(picture_width),
        height(picture_height + metadata_row_count(width)),
        words(static_cast<size_t>(width) * height) {
    std::ranges::generate(words, std::minstd_rand(width));
    write_metadata_rows({reinterpret_cast<uint8_t*>(words.data()), ptrdiff_t{2} * width}, width,
                        picture_height, kSomeRecord);
  }

  [[nodiscard]] WordView view() const {
    return {reinterpret_cast<const uint8_t*>(words.data()), 2, ptrdiff_t{2} * width, width, height};
  }

  int width;
  int height;
  std::vector<uint16_t> words;
};

TEST(MetadataRows, AreAsFewAsHold512BitsAndRepeatTheLastRow) {
  for (const auto& [width, rows] :
       {std::pair(1, 512), {32, 16}, {80, 8}, {161, 4}, {255, 4}, {256, 2}, {4096, 2}}) {
    const FrameWithRows frame(width, 3);
    ASSERT_EQ(frame.height, 3 + rows) << width;
    for (int i = 0; i < width * rows; ++i)
      ASSERT_EQ(frame.view().at(i % width, 3 + i / width) | 1, frame.view().at(i % width, 2) | 1);
    const MetadataRows found = find_metadata_rows(frame.view()).value();
    EXPECT_EQ(found.record, kSomeRecord);
    EXPECT_EQ(found.picture, (Rect{0, 0, width, 3}));
    EXPECT_TRUE(found.is_intact());
  }
}

TEST(MetadataRows, NoWrongBitInThePictureOrTheRecordPasses) {
  FrameWithRows frame(64, 4);
  for (size_t index = 0; index < frame.words.size(); ++index) {
    for (int bit = 0; bit < (index < size_t{64} * 4 ? 16 : 1); ++bit) {
      frame.words[index] ^= 1 << bit;
      const auto found = find_metadata_rows(frame.view());
      ASSERT_FALSE(found && found->is_intact()) << index << " " << bit;
      frame.words[index] ^= 1 << bit;
    }
  }
}

TEST(MetadataRows, NoCropMakesAFrameDamaged) {
  for (const int width : {32, 160, 256, 640}) {
    const FrameWithRows frame(width, 40);
    for (int cut = 1; cut < 30; ++cut) {
      for (const Rect& part :
           {Rect{cut, 0, width - cut, frame.height}, Rect{0, 0, width - cut, frame.height},
            Rect{0, cut, width, frame.height - cut}, Rect{0, 0, width, frame.height - cut}}) {
        const auto found = find_metadata_rows(
            {frame.view().place(part.x, part.y), 2, frame.view().y_step, part.width, part.height});
        EXPECT_TRUE(found ? found->is_intact() : part.y == 0) << width << " " << cut;
      }
    }
  }
}

}  // namespace
}  // namespace thermal::test
