// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/palette/text_table.hpp"

#include <algorithm>

#include "base/text.hpp"

namespace thermal {
namespace {

bool may_be_colour(std::string_view word) {
  const auto digits =
      static_cast<size_t>(std::ranges::count_if(word, [](unsigned char c) { return std::isxdigit(c) != 0; }));
  // One wrong character in six is a mistyped colour, not a remark.
  return word.size() >= 3 && (digits == word.size() || (word.size() == 6 && digits == 5));
}

/// #DIV/0!, #NAME?, #N/A and their translations stand where a value should.
bool is_spreadsheet_error(std::string_view word) {
  const bool capitals = std::ranges::none_of(word, [](char c) { return c >= 'a' && c <= 'z'; });
  return word.size() >= 2 && capitals &&
         (word.ends_with('!') || word.ends_with('?') || word == "N/A" || word == "NV");
}

std::string_view without_comment(std::string_view line) {
  line = trim(line.substr(0, line.find("//")));
  if (line.starts_with('%') || (line.starts_with(';') && std::ranges::any_of(line, [](unsigned char c) {
                                  return c > 'f' || (c > 'F' && c <= 'Z');
                                }))) {
    return {};
  }
  for (size_t at = line.find('#'); at != std::string_view::npos; at = line.find('#', at + 1)) {
    const std::string_view word = split(line.substr(at + 1), " \t,;\"'").front();
    if (!may_be_colour(word) && !is_spreadsheet_error(word)) return line.substr(0, at);
  }
  return line;
}

/// One line may mix its separators, as "0<tab>0  139" and "0,0,139<tab>navy" do.
std::vector<std::string> with_numbers_apart(const std::vector<std::string>& fields) {
  std::vector<std::string> apart;
  for (const std::string& field : fields) {
    const std::string_view text = trim(field);
    const auto words = split(text, std::ranges::count(text, ',') >= 2 ? " ," : " ");
    if (words.size() < 2 || !parse_number(words.front())) {
      apart.emplace_back(text);
      continue;
    }
    for (const std::string_view word : words) {
      if (!word.empty()) apart.emplace_back(word);
    }
  }
  return apart;
}

std::vector<std::string> fields_of(std::string_view line, bool one_separator) {
  const bool has_strong_separator = line.find_first_of(";\t|") != std::string_view::npos;
  const std::string_view separators = has_strong_separator                       ? ";\t|"
                                      : line.find(',') != std::string_view::npos ? ","
                                                                                 : " ";
  std::vector<std::string> fields(1);
  bool quoted = false;
  char previous = 0;
  for (const char c : line) {
    if (c == '"') {
      quoted = !quoted;
    } else if (quoted || separators.find(c) == std::string_view::npos) {
      if (c != '\'') fields.back() += c;
    } else if (c != previous || (c != ' ' && c != '\t')) {
      fields.emplace_back();
    }
    previous = c;
  }
  for (std::string& field : fields) field = std::string(trim(field));
  if (!one_separator) fields = with_numbers_apart(fields);
  for (std::string& field : fields) {
    if (field.ends_with(',')) field.pop_back();
    std::ranges::replace(field, ',', '.');
  }
  while (!fields.empty() && fields.back().empty()) fields.pop_back();
  fields.erase(fields.begin(),
               std::ranges::find_if(fields, [](const std::string& field) { return !field.empty(); }));
  return fields;
}

}  // namespace

std::vector<TextRow> read_rows(std::string_view text, bool one_separator) {
  std::vector<TextRow> rows;
  int number = 0;
  for (const std::string_view line : lines_of(text)) {
    ++number;
    const std::string_view content = without_comment(line);
    if (auto fields = fields_of(content, one_separator); !fields.empty())
      rows.push_back({number, std::move(fields), content.find_first_of(",;\t|") == std::string_view::npos,
                      fields_of(content, true).size() != fields_of(content, false).size()});
  }
  return rows;
}

std::string without_block_comments(std::string_view text) {
  constexpr size_t kPiece = 256;
  std::string kept(text);
  for (size_t at = 0; at < kept.size();) {
    // In pieces, so that a file of one line is not read again for each comment.
    const std::string_view piece = std::string_view(kept).substr(at, kPiece);
    const std::string_view line = piece.substr(0, piece.find_first_of("\r\n"));
    // Not within a comment of another kind, nor as in "palettes/*.csv".
    const size_t start =
        without_comment(line).find("/*") != std::string_view::npos ? at + line.find("/*") : std::string::npos;
    if (start == std::string::npos ||
        (start > 0 && std::isalpha(static_cast<unsigned char>(kept[start - 1])) != 0)) {
      at += line.size() == kPiece ? kPiece - 1 : line.size() + 1;
      continue;
    }
    const size_t end = kept.find("*/", start + 2);
    if (end == std::string::npos) break;
    std::replace_if(
        &kept[start], &kept[end] + 2, [](char c) { return c != '\n' && c != '\r'; }, ' ');
    at = end + 2;
  }
  return kept;
}

}  // namespace thermal
