// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <memory>

#include "sim/bootloader.hpp"
#include "sim/module.hpp"

namespace thermal::sim {

/// The ways in which real modules misbehave.
struct Faults {
  bool noise = false;
  bool false_header = false;
  bool split = false;
  bool doubled = false;
  bool then_error = false;
  bool bad_checksum = false;
  bool late = false;
  bool booting = false;
  bool mute = false;
  bool lagging = false;
  bool stubborn = false;
  bool refusing = false;
  bool fragile = false;
  bool slow_shutter = false;
  bool alarms = false;
  bool refused_blocks = false;
  bool bad_flash = false;
  bool slow_palette = false;
};

struct FaultInfo {
  const char* name;
  bool Faults::*flag;
  const char* description;
};

const std::vector<FaultInfo>& fault_catalogue();

/// Executes and answers requests as a simulated module of one dialect.
class Responder {
 public:
  Responder(const Target& target, std::shared_ptr<Module> module, const Faults& faults, int baud_rate = 0);

  /// The whole frame that answers, if any does.
  std::optional<Bytes> answer(const Packet& request, bool booting);
  /// The frame that says "no such command" to this request.
  [[nodiscard]] Bytes error_for(const Packet& request, bool out_of_range = false) const;
  /// Applies the delayed settings that are now due (see Faults::lagging and slow_palette).
  void catch_up();

  [[nodiscard]] int baud_rate() const { return baud_rate_; }
  [[nodiscard]] const Bytes& firmware() const { return bootloader_.firmware(); }

 private:
  struct Lagging {
    Clock::time_point due;
    const CommandSpec* setting;
    std::string value;
  };

  [[nodiscard]] Bytes reply(const Packet& request, const CommandSpec& spec, ByteView data) const;
  [[nodiscard]] Bytes acknowledgement(const Packet& request, const CommandSpec& spec) const;
  [[nodiscard]] Bytes data_of(const CommandSpec& spec, bool booting) const;
  [[nodiscard]] std::optional<std::string> value_in(const Packet& request, const CommandSpec& spec) const;
  void move_cursor(std::string_view name, const std::string& value);
  void execute(const CommandSpec& spec, const std::string& value);

  Target target_;
  std::shared_ptr<Module> module_;
  Faults faults_;
  Bootloader bootloader_;
  int baud_rate_;
  std::vector<Lagging> lagging_;
};

}  // namespace thermal::sim
