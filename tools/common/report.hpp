// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <string>
#include <vector>

#include "common/console.hpp"

namespace thermal::tool {

/// What a command found, to be printed for people or as JSON.
class Report {
 public:
  void add_text(const std::string& name, const std::string& text);
  void add_number(const std::string& name, double number);
  /// A value that is not known: null in JSON, and otherwise a comment with the hint.
  void add_blank(const std::string& name, const std::string& hint);
  /// Adds a comment, which appears only in the text output.
  void add_comment(const std::string& text);
  void add_list(const std::string& name, const std::vector<std::string>& items);
  void add_reports(const std::string& name, const std::vector<Report>& reports);

  /// Prints what has been added since the last call.
  void print(bool as_json);

 private:
  struct Entry {
    std::string name;
    std::string text;
    std::string json;
    bool is_comment = false;
  };

  [[nodiscard]] std::string text() const;
  [[nodiscard]] std::string json() const;

  std::vector<Entry> entries_;
};

std::string json_string(const std::string& text);

}  // namespace thermal::tool
