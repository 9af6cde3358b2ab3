// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <deque>
#include <optional>

#include "control/client.hpp"

namespace thermal {

/// Commands waiting for the line. It has no lock of its own.
class CommandQueue {
 public:
  static constexpr size_t kCapacity = 256;

  struct Entry {
    Command command;
    uint64_t ticket;  ///< Rises along the queue.
  };

  /// A setting replaces its own waiting value, unless an action in between needs that. Throws if full.
  void push(const Command& command);
  std::optional<Entry> pop();
  /// Takes the actions out, except for the stops of motors, and returns them.
  std::vector<Entry> remove_actions();

  /// Null if it is empty.
  [[nodiscard]] const Command* next() const { return entries_.empty() ? nullptr : &entries_.front().command; }
  [[nodiscard]] bool has_setting(const std::string& name) const;
  /// Whether the next command gives this setting a new value before any action.
  [[nodiscard]] bool replaces(const std::string& name) const;
  [[nodiscard]] size_t size() const { return entries_.size(); }
  [[nodiscard]] uint64_t last_ticket() const { return last_ticket_; }
  /// Of the oldest entry, or one past the last if there is none.
  [[nodiscard]] uint64_t first_ticket() const {
    return entries_.empty() ? last_ticket_ + 1 : entries_.front().ticket;
  }

 private:
  std::deque<Entry> entries_;
  uint64_t last_ticket_ = 0;
};

/// Puts a setting's new value in place of its old one, or at the end.
void remember(std::vector<Command>& settings, const Command& command);

}  // namespace thermal
