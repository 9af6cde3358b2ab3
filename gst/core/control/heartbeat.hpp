// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <set>

#include "control/client.hpp"

namespace thermal {

/// Decides when to poll an idle module and what to read, and detects from the replies that it lost power.
class Heartbeat {
 public:
  enum class Finding {
    Nothing,
    Silent,     ///< No reply for longer than an FFC or a palette switch can take.
    Restarted,  ///< The module reports that it is starting, or a setting has changed by itself.
    Unsteady,   ///< The same setting keeps changing. It is no longer watched.
  };

  /// A period of 0 turns polling off.
  Heartbeat(const Target& target, Milliseconds period) : target_(target), period_(period) {}

  /// A setting that the module has confirmed is watched from then on.
  void note_command(const Command& command, const Outcome& outcome, Clock::time_point now);
  void watch_only(const std::vector<Command>& wanted);
  /// The module has just been pinged.
  void begin(Clock::time_point now);

  [[nodiscard]] Clock::time_point due() const;
  /// The value to read when due() is reached.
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

  void note_reply();
  Finding compare(WatchedSetting& watched, const std::string& value);

  Target target_;
  Milliseconds period_;
  std::vector<WatchedSetting> watched_;
  /// Holds a setting once for each unexpected change. A read of the expected value clears its entries.
  std::multiset<const CommandSpec*> changed_;
  size_t turn_ = 0;
  size_t reads_due_ = 0;  ///< Watched settings still to be read in this period.
  bool reads_all_ = false;
  Clock::time_point last_beat_;
  Clock::time_point last_command_;
  std::optional<Clock::time_point> silent_since_;
};

}  // namespace thermal
