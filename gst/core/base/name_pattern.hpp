// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace thermal {

/// A path such as "100%/frame%05d.tiff". Only in its last part, %d and %01d to %09d are a number, and %% is a
/// percent sign. All else is text, and so is "100%done".
class NamePattern {
 public:
  /// Throws if it has two numbers, or codes for a date.
  explicit NamePattern(const std::string& pattern);
  /// A name in which everything is text.
  static NamePattern literal(const std::string& path);

  [[nodiscard]] bool has_number() const { return digits_ > 0; }
  /// Empty, or with its slash.
  [[nodiscard]] const std::string& folder() const { return folder_; }
  [[nodiscard]] std::string path(uint64_t number) const;
  // These throw if the medium fails.
  /// A file that it could have made, if there is one.
  [[nodiscard]] std::optional<std::string> find_existing() const;
  /// The numbers, rising, for which path() is a regular file.
  [[nodiscard]] std::vector<uint64_t> existing_numbers() const;

 private:
  /// The digits in a file's name, if it fits the pattern.
  [[nodiscard]] std::optional<std::string> number_in(const std::string& name) const;

  std::string folder_;
  std::string before_;
  size_t digits_ = 0;
  std::string after_;
};

}  // namespace thermal
