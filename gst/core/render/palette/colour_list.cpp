// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/palette/colour_list.hpp"

#include <filesystem>

#include "base/error.hpp"
#include "base/text.hpp"

namespace thermal {

ColourList::ColourList(const std::string& name)
    : name_(name), extension_(lower_case(std::filesystem::path(name).extension().string())) {}

void ColourList::add(Rgb colour, int line, std::optional<double> position) {
  if (stops_.size() == kMaxColours)
    fail(cat("there are more than ", kMaxColours, " colours. Thin them out"), line);
  stops_.push_back({position.value_or(static_cast<double>(stops_.size())), colour});
}

Palette ColourList::palette() const {
  if (stops_.size() < 2) {
    fail(cat("it has ", stops_.size(), " colours. Give it 2 to ", kMaxColours,
             ", as R,G,B or #RRGGBB on each line"));
  }
  return interpolate(stops_);
}

std::string ColourList::describe(const std::string& text, int line) const {
  return cat("Palette file ", name_, line > 0 ? cat(", line ", line) : "", ": ", text, ".");
}

void ColourList::fail(const std::string& cause, int line) const {
  refuse(describe(cause, line));
}

void ColourList::fail(const std::string& field, const char* cause, int line) const {
  fail(cat("'", field.substr(0, 40), "' ", cause), line);
}

}  // namespace thermal
