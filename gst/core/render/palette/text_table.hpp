// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <string>
#include <string_view>
#include <vector>

// Tables of plain values, as editors and spreadsheets save them.
namespace thermal {

struct TextRow {
  int line;  ///< From 1.
  std::vector<std::string> fields;
  bool is_spaced = false;  ///< Nothing but spaces separates them.
  bool is_mixed = false;   ///< It has several kinds of separator.
};

/// Cuts text into rows at any line ending, and rows into fields at semicolons, tabs, commas or spaces.
/// Quotes, empty rows, empty outer columns and comments are gone, and decimal commas have become points.
/// A '#' that may begin a hex colour begins no comment.
/// With `one_separator`, a line is cut at only one kind of separator, so "1 2 3, roof" has two fields.
std::vector<TextRow> read_rows(std::string_view text, bool one_separator = false);
/// Takes /* these */ out, and leaves the lines as many as they were.
std::string without_block_comments(std::string_view text);

}  // namespace thermal
