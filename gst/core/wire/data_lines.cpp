// SPDX-License-Identifier: LGPL-2.1-or-later
#include "wire/data_lines.hpp"

#include <algorithm>
#include <charconv>
#include <map>

#include "base/error.hpp"
#include "base/text.hpp"

namespace thermal {

std::vector<int> parse_data_lines(const std::string& text) {
  std::vector<int> lines;
  if (trim(text).empty()) return lines;
  const auto fail = [&](const std::string& problem) {
    refuse(cat("data-lines ", problem,
               ". For each of the module's lines from D0 on, give the receiver's line. With D1 and D2 "
               "swapped, that is 0,2,1,3,4,5,6,7."));
  };
  const auto words = split(text, ",");
  if (words.size() != 8 && words.size() != 14 && words.size() != 16)
    fail(cat("takes 8, 14 or 16 numbers, and has ", words.size()));
  const int count = words.size() == 8 ? 8 : 16;
  for (const std::string_view spaced : words) {
    const std::string_view word = trim(spaced);
    int line = -1;
    const bool is_number = std::from_chars(word.begin(), word.end(), line).ptr == word.end();
    if (!is_number || line < 0 || line >= count)
      fail(cat("has '", printable(word), "', which is no line from 0 to ", count - 1));
    if (std::ranges::count(lines, line) > 0) fail(cat("has line ", line, " twice"));
    lines.push_back(line);
  }
  return lines;
}

DataLines::DataLines(const std::string& text, bool byte_swap) {
  const std::vector<int> lines = parse_data_lines(text);
  has_words_ = lines.size() > 8;
  const int swap = has_words_ && byte_swap ? 8 : 0;
  std::map<int, uint16_t> masks;  // By the distance that their bits move to the left.
  for (int line = 0; line < std::ssize(lines); ++line)
    masks[(line ^ swap) - (lines[line] ^ swap)] |= (has_words_ ? 1 : 0x0101) << (line ^ swap);
  for (const auto& [distance, mask] : masks) {
    if (mask != UINT16_MAX) moves_.push_back({std::max(distance, 0), std::max(-distance, 0), mask});
  }
}

ByteView DataLines::restore(ByteView piece) {
  if (moves_.empty() || piece.empty()) return piece;
  const auto move = [&](const uint8_t* from, size_t at, size_t words) {
    simd::best().move_bits(from, &restored_[at], words, moves_);
    return at + 2 * words;
  };
  restored_.resize(std::max(restored_.size(), piece.size() + 4));
  size_t end = 0;
  if (half_word_) {
    end = move(std::array{*half_word_, piece.front()}.data(), 0, 1);
    piece = piece.subspan(1);
  }
  end = move(piece.data(), end, piece.size() / 2);
  half_word_ = piece.size() % 2 != 0 && has_words_ ? std::optional(piece.back()) : std::nullopt;
  if (piece.size() % 2 != 0 && !has_words_)
    end = move(std::array<uint8_t, 2>{piece.back()}.data(), end, 1) - 1;
  return ByteView(restored_).first(end);
}

}  // namespace thermal
