// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <deque>
#include <optional>

#include "control/client.hpp"

namespace thermal {

/// Commands waiting to be sent to the module. It is not thread-safe: the owner must lock.
class CommandQueue {
 public:
  static constexpr size_t kCapacity = 256;

  struct Entry {
    Command command;
    uint64_t ticket;  ///< A serial number, which increases along the queue.
  };

  /// A setting replaces its queued value, unless an action is queued after that value. Throws if full.
  void push(const Command& command);
  std::optional<Entry> pop();
  /// Removes and returns the queued actions. Commands that stop a motor stay in the queue.
  std::vector<Entry> remove_actions();

  /// Null if it is empty.
  [[nodiscard]] const Command* next() const { return entries_.empty() ? nullptr : &entries_.front().command; }
  [[nodiscard]] bool has_setting(const std::string& name) const;
  /// Whether a new value for this setting is queued ahead of every action.
  [[nodiscard]] bool replaces(const std::string& name) const;
  [[nodiscard]] size_t size() const { return entries_.size(); }
  [[nodiscard]] uint64_t last_ticket() const { return last_ticket_; }
  /// The ticket of the oldest entry, or last_ticket() + 1 if the queue is empty.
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
