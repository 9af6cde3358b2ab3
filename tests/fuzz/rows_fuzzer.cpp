// SPDX-License-Identifier: LGPL-2.1-or-later
// Input: the width less one; a byte whose lowest bit is the byte order; then a frame of words.
#include <cstdlib>

#include "stream/metadata_rows.hpp"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace thermal;
  if (size < 2) return 0;
  const int width = data[0] + 1;
  const int height = static_cast<int>((size - 2) / 2 / width);
  const auto rows =
      find_metadata_rows({data + 2, 2, ptrdiff_t{2} * width, width, height, (data[1] & 1) != 0});
  if (!rows) return 0;
  if (!rows->picture.inside(width, height) || rows->picture.width < 1 || rows->picture.height < 1)
    std::abort();
  if (rows->is_intact() && rows->record->calibration && !rows->record->calibration->valid()) std::abort();
  return 0;
}
