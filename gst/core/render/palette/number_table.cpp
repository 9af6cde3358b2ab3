// SPDX-License-Identifier: LGPL-2.1-or-later
#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "render/palette/colour_list.hpp"

namespace thermal {
namespace {

using Table = std::vector<std::vector<double>>;
using Triple = std::array<double, 3>;

uint8_t rounded(double value) {
  return static_cast<uint8_t>(std::lround(std::clamp(value, 0.0, 255.0)));
}

/// BT.601 in studio range.
Triple from_y_cr_cb(double y, double cr, double cb) {
  const double luma = (y - 16) * 255 / 219;
  const double red = luma + 1.402 * (cr - 128) * 255 / 224;
  const double blue = luma + 1.772 * (cb - 128) * 255 / 224;
  return {red, (luma - 0.299 * red - 0.114 * blue) / 0.587, blue};
}

/// Other programs write R G B into a .pal too. Read as FLIR's, much of that lies far from any real colour.
bool is_y_cr_cb(const Table& table) {
  constexpr double kFar = 128;
  const auto is_far = [](const std::vector<double>& row) {
    const auto [low, high] = std::ranges::minmax(from_y_cr_cb(row[0], row[1], row[2]));
    return low < -kFar || high > 255 + kFar;
  };
  const auto has_chroma = [](const std::vector<double>& row) {
    return std::min(row[1], row[2]) >= 16 && std::max(row[1], row[2]) <= 240;
  };
  return std::ranges::all_of(table, has_chroma) ||
         static_cast<size_t>(std::ranges::count_if(table, is_far)) * 10 <= table.size();
}

/// Which fields of a row mean what.
struct Columns {
  std::array<size_t, 3> colour{0, 1, 2};
  bool has_position = false;
  bool named = false;
};

std::optional<size_t> component_called(const std::string& title) {
  constexpr std::array kNames = {"red", "green", "blue", "r", "g", "b", "rgb_r", "rgb_g", "rgb_b"};
  const auto* found = std::ranges::find(kNames, lower_case(title));
  return found != kNames.end() ? std::optional<size_t>((found - kNames.begin()) % 3) : std::nullopt;
}

/// Nothing if the header names a colour that the rows lack.
std::optional<Columns> columns_of(const std::vector<std::string>& header, size_t count) {
  Columns named{{}, false, true};
  for (size_t i = 0; i < named.colour.size(); ++i) {
    named.colour.at(i) =
        std::ranges::find_if(header, [&](const std::string& title) { return component_called(title) == i; }) -
        header.begin();
  }
  const auto missing = std::ranges::count(named.colour, header.size());
  if (missing == 1 || (missing == 0 && std::ranges::max(named.colour) >= count)) return std::nullopt;
  if (missing > 0 || header.size() < count) return Columns{{count - 3, count - 2, count - 1}, count == 4};
  // A fourth column on the left is the position. One on the right is alpha, or a number of no use to us.
  named.has_position =
      count == 4 && std::ranges::min(named.colour) == 1 && !lower_case(header[0]).starts_with('a');
  return named;
}

std::vector<double> numbers_of(const TextRow& row, size_t count, const ColourList& colours) {
  if (row.fields.size() != count || count < 3 || count > 4) {
    colours.fail(cat("it has ", row.fields.size(), row.fields.size() == 1 ? " value" : " values",
                     ". Write R,G,B on every line, or position,R,G,B on every line; begin a title with #"),
                 row.line);
  }
  std::vector<double> numbers;
  for (const std::string& field : row.fields) {
    const auto number = parse_number(field);
    if (!number || std::abs(*number) > 1e9)
      colours.fail(field, "is not a number. Correct it, or begin the line with #", row.line);
    numbers.push_back(*number);
  }
  return numbers;
}

/// Opaque RGBA with rising reds would pass for position,R,G,B. Blue alone is hardly ever full throughout.
bool may_have_alpha(const Table& table) {
  return table[0].size() == 4 && std::ranges::all_of(table, [&](const std::vector<double>& row) {
           return row.back() == 255 || (row.back() == 1 && table[0].back() == 1);
         });
}

/// The majority decides between bytes and 0..1, so that one typo gives an error and not a black palette.
bool has_bytes(const Table& table, const Columns& columns) {
  int64_t lead_of_bytes = 0;
  for (const auto& numbers : table) {
    for (const size_t column : columns.colour) {
      lead_of_bytes += numbers[column] > 1 ? 1 : numbers[column] > 0 && numbers[column] < 1 ? -1 : 0;
    }
  }
  return lead_of_bytes > 0;
}

}  // namespace

bool names_a_colour(const std::string& title) {
  return component_called(title).has_value();
}

bool names_colours(const std::vector<std::string>& header) {
  const auto columns = header.size() >= 3 ? columns_of(header, header.size()) : std::nullopt;
  return columns && columns->named;
}

void read_numbers(std::span<const TextRow> rows, const std::vector<std::string>& header,
                  Components components, ColourList& colours) {
  if (rows.empty()) return;
  const size_t count = rows.front().fields.size();
  const int first_line = rows.front().line;
  Table table;
  for (const TextRow& row : rows) table.push_back(numbers_of(row, count, colours));
  const auto found = columns_of(header, count);
  if (!found)
    colours.fail("by its header, one of red, green and blue is missing. Add that column", first_line);
  const Columns& columns = *found;
  if (!columns.named && may_have_alpha(table)) {
    colours.fail("the last of four columns may be blue or alpha. Add a header: R,G,B,A or position,R,G,B",
                 first_line);
  }
  const bool may_be_flir =
      colours.extension() == ".pal" && !columns.named && components == Components::Unsaid;
  if (may_be_flir && count != 3) {
    colours.fail("a FLIR .pal has Y,Cr,Cb on each line. Rename a table of position,R,G,B to .csv",
                 first_line);
  }
  const bool flir = may_be_flir && is_y_cr_cb(table);
  const double full = flir || has_bytes(table, columns) ? 255 : 1;

  for (size_t i = 0; i < rows.size(); ++i) {
    Triple triple{};
    for (size_t k = 0; k < triple.size(); ++k) {
      const double value = table[i][columns.colour.at(k)];
      if (value < 0 || value > full) {
        colours.fail(cat(value, " is outside 0..", full, ". Write all colours as 0..255, or all as 0..1"),
                     rows[i].line);
      }
      triple.at(k) = value * 255 / full;
    }
    if (flir) triple = from_y_cr_cb(triple[0], triple[1], triple[2]);
    const double position = table[i][0];
    colours.add({rounded(triple[0]), rounded(triple[1]), rounded(triple[2])}, rows[i].line,
                columns.has_position ? std::optional(position) : std::nullopt);
    if (columns.has_position && i > 0 &&
        (position < table[i - 1][0] || (i + 1 == rows.size() && position == table[0][0]))) {
      colours.fail(
          "the first of four columns is the position, and must rise. Sort the rows, or name the columns in a "
          "header",
          rows[i].line);
    }
  }
}

}  // namespace thermal
