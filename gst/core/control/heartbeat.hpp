// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <set>

#include "control/client.hpp"

namespace thermal {

/// Chooses what to ask an idle module and when, and tells from the answers whether it has lost power.
class Heartbeat {
 public:
  enum class Finding {
    Nothing,
    Silent,     ///< For longer than any correction or palette switch.
    Restarted,  ///< It says so, or a setting has changed by itself.
    Unsteady,   ///< The same setting keeps changing. It is no longer watched.
  };

  /// With a period of 0 it asks nothing.
  Heartbeat(const Target& target, Milliseconds period) : target_(target), period_(period) {}

  /// A setting that the module has confirmed is watched from then on.
  void note_command(const Command& command, const Outcome& outcome, Clock::time_point now);
  void watch_only(const std::vector<Command>& wanted);
  /// The module has just been pinged.
  void begin(Clock::time_point now);

  [[nodiscard]] Clock::time_point due() const;
  /// What to read once that time has come.
  const CommandSpec& next_question(Clock::time_point now);
  /// Takes the outcome of that read, or of any other.
  Finding take(const CommandSpec& asked, const Outcome& outcome, Clock::time_point asked_at);
  /// Whether the value just read is to be read once more before it is believed.
  [[nodiscard]] bool is_unconfirmed(const CommandSpec& setting) const;

 private:
  struct WatchedSetting {
    const CommandSpec* setting;
    std::optional<std::string> value;  ///< Unset if the user may have changed it by other means.
    bool changed_once = false;
  };

  void hear();
  Finding compare(WatchedSetting& watched, const std::string& value);

  Target target_;
  Milliseconds period_;
  std::vector<WatchedSetting> watched_;
  /// A setting for each time that it has changed by itself since it was last seen to keep its value.
  std::multiset<const CommandSpec*> changed_;
  size_t turn_ = 0;
  size_t owed_ = 0;  ///< Witnesses that are still to be asked in this beat.
  bool asks_all_ = false;
  Clock::time_point last_beat_;
  Clock::time_point last_command_;
  std::optional<Clock::time_point> silent_since_;
};

}  // namespace thermal
