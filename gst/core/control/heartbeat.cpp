// SPDX-License-Identifier: LGPL-2.1-or-later
#include "control/heartbeat.hpp"

#include <algorithm>

#include "control/catalogue.hpp"

namespace thermal {

void Heartbeat::note_order(const Order& order, const Outcome& outcome, Clock::time_point now) {
  if (outcome.status != Status::Timeout) hear();
  last_order_ = now;
  if (changes_any_setting(order.name)) {
    for (Witness& witness : witnesses_) witness.value.reset();
    owed_ = witnesses_.size();
  }
  if (order.role != Role::Setting) return;
  const Command& setting = target_.command(order.name, Role::Setting);
  std::erase_if(witnesses_, [&](const Witness& witness) { return witness.setting == &setting; });
  if (outcome.status == Status::Confirmed && !is_about_the_cursor(order.name)) {
    witnesses_.push_back({&setting, target_.decode(setting, target_.encode(setting, order.value))});
  }
}

void Heartbeat::watch_only(const std::vector<Order>& wanted) {
  std::erase_if(witnesses_, [&](const Witness& witness) {
    return std::ranges::find(wanted, witness.setting->name, &Order::name) == wanted.end();
  });
}

void Heartbeat::begin(Clock::time_point now) {
  last_beat_ = last_order_ = now;
  silent_since_.reset();
  owed_ = 0;
}

Clock::time_point Heartbeat::due() const {
  if (period_ == Milliseconds()) return Clock::time_point::max();
  if (silent_since_ || (owed_ > 0 && !witnesses_.empty())) return last_beat_;
  // Orders show that the module is there, but not that it has kept the other settings.
  return std::min(std::max(last_beat_, last_order_) + period_, last_beat_ + 2 * period_);
}

const Command& Heartbeat::next_question(Clock::time_point now) {
  const Command& greeting = *target_.dialect->find(target_.dialect->greeting);
  if (silent_since_) return greeting;
  if (owed_ == 0 || witnesses_.empty()) {
    // All but one may equal the module's defaults, so each has its turn within three beats.
    owed_ = (witnesses_.size() + 2) / 3;
    asks_all_ = false;
    last_beat_ = now;
  }
  if (witnesses_.empty()) return greeting;
  --owed_;
  const auto doubted = std::ranges::find(witnesses_, true, &Witness::doubted);
  return *(doubted != witnesses_.end() ? *doubted : witnesses_[turn_++ % witnesses_.size()]).setting;
}

Heartbeat::Finding Heartbeat::take(const Command& asked, const Outcome& outcome, Clock::time_point asked_at) {
  if (outcome.status == Status::Timeout) {
    if (!silent_since_) silent_since_ = asked_at;
    return asked_at - *silent_since_ >= kSlowReply ? Finding::Silent : Finding::Nothing;
  }
  hear();
  if (outcome.value == kStateWhileStarting) return Finding::Restarted;
  const auto witness = std::ranges::find(witnesses_, &asked, &Witness::setting);
  if (witness == witnesses_.end() || !outcome.succeeded()) return Finding::Nothing;
  const Finding finding = compare(*witness, outcome.value);
  if (finding != Finding::Nothing) witnesses_.erase(witness);
  return finding;
}

bool Heartbeat::doubts(const Command& setting) const {
  const auto witness = std::ranges::find(witnesses_, &setting, &Witness::setting);
  return witness != witnesses_.end() && witness->doubted;
}

/// A short silence may have been a restart as well as a correction.
void Heartbeat::hear() {
  if (silent_since_ && !asks_all_) {
    owed_ = witnesses_.size();
    asks_all_ = true;
  }
  silent_since_.reset();
}

Heartbeat::Finding Heartbeat::compare(Witness& witness, const std::string& value) {
  if (!witness.value || witness.value == value) {
    witness = {witness.setting, value};
    changed_.erase(witness.setting);
    return Finding::Nothing;
  }
  // One other value can be a stray reply.
  if (!witness.doubted) {
    witness.doubted = true;
    ++owed_;
    return Finding::Nothing;
  }
  changed_.insert(witness.setting);
  return changed_.count(witness.setting) < 3 ? Finding::Restarted : Finding::Unsteady;
}

}  // namespace thermal
