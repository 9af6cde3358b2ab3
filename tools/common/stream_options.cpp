// SPDX-License-Identifier: LGPL-2.1-or-later
#include "common/stream_options.hpp"

namespace thermal::tool {
namespace {

/// Reads the value of a switch. It takes gst-launch's spellings, and on and off.
bool is_yes(const std::string& name, const std::string& value) {
  constexpr std::array kYes = {"true", "yes", "on", "t", "1"};
  constexpr std::array kNo = {"false", "no", "off", "f", "0"};
  if (std::ranges::count(kYes, lower_case(value)) > 0) return true;
  if (std::ranges::count(kNo, lower_case(value)) > 0) return false;
  refuse(cat(name, " takes yes or no, not '", value, "'."));
}

}  // namespace

std::vector<Option> stream_options() {
  return {{"model", "NAME", join(names_of(models(), &Model::name))},
          {"format", "NAME", listed(kFormatNames)},
          {"sync", "NAME", listed(kSyncNames)},
          {"width", "PIXELS", "The picture's width, if it is not the model's"},
          {"height", "PIXELS", "The picture's height, if it is not the model's"},
          {"stride", "BYTES", "Bytes from the start of one row to the next, if rows are padded"},
          {"byte-swap", nullptr, "Each pair of bytes is swapped"},
          {"bit-shift", "BITS", "2 if the 14 bits of a count are at the top of 16 bits"},
          {"telemetry-top", "ROWS", "Rows of telemetry above the temperatures"},
          {"telemetry-bottom", "ROWS", "Rows of telemetry below the temperatures"},
          {"header-bytes", "BYTES", "Bytes before each frame"},
          {"trailer-bytes", "BYTES", "Bytes after each frame"},
          {"data-lines", "LIST", "The receiver's line for each of the module's, as 0,2,1,3,4,5,6,7"}};
}

Arguments with_properties_as_options(Arguments arguments, size_t first, const std::vector<Option>& known) {
  for (size_t i = first; i < arguments.operands.size(); ++i) {
    const std::string& word = arguments.operands[i];
    const size_t equals = word.find('=');
    const std::string name = word.substr(0, equals);
    const auto option = std::ranges::find(known, name, &Option::name);
    if (equals == std::string::npos || option == known.end())
      refuse(cat("'", word, "' is no option, and one file too many. See --help."));
    const std::string value = word.substr(equals + 1);
    if (option->value != nullptr || is_yes(name, value)) {
      arguments.options[name] = value;
    } else {
      arguments.options.erase(name);
    }
  }
  return arguments;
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
          number("bit-shift", 8),
          number("telemetry-top", kMaxTelemetry),
          number("telemetry-bottom", kMaxTelemetry),
          number("header-bytes", kMaxHeader),
          number("trailer-bytes", kMaxHeader),
          arguments.has("data-lines") ? arguments.text("data-lines") : ""};
}

}  // namespace thermal::tool
