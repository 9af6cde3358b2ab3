// SPDX-License-Identifier: LGPL-2.1-or-later
#include "control/command_queue.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"

namespace thermal {
namespace {

bool is_action(const CommandQueue::Entry& entry) {
  return entry.command.role == Role::Action;
}

auto is_named(const std::string& name) {
  return [&name](const CommandQueue::Entry& entry) { return entry.command.name == name; };
}

}  // namespace

void CommandQueue::push(const Command& command) {
  const auto last_action = std::find_if(entries_.rbegin(), entries_.rend(), is_action);
  if (const auto waiting = std::find_if(entries_.rbegin(), last_action, is_named(command.name));
      waiting != last_action) {
    waiting->command = command;
    return;
  }
  // There are few settings, so only actions can fill the queue. A motor must be stoppable even then.
  if (command.role == Role::Action &&
      entries_.size() >= kCapacity + (command.value == "stop" ? kCapacity : 0)) {
    throw Error(Error::Kind::Busy, cat(kCapacity, " commands are waiting, so ", command.name,
                                       " was dropped. Wait for each thermal-control message."));
  }
  entries_.push_back({command, ++last_ticket_});
}

std::optional<CommandQueue::Entry> CommandQueue::pop() {
  if (entries_.empty()) return std::nullopt;
  Entry entry = std::move(entries_.front());
  entries_.pop_front();
  return entry;
}

std::vector<CommandQueue::Entry> CommandQueue::remove_actions() {
  std::vector<Entry> actions;
  const auto is_removable = [](const Entry& entry) {
    return is_action(entry) && entry.command.value != "stop";
  };
  std::ranges::copy_if(entries_, std::back_inserter(actions), is_removable);
  std::erase_if(entries_, is_removable);
  return actions;
}

bool CommandQueue::has_setting(const std::string& name) const {
  return std::ranges::any_of(entries_, is_named(name));
}

bool CommandQueue::replaces(const std::string& name) const {
  return std::any_of(entries_.begin(), std::ranges::find_if(entries_, is_action), is_named(name));
}

void remember(std::vector<Command>& settings, const Command& command) {
  const auto known = std::ranges::find(settings, command.name, &Command::name);
  (known != settings.end() ? *known : settings.emplace_back()) = command;
}

}  // namespace thermal
