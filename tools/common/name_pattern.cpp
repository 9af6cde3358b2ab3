// SPDX-License-Identifier: LGPL-2.1-or-later
#include "common/name_pattern.hpp"

#include <algorithm>
#include <filesystem>

#include "base/error.hpp"
#include "base/text.hpp"

namespace thermal::tool {

NamePattern::NamePattern(const std::string& pattern) : folder_(pattern.substr(0, pattern.rfind('/') + 1)) {
  for (std::string_view rest = std::string_view(pattern).substr(folder_.size()); !rest.empty();) {
    const bool is_padded =
        rest.size() >= 4 && rest.starts_with("%0") && rest[2] >= '1' && rest[2] <= '9' && rest[3] == 'd';
    if (!is_padded && !rest.starts_with("%d")) {
      (has_number() ? after_ : before_) += rest.front();
      rest.remove_prefix(rest.starts_with("%%") ? 2 : 1);
      continue;
    }
    if (has_number()) refuse(cat(pattern, " has two places for a number. Write %% for a percent sign."));
    digits_ = is_padded ? rest[2] - '0' : 1;
    rest.remove_prefix(is_padded ? 4 : 2);
  }
}

NamePattern NamePattern::literal(const std::string& path) {
  NamePattern pattern(path.substr(0, path.rfind('/') + 1));
  pattern.before_ = path.substr(pattern.folder_.size());
  return pattern;
}

std::string NamePattern::path(uint64_t number) const {
  const std::string text = has_number() ? std::to_string(number) : "";
  return cat(folder_, before_, std::string(digits_ - std::min(digits_, text.size()), '0'), text, after_);
}

std::optional<std::string> NamePattern::number_in(const std::string& name) const {
  if (!name.starts_with(before_) || name.size() < before_.size() + digits_ + after_.size() ||
      !name.ends_with(after_))
    return std::nullopt;
  const std::string number = name.substr(before_.size(), name.size() - before_.size() - after_.size());
  const bool fits =
      has_number() ? number.find_first_not_of("0123456789") == std::string::npos : number.empty();
  return fits ? std::optional(number) : std::nullopt;
}

std::optional<std::string> NamePattern::find_existing() const {
  std::error_code error;
  for (const auto& entry : std::filesystem::directory_iterator(folder_.empty() ? "." : folder_, error)) {
    const std::string name = entry.path().filename();
    if (number_in(name)) return folder_ + name;
  }
  return std::nullopt;
}

std::vector<uint64_t> NamePattern::existing_numbers() const {
  // A longer number that fits the pattern is somebody's date, as in guard-20260517.mkv.
  const size_t most_digits = std::max<size_t>(digits_, 7);
  std::vector<uint64_t> numbers;
  std::error_code error;
  for (const auto& entry : std::filesystem::directory_iterator(folder_.empty() ? "." : folder_, error)) {
    const std::string name = entry.path().filename();
    const std::string digits = number_in(name).value_or("");
    if (digits.empty() || digits.size() > most_digits || entry.is_symlink(error) ||
        !entry.is_regular_file(error))
      continue;
    if (path(std::stoull(digits)) == folder_ + name) numbers.push_back(std::stoull(digits));
  }
  std::ranges::sort(numbers);
  return numbers;
}

}  // namespace thermal::tool
