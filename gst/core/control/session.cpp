// SPDX-License-Identifier: LGPL-2.1-or-later
#include "control/session.hpp"

#include <algorithm>
#include <utility>

#include "base/text.hpp"
#include "control/catalogue.hpp"
#include "control/identity.hpp"

namespace thermal {
namespace {

constexpr Milliseconds kReopenPause(250);
constexpr Milliseconds kPollPause(500);

}  // namespace

Session::Connection::Connection(Session& session, int baud_rate)
    : transport(session.config_.open({baud_rate, session.config_.timing, session.stop_,
                                      [&session](const Packet& packet) {
                                        if (const auto alarm = as_alarm(packet))
                                          session.listener_.alarm(*alarm);
                                      }})),
      client(session.target(), *transport) {}

Session::Session(Config config, const std::vector<Command>& first_commands, Listener& listener)
    : config_(std::move(config)),
      listener_(listener),
      baud_rate_(config_.baud_rate),
      heartbeat_(config_.target, config_.heartbeat) {
  for (const Command& command : first_commands) submit(command);
  first_tickets_ = queue_.last_ticket();
  queue_settings();
  connection_ = std::make_unique<Connection>(*this, baud_rate_);
  // The worker may ask is_on_worker() at once, and waits at this lock until worker_ is set.
  const std::scoped_lock lock(mutex_);
  worker_ = std::thread(&Session::run, this);
}

Session::~Session() {
  request_stop();
  worker_.join();
}

void Session::request_stop() {
  {
    const std::scoped_lock lock(mutex_);
    stopping_ = true;
  }
  stop_.raise();
  wake_.raise();
}

void Session::submit(const Command& command) {
  check(target(), command);
  const std::scoped_lock lock(mutex_);
  queue_.push(command);
  if (command.role == Role::Setting) remember(wanted_, command);
  if (command.name == "factory-reset") wanted_.clear();
  wake_.raise();
}

void Session::restore_settings() {
  const std::scoped_lock lock(mutex_);
  if (wanted_.empty()) return;
  restore_asked_ = true;
  in_force_from_ = Clock::time_point::max();
  wake_.raise();
}

Clock::time_point Session::in_force_from() const {
  const std::scoped_lock lock(mutex_);
  return in_force_from_;
}

void Session::forget(const std::string& setting) {
  const std::scoped_lock lock(mutex_);
  std::erase_if(wanted_, [&](const Command& command) { return command.name == setting; });
}

std::vector<std::string> Session::finish(const std::function<bool()>& cancelled) {
  std::unique_lock lock(mutex_);
  finishing_ = true;
  const uint64_t last = queue_.last_ticket();
  const auto is_through = [&] { return (in_flight_ ? in_flight_->ticket : queue_.first_ticket()) > last; };
  // Writes and reads with all their retries, and a slow reply or a lagging value.
  const Timing& timing = config_.timing;
  const auto per_command = 8 * (timing.timeout + timing.interval) + 3 * kSlowReply;
  auto deadline = Clock::now() + timing.startup + per_command;
  for (size_t left = queue_.size(); !is_through() && !stopping_ && !cancelled() && Clock::now() < deadline;) {
    progress_.wait_for(lock, Milliseconds(20));
    if (queue_.size() < left) {
      left = queue_.size();
      deadline = std::max(deadline, Clock::now() + per_command);
    }
  }
  finishing_ = false;
  if (cancelled()) return {};

  std::vector<std::string> problems;
  for (const auto& [name, problem] : std::exchange(failures_, {})) problems.push_back(problem);
  if (!is_through()) {
    problems.emplace_back("Commands are still waiting for the module. Check its cable.");
  }
  return problems;
}

std::optional<std::string> Session::value(const std::string& name) const {
  const std::scoped_lock lock(mutex_);
  const auto found = values_.find(name);
  return found != values_.end() ? std::optional(found->second) : std::nullopt;
}

bool Session::connected() const {
  const std::scoped_lock lock(mutex_);
  return connected_;
}

void Session::run() {
  try {
    for (;;) {
      try {
        step();
      } catch (const Error& error) {
        lose_port(error);
      }
    }
  } catch (const Interrupted&) {
    try {
      if (connection_) connection_->client.stop_motors();
    } catch (const Error& error) {
      listener_.warning(error);
    }
  } catch (const std::exception& error) {
    listener_.failed(error);
    request_stop();
  }
}

void Session::step() {
  if (!connection_) return reopen();
  wake_.clear();
  note_progress();
  std::unique_lock lock(mutex_);
  if (stopping_) throw Interrupted();
  if (pinged_ && std::exchange(restore_asked_, false)) {
    lock.unlock();
    return restore();
  }
  const bool has_commands = queue_.size() > 0;
  const bool needs_no_ping = has_commands && is_for_the_bootloader(*queue_.next());
  lock.unlock();
  if (!needs_no_ping && (!pinged_ || (!identified_ && connected()))) return ping();
  if (!has_commands) return work_while_idle();

  // Only after the gap is a command taken, so that it has the newest value.
  connection_->transport->await_gap();
  lock.lock();
  in_flight_ = queue_.pop();
  const CommandQueue::Entry entry = *in_flight_;
  lock.unlock();
  work_on(entry);
}

void Session::restore() {
  must_restore_ = true;
  const bool answers = connection_->client.await_start();
  if (!answers && connected())
    listener_.warning(Error(Error::Kind::Io, connection_->client.silence("a request after the lost signal")));
  set_connected(answers);
}

/// With the mutex held.
void Session::queue_settings() {
  for (const Command& command : wanted_) {
    if (!queue_.has_setting(command.name)) queue_.push(command);
  }
  restore_tickets_ = queue_.last_ticket();
  if (!wanted_.empty()) in_force_from_ = Clock::time_point::max();
}

void Session::note_progress() {
  // A core that measures 9 times a second may send two more pictures before it shows a change.
  constexpr Milliseconds kVideoDelay(250);
  std::unique_lock lock(mutex_);
  if (in_force_from_ != Clock::time_point::max() || restore_asked_ ||
      queue_.first_ticket() <= restore_tickets_)
    return;
  in_force_from_ = time().now() + kVideoDelay;
  lock.unlock();
  listener_.progressed();
}

void Session::ping() {
  Client& client = connection_->client;
  if (!std::exchange(pinged_, true)) {
    set_connected(client.await_start());
    if (!connected()) listener_.warning(Error(Error::Kind::Io, client.silence("the first request")));
    return;
  }
  identified_ = true;
  if (const auto warning = model_mismatch(target(), client))
    listener_.warning(Error(Error::Kind::Settings, *warning));
}

void Session::work_on(const CommandQueue::Entry& entry) {
  const Command& command = entry.command;
  if (const auto refusal = reason_not_to_save(entry)) return conclude(entry, *refusal);
  if (const auto warning = warning_about(target(), command))
    listener_.warning(Error(Error::Kind::Settings, *warning));
  listener_.starting(command, connected());
  if (const CommandSpec* spec = target().dialect->find(command.name);
      spec != nullptr && spec->takes > Milliseconds() && connected() &&
      connection_->client.ask(*spec).value != command.value) {
    listener_.pausing(spec->takes + config_.timing.interval + config_.timing.timeout);
  }
  const Outcome outcome = connection_->client.execute(command, [&] {
    const std::scoped_lock lock(mutex_);
    return queue_.replaces(command.name);
  });
  follow(command, outcome);
  conclude(entry, outcome);
  set_connected(outcome.status != Status::Timeout || (connected() && connection_->client.ping()));
}

std::optional<Outcome> Session::reason_not_to_save(const CommandQueue::Entry& entry) const {
  std::vector<std::string> names;
  for (const auto& [name, last_ticket] : unapplied_) {
    if (entry.command.name == "save-settings" && entry.ticket <= last_ticket) names.push_back(name);
  }
  if (names.empty()) return std::nullopt;
  return Outcome{Status::Refused, "",
                 cat("Nothing was saved, since the module has not taken ", join(names),
                     ". Mend that, or save again to keep the settings as they are.")};
}

/// Updates what we know about the module from a command's outcome.
void Session::follow(const Command& command, const Outcome& outcome) {
  baud_rate_ = connection_->transport->baud_rate();
  heartbeat_.note_command(command, outcome, time().now());
  if (command.role == Role::Setting) {
    if (!outcome.value.empty()) set_value(command.name, outcome.value);
    unapplied_.erase(command.name);
    const std::scoped_lock lock(mutex_);
    if (!outcome.succeeded()) unapplied_[command.name] = queue_.last_ticket();
  }
  if (!outcome.succeeded()) return;
  for (const CommandSpec& spec : target().dialect->commands) {
    if (spec.role != Role::Setting) continue;
    if (command.name == "factory-reset") set_value(spec.name, std::nullopt);
    if (is_about_the_cursor(command.name) && is_about_the_cursor(spec.name) && spec.read != nullptr) {
      std::erase(unread_, &spec);
      unread_.push_front(&spec);
    }
  }
  if (command.name == "factory-reset") plan_reads();
}

void Session::conclude(const CommandQueue::Entry& entry, const Outcome& outcome) {
  listener_.finished(entry.command, outcome);
  const std::scoped_lock lock(mutex_);
  if (outcome.succeeded()) {
    if (entry.command.role == Role::Setting) failures_.erase(entry.command.name);
  } else if (finishing_ || entry.ticket <= first_tickets_) {
    failures_[entry.command.name] = outcome.problem;
  }
  in_flight_.reset();
  progress_.notify_all();
}

void Session::work_while_idle() {
  const CommandSpec* alarms = value("grey-detection") == "on" ? target().dialect->find("alarms") : nullptr;
  if (alarms == nullptr) set_alarm_active(false);
  const auto now = time().now();
  const auto far_off = now + std::chrono::hours(1);
  const auto poll_due = !connected() || alarms != nullptr ? next_poll_ : far_off;
  const auto beat_due = connected() ? heartbeat_.due() : far_off;
  const auto read_due = connected() && !unread_.empty() ? now : far_off;
  if (const auto due = std::min({poll_due, beat_due, read_due}); due > now) {
    connection_->transport->listen(due, wake_);
    return;
  }
  if (!is_still_idle()) return;

  if (poll_due <= now) {
    if (alarms != nullptr && connected()) {
      poll_alarms(*alarms);
    } else {
      ping_again();
    }
    next_poll_ = time().now() + kPollPause;
  } else if (beat_due <= now) {
    const CommandSpec& question = heartbeat_.next_question(now);
    const Outcome found = ask(question);
    if (question.role == Role::Setting && found.succeeded() && !heartbeat_.is_unconfirmed(question))
      set_value(question.name, found.value);
  } else {
    const CommandSpec& spec = *unread_.front();
    unread_.pop_front();
    if (const Outcome found = connection_->client.read(spec, 1); found.succeeded()) {
      set_value(spec.name, found.value);
    }
  }
}

bool Session::is_still_idle() {
  connection_->transport->await_gap();
  const std::scoped_lock lock(mutex_);
  heartbeat_.watch_only(wanted_);
  return queue_.size() == 0;
}

/// Reads one value, and lets the heartbeat judge from it whether the module has restarted.
Outcome Session::ask(const CommandSpec& spec) {
  using enum Heartbeat::Finding;
  const auto asked_at = time().now();
  Outcome outcome = connection_->client.ask(spec);
  const Heartbeat::Finding finding = heartbeat_.take(spec, outcome, asked_at);
  if (finding == Nothing) return outcome;
  if (finding != Unsteady) set_connected(false);
  const std::string sign = cat(spec.name, " has become ", outcome.value);
  listener_.warning(
      Error(Error::Kind::Io,
            finding == Unsteady
                ? cat("The module does not keep a setting: ", sign,
                      " again. Check whether another of its settings overrides this one.")
                : cat(finding == Silent ? "The module has stopped answering"
                                        : cat("The module seems to have restarted: ", sign),
                      ". Check its power and wiring. Its settings are applied again once it answers.")));
  return outcome;
}

void Session::poll_alarms(const CommandSpec& spec) {
  const Outcome list = ask(spec);
  const auto sources = list.succeeded() ? read_heat_sources(*from_hex(list.value)) : std::nullopt;
  if (!sources) return;
  for (const HeatSource& source : *sources) listener_.alarm({"grey-scale", true, source});
  set_alarm_active(!sources->empty());
}

void Session::set_alarm_active(bool active) {
  if (alarm_active_ && !active) listener_.alarm({"grey-scale", false});
  alarm_active_ = active;
}

/// A module that was switched off has forgotten a change of rate, unless it was saved.
void Session::ping_again() {
  if (connection_->client.ping()) return set_connected(true);
  if (baud_rate_ == config_.baud_rate) return;
  connection_->transport->set_baud_rate(config_.baud_rate);
  if (connection_->client.ping()) {
    baud_rate_ = config_.baud_rate;
    return set_connected(true);
  }
  connection_->transport->set_baud_rate(baud_rate_);
}

void Session::lose_port(const Error& error) {
  const Client::Motors moving = connection_ ? connection_->client.moving_motors() : Client::Motors();
  connection_.reset();
  set_connected(false);
  listener_.warning(error);
  std::unique_lock lock(mutex_);
  const auto broken_off = in_flight_;
  // These motors may still be running, so they are stopped as soon as the port is back.
  for (const CommandSpec* motor : moving) {
    if (queue_.size() < CommandQueue::kCapacity) queue_.push({motor->name, Role::Action, "stop"});
  }
  lock.unlock();
  if (broken_off) conclude(*broken_off, {Status::Timeout, "", error.what()});
}

void Session::reopen() {
  if (time().wait(stop_, -1, time().now() + kReopenPause) == Interrupt::Wait::Interrupted)
    throw Interrupted();
  // An action that ran whenever the port came back would take the user by surprise.
  std::unique_lock lock(mutex_);
  const auto actions = queue_.remove_actions();
  if (!actions.empty()) in_flight_ = actions.front();
  lock.unlock();
  for (const auto& entry : actions) {
    conclude(entry, {Status::Timeout, "",
                     cat(entry.command.name,
                         " was not sent, since the port is gone. Repeat it once the port is back.")});
  }
  try {
    connection_ = std::make_unique<Connection>(*this, baud_rate_);
    pinged_ = identified_ = false;
  } catch (const Error&) {
    return;  // Its loss has been reported.
  }
}

void Session::plan_reads() {
  unread_.clear();
  for (const Role role : {Role::Reading, Role::Setting}) {
    for (const CommandSpec& spec : target().dialect->commands) {
      if (spec.role == role && spec.read != nullptr && std::string_view(spec.name) != "alarms") {
        unread_.push_back(&spec);
      }
    }
  }
}

void Session::set_connected(bool connected) {
  must_restore_ = must_restore_ || !connected;
  const bool restores = connected && std::exchange(must_restore_, false);
  std::unique_lock lock(mutex_);
  const bool changes = std::exchange(connected_, connected) != connected;
  if (restores) queue_settings();
  lock.unlock();
  if (restores) listener_.progressed();
  if (connected && (changes || restores)) {
    plan_reads();
    heartbeat_.begin(time().now());
  }
  if (changes) listener_.changed("connected");
}

void Session::set_value(const std::string& name, const std::optional<std::string>& value) {
  const CommandSpec& spec = *target().dialect->find(name);
  const auto known = this->value(name);
  // The module's own name for a palette does not replace the one that the user chose it by.
  const bool same_choice = known && value && spec.type == WireType::Choice &&
                           target().decode(spec, target().encode(spec, *known)) == value;
  if (known == value || same_choice) return;
  {
    const std::scoped_lock lock(mutex_);
    values_.erase(name);
    if (value) values_[name] = *value;
  }
  listener_.changed(name);
}

}  // namespace thermal
