// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/palette/row_kinds.hpp"

#include <algorithm>
#include <charconv>

#include "base/text.hpp"
#include "render/palette/colour_list.hpp"

namespace thermal {
namespace {

using WordList = std::vector<std::string_view>;

bool is_hex_colour(const std::string& field) {
  return hex_colour(field).has_value();
}

bool is_component(std::string_view word) {
  const auto number = parse_number(word);
  return number && *number >= 0 && *number <= 255;
}

WordList words_in(const TextRow& row) {
  WordList words;
  for (const std::string& field : row.fields) {
    for (const std::string_view word : split(field, " ()[]{}")) {
      if (!word.empty()) words.push_back(word);
    }
  }
  return words;
}

bool has_triple_at(const WordList& words, size_t at) {
  return words.size() >= at + 3 && std::all_of(&words[at], &words[at] + 3, is_component);
}

/// Three components, after a position or not.
bool begins_like_colour(const WordList& words) {
  return has_triple_at(words, 0) || (has_triple_at(words, 1) && parse_number(words[0]));
}

bool ends_like_colour(const WordList& words) {
  return words.size() >= 3 && has_triple_at(words, words.size() - 3);
}

bool is_named_hex(const WordList& words) {
  const auto is_marked = [](std::string_view word) {
    return word.starts_with('#') && word.size() == 7 && hex_colour(word);
  };
  return words.size() <= 3 && std::ranges::count_if(words, is_marked) == 1;
}

bool has_title_word(const WordList& words) {
  return std::ranges::any_of(words, [](std::string_view word) {
    constexpr std::array kStems = {"palet", "lut",   "table", "colormap", "colourmap", "export", "saved",
                                   "creat", "gener", "modif", "date",     "version",   "rev"};
    return std::ranges::any_of(
        kStems, [name = lower_case(std::string(word))](const char* stem) { return name.starts_with(stem); });
  });
}

/// Small numbers that are written as a date's are, or that come with a word such as "palette".
bool has_date_or_version(const WordList& words) {
  WordList numbers;
  std::ranges::copy_if(words, std::back_inserter(numbers),
                       [](std::string_view word) { return parse_number(word).has_value(); });
  if (numbers.size() < 3 || *parse_number(numbers[0]) < 1) return false;
  const auto is_year = [](std::string_view word) {
    return word.size() == 4 && (word.starts_with("19") || word.starts_with("20"));
  };
  const auto is_small = [&](std::string_view word) { return word.size() <= 2 || is_year(word); };
  const auto is_telling = [&](std::string_view word) {
    return (word.size() == 2 && word[0] == '0' && word[1] != '0') || (is_year(word) && numbers.size() == 3);
  };
  const auto three = std::span(numbers).first(3);
  return std::ranges::all_of(three, is_small) &&
         (std::ranges::any_of(three, is_telling) || has_title_word(words));
}

/// In a row of three values and a name, the one value that is no colour component. Null if there is no such
/// one.
const std::string* typo_in(const TextRow& row) {
  if (row.fields.size() != 4 || std::count_if(row.fields.begin(), row.fields.end() - 1, is_component) != 2)
    return nullptr;
  return &*std::ranges::find_if_not(row.fields, is_component);
}

bool stands_for_a_number(const std::string& field) {
  constexpr std::array kStandIns = {"", "n/a", "na", "nan", "null", "o"};
  return std::ranges::count(kStandIns, lower_case(field)) > 0 ||
         std::isdigit(static_cast<unsigned char>(field.front())) != 0;
}

/// Whether the row is a colour without a name.
bool is_bare(const TextRow& row) {
  return is_number_row(row) || std::ranges::all_of(row.fields, is_hex_colour);
}

/// It begins as a hex colour does, or has only numbers.
bool is_plain_entry(const TextRow& row) {
  const std::string& first = row.fields.front();
  return first.starts_with('#') || first.starts_with("0x") || is_hex_colour(first) ||
         std::ranges::all_of(row.fields, is_number);
}

/// `last` is the table's last row. If its colours have names, words beside numbers are no sign of a title.
bool is_heading(const TextRow& row, const TextRow& last, bool has_names, bool is_above_header) {
  if (is_plain_entry(row)) return false;
  const WordList words = words_in(row);
  if (is_above_header || (is_bare(last) && has_date_or_version(words))) return true;
  if (!is_version_1_heading(row)) return false;
  if (begins_like_colour(words)) return !has_names && !row.is_mixed;
  const bool last_is_spaced = is_number_row(last) && last.is_spaced;
  if (ends_like_colour(words)) return !has_names || (is_bare(last) && row.is_spaced && !last_is_spaced);
  if (is_named_hex(words)) return !has_names || is_number_row(last);
  const std::string* typo = typo_in(row);
  return typo == nullptr || (is_bare(last) && !stands_for_a_number(*typo));
}

}  // namespace

std::optional<Rgb> hex_colour(std::string_view word) {
  const bool marked = word.starts_with('#');
  word.remove_prefix(marked ? 1 : word.starts_with("0x") || word.starts_with("0X") ? 2 : 0);
  const std::string digits = marked && word.size() == 3
                                 ? std::string{word[0], word[0], word[1], word[1], word[2], word[2]}
                                 : std::string(word);
  uint32_t rgb = 0;
  if (digits.size() != 6 ||
      std::from_chars(digits.data(), digits.data() + 6, rgb, 16).ptr != digits.data() + 6) {
    return std::nullopt;
  }
  return Rgb::from_hex(rgb);
}

bool is_number(const std::string& field) {
  return parse_number(field).has_value();
}

bool is_number_row(const TextRow& row) {
  return row.fields.size() >= 3 && std::ranges::all_of(row.fields, is_number) &&
         !std::ranges::all_of(row.fields, is_hex_colour);
}

TextRow without_remark(TextRow row) {
  const auto remark = std::ranges::find_if_not(row.fields, is_number);
  if (remark == row.fields.end() || remark->empty()) return row;
  // Letters outside ASCII have become question marks.
  if (std::isalpha(static_cast<unsigned char>(remark->front())) == 0 && !remark->starts_with('?')) return row;
  TextRow numbers{row.line, {row.fields.begin(), remark}, row.is_spaced};
  const WordList words = words_in(numbers);
  return is_number_row(numbers) && (begins_like_colour(words) || ends_like_colour(words)) ? numbers : row;
}

bool is_header(const TextRow& row) {
  return names_colours(row.fields) && std::ranges::count_if(row.fields, is_number) < 3;
}

bool could_be_colour(const TextRow& row) {
  const WordList words = words_in(row);
  return !is_plain_entry(row) &&
         (begins_like_colour(words) || ends_like_colour(words) || is_named_hex(words));
}

bool is_version_1_heading(const TextRow& row) {
  const auto numbers = static_cast<size_t>(std::ranges::count_if(row.fields, is_number));
  return !is_plain_entry(row) && (numbers < 2 || numbers + 1 < row.fields.size());
}

size_t count_headings(std::span<const TextRow> rows) {
  if (rows.empty()) return 0;
  const auto header = std::ranges::find_if(rows, is_header);
  const auto table = std::span(std::ranges::find_if_not(rows, is_version_1_heading), rows.end());
  const bool has_names = table.empty() || std::ranges::any_of(table, could_be_colour);
  auto row = rows.begin();
  while (row != rows.end() && is_heading(*row, rows.back(), has_names, header != rows.end() && row < header))
    ++row;
  return row - rows.begin();
}

}  // namespace thermal
