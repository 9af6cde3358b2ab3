// SPDX-License-Identifier: LGPL-2.1-or-later
// The forms of text that palettes come in.
#include <algorithm>
#include <tuple>

#include "base/error.hpp"
#include "base/text.hpp"
#include "render/palette/row_kinds.hpp"
#include "render/palette/source_array.hpp"

namespace thermal {
namespace {

using Rows = std::vector<TextRow>;

/// As much of a row as an error quotes.
std::string beginning_of(const TextRow& row) {
  std::string text;
  for (size_t i = 0; i < row.fields.size() && text.size() < 40; ++i)
    text += cat(i > 0 ? " " : "", row.fields[i]);
  return text;
}

/// Under a header that names the colours, a column without any number holds names or notes.
void drop_text_columns(Rows& rows) {
  const auto header = std::ranges::find_if(rows, is_header);
  if (header == rows.end() || header + 1 == rows.end()) return;
  std::vector<bool> stays(header->fields.size());
  size_t widest = 0;
  for (const TextRow& row : std::span(header + 1, rows.end())) {
    widest = std::max(widest, row.fields.size());
    for (size_t column = 0; column < std::min(stays.size(), row.fields.size()); ++column)
      stays[column] = stays[column] || is_number(row.fields[column]);
  }
  if (std::ranges::count(stays, true) < 3) return;
  // "Blue green red palette" is a title.
  if (header->is_spaced && stays.size() > widest) return header->fields.assign(1, beginning_of(*header));

  for (size_t column = 0; column < stays.size(); ++column)
    stays[column] = stays[column] || names_a_colour(header->fields[column]);
  for (TextRow& row : std::span(header, rows.end())) {
    std::vector<std::string> kept;
    for (size_t column = 0; column < row.fields.size(); ++column) {
      if (column >= stays.size() || stays[column]) kept.push_back(row.fields[column]);
    }
    if (kept.size() >= 3) row.fields = std::move(kept);
  }
}

void read_hex(std::span<const TextRow> rows, ColourList& colours) {
  for (const TextRow& row : rows) {
    for (const std::string& field : row.fields) {
      const auto colour = hex_colour(field);
      if (!colour)
        colours.fail(field, "is no colour. Write #RRGGBB, or three or four numbers on each line", row.line);
      colours.add(*colour, row.line);
    }
  }
}

/// Among numbers, "#facade" is a comment.
bool is_comment(const TextRow& row) {
  return row.fields.front().starts_with('#') && std::ranges::count_if(row.fields, is_number) < 2;
}

void warn_of_title(const TextRow& row, ColourList& colours) {
  colours.warn(
      cat("'", beginning_of(row),
          "' could be a colour, and was taken as a title. If it is a title, begin the line with '# '. If "
          "it is a colour, write it as the other lines are written"),
      row.line);
}

/// Reads the rows from `first` on. The one before may be a header.
void read_colours(const Rows& rows, size_t first, Components components, ColourList& colours) {
  if (first == rows.size() && !rows.empty()) {
    colours.fail(beginning_of(rows.front()),
                 "is no colour, and none follows. Write R,G,B or #RRGGBB on each line", rows.front().line);
  }
  const auto entries = std::span(rows).subspan(first);
  if (std::ranges::none_of(entries, is_number_row)) return read_hex(entries, colours);
  read_numbers(entries, first == 0 ? std::vector<std::string>() : rows[first - 1].fields, components,
               colours);
}

/// The same for colours that may have names after them.
void read_named(Rows rows, size_t first, Components components, ColourList& colours) {
  if (first + 1 < rows.size() && could_be_colour(rows[first]) && is_number_row(rows.back())) {
    colours.warn(
        cat("'", beginning_of(rows[first]),
            "' could be a title, and was taken as a colour. If it is a title, begin the line with '# '. If "
            "it is a colour, remove its name"),
        rows[first].line);
  }
  for (TextRow& row : std::span(rows).subspan(first)) row = without_remark(row);
  read_colours(rows, first, components, colours);
}

/// Changes `colours` only if `read` gives a palette. Otherwise it returns the error.
std::optional<Error> attempt(ColourList& colours, const std::function<void(ColourList&)>& read) {
  try {
    ColourList tried = colours;
    read(tried);
    std::ignore = tried.palette();
    colours = std::move(tried);
    return std::nullopt;
  } catch (const Error& error) {
    return error;
  }
}

void read_table(Rows rows, Components components, ColourList& colours) {
  drop_text_columns(rows);
  const auto has_numbers = [](const TextRow& row) { return is_number_row(without_remark(row)); };
  if (std::ranges::any_of(std::span(rows).subspan(count_headings(rows)), has_numbers))
    std::erase_if(rows, is_comment);
  const size_t first = count_headings(rows);
  const bool has_header = std::ranges::any_of(std::span(rows).first(first), is_header);
  if (first == 0 || has_header || !could_be_colour(rows[first - 1]))
    return read_named(rows, first, components, colours);
  // If the file makes no palette without that row, the row is a colour after all.
  const auto refusal = attempt(colours, [&](ColourList& to) { read_named(rows, first, components, to); });
  if (!refusal) return warn_of_title(rows[first - 1], colours);
  if (attempt(colours, [&](ColourList& to) { read_named(rows, first - 1, components, to); }))
    throw Error(*refusal);
}

/// Format version 1 knew only plain tables, and took more rows for titles. Files that it read must stay
/// readable.
/// `refusal` is what the newer rules say about the file.
void read_version_1(std::string_view text, const Error& refusal, ColourList& colours) {
  Rows rows = read_rows(text, true);
  if (std::ranges::any_of(rows, is_number_row)) std::erase_if(rows, is_comment);
  const auto first = std::ranges::find_if_not(rows, is_version_1_heading);
  read_colours(rows, first - rows.begin(), Components::Unsaid, colours);
  const auto title = std::find_if(rows.begin(), first, could_be_colour);
  if (title != first) return warn_of_title(*title, colours);
  colours.warn(cat(refusal.what(), " The file was read all the same, as a plain table."));
}

void check_count(const std::string& promised, int line, size_t count, const ColourList& colours) {
  if (parse_number(promised) != static_cast<double>(count)) {
    colours.fail(cat("it promises ", promised.substr(0, 40), " colours and has ", count,
                     ". Check that the file is whole"),
                 line);
  }
}

/// Paint Shop Pro's: its name, a version, the count, and R G B, at times with alpha.
void read_jasc(Rows rows, ColourList& colours) {
  check_count(rows[2].fields.front(), rows[2].line, rows.size() - 3, colours);
  read_numbers(std::span(rows).subspan(3), {"r", "g", "b", "a"}, Components::Rgb, colours);
}

/// Settings end in a colon. Whatever follows a colour is its name, even a number.
void read_gimp(Rows rows, ColourList& colours) {
  std::erase_if(rows, [](const TextRow& row) { return row.fields.front().find(':') != std::string::npos; });
  for (TextRow& row : rows) {
    if (row.fields.size() > 3 && std::all_of(row.fields.begin(), row.fields.begin() + 3, is_number))
      row.fields.resize(3);
  }
  read_table(std::move(rows), Components::Rgb, colours);
}

const TextRow* row_starting(const Rows& rows, std::string_view keyword) {
  const auto found =
      std::ranges::find_if(rows, [&](const TextRow& row) { return row.fields.front().starts_with(keyword); });
  return found != rows.end() ? &*found : nullptr;
}

/// The domain is that of the input, which AGC sets here.
void read_cube(Rows rows, ColourList& colours) {
  if (const TextRow* cube = row_starting(rows, "LUT_3D_SIZE")) {
    colours.fail("it is a 3D table, which turns colours into other colours. Export the palette as a 1D table",
                 cube->line);
  }
  const TextRow size = *row_starting(rows, "LUT_1D_SIZE");
  std::erase_if(rows, [](const TextRow& row) {
    const std::string& first = row.fields.front();
    return first.starts_with("LUT_") || first.starts_with("DOMAIN_") || first.starts_with("TITLE");
  });
  read_table(std::move(rows), Components::Rgb, colours);
  check_count(std::string(split(size.fields.back(), " ").back()), size.line, colours.size(), colours);
}

void read_version_2(std::string_view whole, ColourList& colours) {
  const std::string text = without_block_comments(whole);
  if (const auto rows = rows_of_array(text, colours)) {
    if (std::ranges::none_of(*rows, is_number_row)) return read_hex(*rows, colours);
    return read_numbers(*rows, {}, Components::Unsaid, colours);
  }
  Rows rows = read_rows(text);
  const std::string title = rows.empty() ? "" : beginning_of(rows.front());
  if (title == "JASC-PAL" && rows.size() >= 3 && rows[1].fields.size() == 1 &&
      is_number(rows[1].fields.front()))
    return read_jasc(std::move(rows), colours);
  if (title == "GIMP Palette") return read_gimp(std::move(rows), colours);
  if (row_starting(rows, "LUT_1D_SIZE") != nullptr || row_starting(rows, "LUT_3D_SIZE") != nullptr)
    return read_cube(std::move(rows), colours);
  read_table(std::move(rows), Components::Unsaid, colours);
}

}  // namespace

void read_text(std::string_view whole, ColourList& colours) {
  const auto refusal = attempt(colours, [&](ColourList& to) { read_version_2(whole, to); });
  if (!refusal) return;
  // Version 1 took the rows of a 3D table for a palette, which they never are.
  if (row_starting(read_rows(whole), "LUT_3D_SIZE") != nullptr ||
      attempt(colours, [&](ColourList& to) { read_version_1(whole, *refusal, to); })) {
    throw Error(*refusal);
  }
}

}  // namespace thermal
