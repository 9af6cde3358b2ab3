// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/bytes.hpp"
#include "simd/kernels.hpp"

namespace thermal {

/// For each of the module's lines from D0 on, the receiver's line. Empty for an empty text. Throws unless it
/// is 8, 14 or 16 different lines.
std::vector<int> parse_data_lines(const std::string& text);

/// Puts the bits of crossed data lines back in their places.
class DataLines {
 public:
  /// With `byte_swap`, the receiver's lines 0 to 7 are in the second byte of a pair, and stay there.
  DataLines(const std::string& text, bool byte_swap);

  /// Takes any piece of a stream. The result is valid until the next call.
  ByteView restore(ByteView piece);
  /// The next piece starts with a word.
  void reset() { half_word_.reset(); }

 private:
  std::vector<simd::BitMove> moves_;  ///< Empty if no line is crossed.
  bool has_words_ = false;
  std::optional<uint8_t> half_word_;
  Bytes restored_;
};

}  // namespace thermal
