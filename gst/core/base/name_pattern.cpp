// SPDX-License-Identifier: LGPL-2.1-or-later
#include "base/name_pattern.hpp"

#include <algorithm>
#include <filesystem>

#include "base/error.hpp"
#include "base/text.hpp"

namespace thermal {

namespace {

/// The names in a folder. There are none if it does not exist.
std::vector<std::filesystem::directory_entry> entries_of(const std::string& folder) {
  std::vector<std::filesystem::directory_entry> entries;
  std::error_code error;
  std::filesystem::directory_iterator entry(folder.empty() ? "." : folder, error);
  if (error && error != std::errc::io_error) return entries;
  for (; !error && entry != end(entry); entry.increment(error)) entries.push_back(*entry);
  if (error) {
    throw Error(Error::Kind::Io, cat("Cannot list the folder ", folder.empty() ? "." : folder, ": ",
                                     error.message(), ". Check the medium."));
  }
  return entries;
}

/// Whether a name has two or more of strftime's codes, as %Y%m%d has.
bool has_date_codes(std::string_view name) {
  int codes = 0;
  bool all_are_numbers = true;
  for (size_t at = name.find('%'); at < name.size() - 1; at = name.find('%', at + 2)) {
    if (std::string_view("YymdFHMST").find(name[at + 1]) == std::string_view::npos) continue;
    ++codes;
    all_are_numbers = all_are_numbers && name[at + 1] == 'd';
  }
  return codes >= 2 && !all_are_numbers;
}

}  // namespace

NamePattern::NamePattern(const std::string& pattern) : folder_(pattern.substr(0, pattern.rfind('/') + 1)) {
  const std::string_view name = std::string_view(pattern).substr(folder_.size());
  if (!name.empty() && has_date_codes(name)) {
    refuse(cat(pattern, " has codes for a date, but a name takes only a number. Write it as in frame%05d",
               std::filesystem::path(name).extension().string(),
               ". For the date, let the shell fill it in: \"$(date +%Y%m%d-%H%M%S)\"."));
  }
  for (std::string_view rest = name; !rest.empty();) {
    const bool is_padded =
        rest.size() >= 4 && rest.starts_with("%0") && rest[2] >= '1' && rest[2] <= '9' && rest[3] == 'd';
    // As in "100%done".
    const bool is_percentage = !before_.empty() && std::isdigit(static_cast<uint8_t>(before_.back())) != 0 &&
                               rest.size() > 2 && std::islower(static_cast<uint8_t>(rest[2])) != 0;
    if (!is_padded && (!rest.starts_with("%d") || is_percentage)) {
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
  for (const auto& entry : entries_of(folder_)) {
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
  for (const auto& entry : entries_of(folder_)) {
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

}  // namespace thermal
