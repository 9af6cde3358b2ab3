// SPDX-License-Identifier: LGPL-2.1-or-later
#include "export/name_pattern.hpp"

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

std::string NamePattern::path(uint64_t number) const {
  const std::string text = has_number() ? std::to_string(number) : "";
  return cat(folder_, before_, std::string(digits_ - std::min(digits_, text.size()), '0'), text, after_);
}

std::optional<std::string> NamePattern::find_existing() const {
  std::error_code error;
  for (const auto& entry : std::filesystem::directory_iterator(folder_.empty() ? "." : folder_, error)) {
    const std::string name = entry.path().filename();
    if (!name.starts_with(before_) || name.size() < before_.size() + digits_ + after_.size() ||
        !name.ends_with(after_))
      continue;
    const std::string number = name.substr(before_.size(), name.size() - before_.size() - after_.size());
    if (has_number() ? number.find_first_not_of("0123456789") == std::string::npos : number.empty())
      return folder_ + name;
  }
  return std::nullopt;
}

}  // namespace thermal::tool
