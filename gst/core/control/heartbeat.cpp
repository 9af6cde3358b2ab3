// SPDX-License-Identifier: LGPL-2.1-or-later
#include "control/heartbeat.hpp"

#include <algorithm>

#include "control/catalogue.hpp"

namespace thermal {

void Heartbeat::note_command(const Command& command, const Outcome& outcome, Clock::time_point now) {
  if (outcome.status != Status::Timeout) note_reply();
  last_command_ = now;
  if (changes_any_setting(command.name)) {
    for (WatchedSetting& watched : watched_) watched.value.reset();
    reads_due_ = watched_.size();
  }
  if (command.role != Role::Setting) return;
  const CommandSpec& setting = target_.spec(command.name, Role::Setting);
  std::erase_if(watched_, [&](const WatchedSetting& watched) { return watched.setting == &setting; });
  if (outcome.status == Status::Confirmed && setting.is_watched && !is_about_the_cursor(command.name)) {
    watched_.push_back({&setting, target_.decode(setting, target_.encode(setting, command.value))});
  }
}

void Heartbeat::watch_only(const std::vector<Command>& wanted) {
  std::erase_if(watched_, [&](const WatchedSetting& watched) {
    return std::ranges::find(wanted, watched.setting->name, &Command::name) == wanted.end();
  });
}

void Heartbeat::begin(Clock::time_point now) {
  last_beat_ = last_command_ = now;
  silent_since_.reset();
  reads_due_ = 0;
}

Clock::time_point Heartbeat::due() const {
  if (period_ == Milliseconds()) return Clock::time_point::max();
  if (silent_since_ || (reads_due_ > 0 && !watched_.empty())) return last_beat_;
  // Commands delay the poll by one period at most: their replies do not show that settings were kept.
  return std::min(std::max(last_beat_, last_command_) + period_, last_beat_ + 2 * period_);
}

const CommandSpec& Heartbeat::next_question(Clock::time_point now) {
  const CommandSpec& ping_command = *target_.dialect->find(target_.dialect->ping_command);
  if (silent_since_) return ping_command;
  if (reads_due_ == 0 || watched_.empty()) {
    // Read every setting within three periods: only one that differs from its default reveals a restart.
    reads_due_ = (watched_.size() + 2) / 3;
    reads_all_ = false;
    last_beat_ = now;
  }
  if (watched_.empty()) return ping_command;
  --reads_due_;
  const auto changed_once = std::ranges::find(watched_, true, &WatchedSetting::changed_once);
  return *(changed_once != watched_.end() ? *changed_once : watched_[turn_++ % watched_.size()]).setting;
}

Heartbeat::Finding Heartbeat::take(const CommandSpec& asked, const Outcome& outcome,
                                   Clock::time_point asked_at) {
  if (outcome.status == Status::Timeout) {
    if (!silent_since_) silent_since_ = asked_at;
    return asked_at - *silent_since_ >= kSlowReply ? Finding::Silent : Finding::Nothing;
  }
  note_reply();
  if (outcome.value == kStateWhileStarting) return Finding::Restarted;
  const auto watched = std::ranges::find(watched_, &asked, &WatchedSetting::setting);
  if (watched == watched_.end() || !outcome.succeeded()) return Finding::Nothing;
  const Finding finding = compare(*watched, outcome.value);
  if (finding != Finding::Nothing) watched_.erase(watched);
  return finding;
}

bool Heartbeat::is_unconfirmed(const CommandSpec& setting) const {
  const auto watched = std::ranges::find(watched_, &setting, &WatchedSetting::setting);
  return watched != watched_.end() && watched->changed_once;
}

/// Called on any reply. A short silence can be an FFC or a restart, so check all settings after it.
void Heartbeat::note_reply() {
  if (silent_since_ && !reads_all_) {
    reads_due_ = watched_.size();
    reads_all_ = true;
  }
  silent_since_.reset();
}

Heartbeat::Finding Heartbeat::compare(WatchedSetting& watched, const std::string& value) {
  if (!watched.value || watched.value == value) {
    watched = {watched.setting, value};
    changed_.erase(watched.setting);
    return Finding::Nothing;
  }
  // One unexpected value can be a stray reply, so read the setting again before reporting it.
  if (!watched.changed_once) {
    watched.changed_once = true;
    ++reads_due_;
    return Finding::Nothing;
  }
  changed_.insert(watched.setting);
  return changed_.count(watched.setting) < 3 ? Finding::Restarted : Finding::Unsteady;
}

}  // namespace thermal
