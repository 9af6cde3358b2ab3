// SPDX-License-Identifier: LGPL-2.1-or-later
#include "control/command_spec.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "base/text.hpp"

namespace thermal {
namespace {

constexpr double kTenThousand = 10000;

Bytes integer_bytes(int64_t value, size_t size, bool little_endian) {
  Bytes bytes(size);
  for (size_t i = 0; i < size; ++i) {
    bytes[little_endian ? i : size - 1 - i] = static_cast<uint8_t>(value >> (8 * i));
  }
  return bytes;
}

uint64_t integer_of(ByteView bytes, bool little_endian) {
  uint64_t value = 0;
  for (size_t i = 0; i < bytes.size(); ++i) {
    value = value << 8 | bytes[little_endian ? bytes.size() - 1 - i : i];
  }
  return value;
}

Bytes word_bytes(std::initializer_list<double> words, bool little_endian) {
  Bytes bytes;
  for (const double word : words) append(bytes, integer_bytes(static_cast<int64_t>(word), 2, little_endian));
  return bytes;
}

std::optional<double> number_within(std::string_view text, double min, double max, bool whole) {
  const auto number = parse_number(trim(text));
  return number && *number >= min && *number <= max && (!whole || *number == std::floor(*number))
             ? number
             : std::nullopt;
}

std::optional<Bytes> encode_option(const CommandSpec& spec, std::string_view value) {
  if (value == "true") value = "on";
  if (value == "false") value = "off";
  const auto option = std::ranges::find(spec.options, value, &Option::name);
  return option != spec.options.end() ? std::optional(option->bytes) : std::nullopt;
}

std::optional<Bytes> try_encode(const Target& target, const CommandSpec& spec, std::string_view value) {
  const bool little_endian = target.dialect->byte_order == std::endian::little;
  if (spec.type == WireType::Choice) return encode_option(spec, value);
  if (spec.type == WireType::Position) {
    const auto parts = split(value, ",");
    const auto x = number_within(parts.front(), 1, spec.min, true);
    const auto y = number_within(parts.back(), 1, spec.max, true);
    return parts.size() == 2 && x && y ? std::optional(word_bytes({*x, *y}, little_endian)) : std::nullopt;
  }
  const bool whole = spec.type == WireType::Byte || spec.type == WireType::Word;
  const auto number = number_within(value, spec.min, spec.max, whole);
  if (!number) return std::nullopt;
  if (whole) return integer_bytes(std::lround(*number), spec.type == WireType::Byte ? 1 : 2, little_endian);
  if (spec.type == WireType::Linear)
    return integer_bytes(std::llround((*number - spec.linear.zero) / spec.linear.step), spec.linear.size,
                         little_endian);
  if (spec.type == WireType::Float)
    return integer_bytes(std::bit_cast<uint32_t>(static_cast<float>(*number)), 4, little_endian);
  if (spec.type == WireType::Scaled) {
    return integer_bytes(std::lround(*number * kTenThousand), 4, little_endian);
  }
  const auto first = [&](double size) { return std::round(size / 2 - size / 2 / *number); };
  const auto last = [&](double size) { return std::floor(size / 2 + size / 2 / *number - 1); };
  return word_bytes({first(target.width), first(target.height), last(target.width), last(target.height)},
                    little_endian);
}

/// Four decimals are finer than any step, and hide the noise of binary fractions.
std::string short_text(double value) {
  const double rounded = std::round(value * kTenThousand) / kTenThousand;
  return rounded == std::trunc(rounded) && std::abs(rounded) < 1e15 ? cat(static_cast<int64_t>(rounded))
                                                                    : cat(rounded);
}

size_t size_of(const CommandSpec& spec, size_t otherwise) {
  switch (spec.type) {
    case WireType::Linear:
      return spec.linear.size;
    case WireType::ThreeNumbers:
      return 12;
    case WireType::Byte:
      return 1;
    case WireType::Word:
    case WireType::Hundredths:
      return 2;
    case WireType::Version:
      return 3;
    case WireType::Position:
    case WireType::Scaled:
    case WireType::YearMonthDay:
    case WireType::Count:
    case WireType::Float:
      return 4;
    case WireType::LongCount:
    case WireType::ZoomWindow:
      return 8;
    default:
      return otherwise;
  }
}

}  // namespace

const CommandSpec* Dialect::find(std::string_view command_name) const {
  const auto spec = std::ranges::find(commands, command_name, &CommandSpec::name);
  return spec != commands.end() ? &*spec : nullptr;
}

const CommandSpec& Target::spec(std::string_view name, Role role) const {
  const auto suits = [&](const CommandSpec& row) {
    return role == Role::Reading ? row.read != nullptr : row.role == role;
  };
  if (const CommandSpec* found = dialect->find(name); found != nullptr && suits(*found)) return *found;
  std::vector<std::string> names;
  for (const CommandSpec& row : dialect->commands) {
    if (suits(row)) names.emplace_back(row.name);
  }
  const char* kind = role == Role::Setting ? "setting" : role == Role::Action ? "action" : "readable value";
  if (const CommandSpec* other = dialect->find(name);
      other != nullptr && role != Role::Reading && other->role != Role::Reading) {
    refuse(cat(name, role == Role::Action ? " is a setting: give it a value with 'set'."
                                          : " is an action: run it with 'do'."));
  }
  refuse(cat("Model ", model, " has no ", kind, " '", printable(name), "'. It has: ", join(names), "."));
}

Bytes Target::encode(const CommandSpec& spec, std::string_view value) const {
  if (auto bytes = try_encode(*this, spec, value)) return *bytes;
  const std::string choices = describe_values(spec);
  refuse(cat("On model ", model, ", ", spec.name, " takes ", choices.empty() ? "no value" : choices,
             ", not '", printable(value), "'."));
}

std::optional<std::string> Target::decode(const CommandSpec& spec, ByteView bytes) const {
  if (bytes.size() != size_of(spec, bytes.size())) return std::nullopt;
  const auto integer = [&](size_t at, size_t size) {
    return integer_of(bytes.subspan(at, size), dialect->byte_order == std::endian::little);
  };
  // Versions and dates are decimal digits written as hex: 05 01 12 is 5.1.12.
  const auto digits = [&](size_t at, size_t size) { return to_hex(bytes.subspan(at, size), ""); };
  const auto unpadded = [&](size_t at) { return digits(at, 1).substr(bytes[at] < 16 ? 1 : 0); };
  switch (spec.type) {
    case WireType::Choice: {
      const auto option = std::ranges::find_if(
          spec.options, [&](const Option& row) { return std::ranges::equal(row.bytes, bytes); });
      return option != spec.options.end() ? std::optional(option->name) : std::nullopt;
    }
    case WireType::Byte:
    case WireType::Word:
    case WireType::Count:
    case WireType::LongCount:
      return cat(integer(0, bytes.size()));
    case WireType::Linear: {
      const uint64_t number = integer(0, bytes.size());
      const double whole = spec.linear.is_signed ? static_cast<int16_t>(number) : static_cast<double>(number);
      return short_text(whole * spec.linear.step + spec.linear.zero);
    }
    case WireType::Float: {
      const auto number = std::bit_cast<float>(static_cast<uint32_t>(integer(0, 4)));
      return std::abs(number) < 1e6F ? std::optional(short_text(number)) : std::nullopt;
    }
    case WireType::ThreeNumbers:
      return cat(integer(0, 4), ".", integer(4, 4), ".", integer(8, 4));
    case WireType::Position:
      return cat(integer(0, 2), ",", integer(2, 2));
    case WireType::Scaled:
      return cat(static_cast<int32_t>(integer(0, 4)) / kTenThousand);
    case WireType::ZoomWindow:
      return cat(std::round(10.0 * width /
                            std::max(1.0, 1.0 + static_cast<double>(integer(4, 2)) -
                                              static_cast<double>(integer(0, 2)))) /
                 10);
    case WireType::Version:
      return cat(unpadded(0), ".", unpadded(1), ".", unpadded(2));
    case WireType::YearMonthDay:
      return cat(digits(0, 2), "-", digits(2, 1), "-", digits(3, 1));
    case WireType::Text:
      return printable(std::string(bytes.begin(), std::ranges::find(bytes, 0)));
    case WireType::Hex:
      return to_hex(bytes);
    case WireType::Hundredths:
      return cat(static_cast<int16_t>(integer(0, 2)) / 100.0);
  }
  return std::nullopt;
}

Request Target::request(const CommandSpec& spec, const char* body) const {
  return {dialect->codec, *from_hex(body), *from_hex(spec.answered_as != nullptr ? spec.answered_as : "")};
}

Request Target::write_request(const CommandSpec& spec, std::string_view value) const {
  Request write = request(spec, spec.write);
  append(write.body, encode(spec, value));
  return write;
}

std::string describe_values(const CommandSpec& spec) {
  std::vector<std::string> names;
  for (const Option& option : spec.options) {
    if (option.listed && !option.name.empty()) names.push_back(option.name);
  }
  std::string text = join(names);
  if (spec.type == WireType::Position) {
    text = cat("x,y from 1,1 to ", spec.min, ",", spec.max);
  } else if (spec.max > spec.min) {
    text = cat(spec.min, "..", spec.max);
  }
  if (*spec.note == '\0') return text;
  return text.empty() ? spec.note : cat(text, " (", spec.note, ")");
}

}  // namespace thermal
