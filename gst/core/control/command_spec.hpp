// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/descriptor.hpp"
#include "control/codecs/codec.hpp"

namespace thermal {

enum class Role { Setting, Action, Reading };

/// How a value, which is text everywhere else, is written in bytes.
enum class WireType {
  Choice,
  Byte,
  Word,        ///< 16 bits, in the dialect's byte order.
  Position,    ///< "x,y" as two words, from 1.
  Scaled,      ///< 32 signed bits of ten-thousandths.
  ZoomWindow,  ///< A zoom factor, sent as the corners of the visible window.
  Linear,      ///< As CommandSpec::linear says.
  Float,
  // Only for reading:
  ThreeNumbers,  ///< A version, as three times 32 bits.
  LongCount,     ///< 64 bits.
  Version,
  YearMonthDay,
  Text,
  Hex,
  Count,
  Hundredths,  ///< 16 signed bits.
};

/// The value of the `state` reading until the module has finished starting.
constexpr const char* kStateWhileStarting = "loading";

struct Option {
  std::string name;
  Bytes bytes;
  bool listed = true;  ///< False hides it from help: an alias, or one of a series that `note` describes.
};

/// value = number * step + zero
struct LinearValue {
  size_t size = 2;  ///< In bytes.
  double step = 1;
  double zero = 0;
  bool is_signed = false;  ///< Only with a size of 2.
};

/// A row of a dialect's table. Bodies are in hex, as in the manuals, and the value's bytes follow `write`.
struct CommandSpec {
  const char* name;
  Role role;
  const char* write = nullptr;
  const char* read = nullptr;
  WireType type = WireType::Choice;
  double min = 0;
  double max = 0;
  std::vector<Option> options = {};  ///< An action without an argument has one, named "".
  const char* note = "";
  const char* then =
      nullptr;  ///< A second write, sent afterwards to apply the value or to finish the action.
  const char* answered_as = nullptr;  ///< Another address that its reply may have.
  LinearValue linear = {};
  Milliseconds takes = {};  ///< How long a change takes. The camera measures nothing meanwhile.
  /// What to tell a user who sets that value, or null. The value is sent all the same.
  const char* (*warning)(std::string_view value) = nullptr;
  /// False if another setting can change this one, so that a change is no sign of a restart.
  bool is_watched = true;
  bool may_lose_reply = false;  ///< The action has happened if the module answers afterwards.
};

enum class Link { Serial, UvcExtension, UsbVendor };

struct Dialect {
  const char* name;
  const char* source;  ///< Where its table is from.
  const Codec* codec;  ///< Null unless the link is serial.
  std::endian byte_order;
  int baud_rate;
  const char* ping_command;  ///< The reading that shows whether the module is there.
  std::vector<CommandSpec> commands;
  /// The readings that a scan uses to identify the dialect. All modules with this codec answer the first.
  std::vector<const char*> probe_readings;
  /// Whether a part number clearly belongs to this dialect. Null if the form of its part numbers is unknown.
  bool (*owns_part_number)(ByteView) = nullptr;
  const char* caveat = nullptr;
  bool upgradable = false;
  Link link = Link::Serial;
  /// Throws for bytes that send-raw must not send. Null allows all.
  void (*check_raw)(ByteView) = nullptr;

  [[nodiscard]] const CommandSpec* find(std::string_view command_name) const;
};

/// A dialect as one model speaks it.
struct Target {
  const char* model;
  const Dialect* dialect;
  int width;
  int height;

  /// Throws an Error that lists the model's commands of this role, if it lacks that one.
  [[nodiscard]] const CommandSpec& spec(std::string_view name, Role role) const;
  /// The bytes of a value. Throws an Error that names the choices, if the command does not take it.
  [[nodiscard]] Bytes encode(const CommandSpec& spec, std::string_view value) const;
  /// The value of some bytes, if they are well-formed; it may be out of range.
  [[nodiscard]] std::optional<std::string> decode(const CommandSpec& spec, ByteView bytes) const;
  [[nodiscard]] Request write_request(const CommandSpec& spec, std::string_view value) const;
  [[nodiscard]] Request request(const CommandSpec& spec, const char* body) const;
};

/// "0..100", or the names to choose from.
std::string describe_values(const CommandSpec& spec);

}  // namespace thermal
