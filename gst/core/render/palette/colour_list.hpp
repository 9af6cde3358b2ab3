// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <optional>
#include <string>

#include "base/bytes.hpp"
#include "render/palette/palettes.hpp"
#include "render/palette/text_table.hpp"

// What the readers of palette files share.
namespace thermal {

/// The colours of one file as they are read. Its errors name the file.
class ColourList {
 public:
  static constexpr size_t kMaxColours = 4096;

  explicit ColourList(const std::string& name);

  /// In lower case, with its dot.
  [[nodiscard]] const std::string& extension() const { return extension_; }
  /// Without positions, colours are evenly spaced.
  void add(Rgb colour, int line = 0, std::optional<double> position = std::nullopt);
  [[nodiscard]] size_t size() const { return stops_.size(); }
  [[nodiscard]] Palette palette() const;

  void warn(const std::string& sentences) { warnings_.push_back(sentences); }
  void warn(const std::string& text, int line) { warnings_.push_back(describe(text, line)); }
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }
  [[noreturn]] void fail(const std::string& cause, int line = 0) const;
  [[noreturn]] void fail(const std::string& field, const char* cause, int line) const;

 private:
  [[nodiscard]] std::string describe(const std::string& text, int line) const;

  std::string name_;
  std::string extension_;
  std::vector<ColourStop> stops_;
  std::vector<std::string> warnings_;
};

void read_png_strip(ByteView content, ColourList& colours);
/// Any of the forms of text.
void read_text(std::string_view whole, ColourList& colours);

/// Whether a column's title is that of red, green or blue.
bool names_a_colour(const std::string& title);
/// Whether a header has columns for red, green and blue.
bool names_colours(const std::vector<std::string>& header);

/// What a file says its numbers are.
enum class Components { Unsaid, Rgb };
/// Rows of three or four numbers. `header` is the row above them, if any.
void read_numbers(std::span<const TextRow> rows, const std::vector<std::string>& header,
                  Components components, ColourList& colours);

}  // namespace thermal
