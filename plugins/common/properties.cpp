// SPDX-License-Identifier: LGPL-2.1-or-later
#include "common/properties.hpp"

#include <algorithm>
#include <list>
#include <mutex>

namespace thermal {
namespace {

/// The type system keeps the array and its strings for good.
template <class Value, class Number>
const Value* make_values(const std::vector<Choice>& choices, Number number) {
  static std::mutex mutex;
  static auto* kept = new std::list<std::vector<Value>>;
  const std::scoped_lock lock(mutex);
  Value* values = kept->emplace_back(choices.size() + 1).data();
  for (size_t i = 0; i < choices.size(); ++i) {
    values[i] = {number(i), g_intern_string(choices[i].description.c_str()),
                 g_intern_string(choices[i].nick.c_str())};
  }
  return values;
}

}  // namespace

GType register_enum(const char* name, const std::vector<Choice>& choices, int first) {
  return g_enum_register_static(
      name, make_values<GEnumValue>(choices, [&](size_t i) { return first + static_cast<int>(i); }));
}

GType register_enum(const char* name, std::span<const char* const> nicks) {
  std::vector<Choice> choices;
  for (const char* nick : nicks) choices.push_back({nick, nick});
  return register_enum(name, choices);
}

GType register_flags(const char* name, const std::vector<Choice>& choices) {
  return g_flags_register_static(name, make_values<GFlagsValue>(choices, [](size_t i) { return 1U << i; }));
}

std::string nick_of(std::string name) {
  std::ranges::replace(name, '-', ' ');
  name.front() = g_ascii_toupper(name.front());
  return name;
}

}  // namespace thermal
