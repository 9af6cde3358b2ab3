// SPDX-License-Identifier: LGPL-2.1-or-later
#include "stream_options.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"

namespace thermal::tool {
namespace {

template <class Names>
std::string listed(const Names& names) {
  return join({names.begin(), names.end()});
}

template <class Enum, class Names>
Enum choice(const Arguments& arguments, const std::string& option, const Names& names) {
  if (!arguments.has(option)) return {};
  const auto found = std::ranges::find(names, arguments.text(option));
  if (found == names.end()) {
    throw Error(Error::Kind::Settings, cat("--", option, " takes one of: ", listed(names), "."));
  }
  return static_cast<Enum>(found - names.begin());
}

}  // namespace

std::vector<Option> stream_options() {
  std::vector<std::string> names;
  for (const Model& model : models()) names.emplace_back(model.name);
  return {{"model", "NAME", join(names)},
          {"format", "NAME", listed(kFormatNames)},
          {"sync", "NAME", listed(kSyncNames)},
          {"width", "PIXELS", "Of the picture, if it is not the model's"},
          {"height", "PIXELS", "Likewise"},
          {"stride", "BYTES", "From one padded row to the next"},
          {"byte-swap", nullptr, "Each pair of bytes is swapped"},
          {"bit-shift", "BITS", "Words are left-aligned by so much"}};
}

StreamSettings stream_settings(const Arguments& arguments) {
  const auto number = [&](const char* option, int max) {
    return static_cast<int>(arguments.integer(option, 0, max, 0));
  };
  return {arguments.has("model") && arguments.text("model") != "auto" ? &model_named(arguments.text("model"))
                                                                      : nullptr,
          choice<Format>(arguments, "format", kFormatNames),
          choice<Sync>(arguments, "sync", kSyncNames),
          number("width", kMaxSize),
          number("height", kMaxSize),
          number("stride", kMaxStride),
          arguments.has("byte-swap"),
          number("bit-shift", 8)};
}

}  // namespace thermal::tool
