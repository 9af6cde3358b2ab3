// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <condition_variable>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <thread>

#include "base/error.hpp"
#include "control/alarms.hpp"
#include "control/command_queue.hpp"
#include "control/heartbeat.hpp"

namespace thermal {

/// Applies the user's settings to a module, and keeps them applied. One worker owns the port, and no method
/// waits for it but finish(). When the port or the module comes back after a loss, settings are applied
/// again, and actions are not.
class Session {
 public:
  /// Called by the worker, with no lock held.
  class Listener {
   public:
    virtual ~Listener() = default;
    virtual void starting(const Command& command, bool connected) = 0;
    /// The command that is starting keeps the camera from measuring for so long.
    virtual void pausing(Milliseconds /*time*/) {}
    virtual void finished(const Command& command, const Outcome& outcome) = 0;
    /// A setting, a reading, or "connected".
    virtual void changed(const std::string& name) = 0;
    /// in_force_from() has changed.
    virtual void progressed() {}
    virtual void alarm(const ModuleAlarm& alarm) = 0;
    virtual void warning(const Error& error) = 0;
    /// Something unforeseen has ended the worker.
    virtual void failed(const std::exception& error) = 0;
  };

  struct Config {
    Target target;
    int baud_rate;
    Timing timing;
    Milliseconds heartbeat;
    std::function<std::unique_ptr<CommandTransport>(const CommandTransport::Setup&)> open;
  };

  /// Throws if a command is bad or the port does not open, and has then sent nothing.
  Session(Config config, const std::vector<Command>& first_commands, Listener& listener);
  /// Takes under 200 ms, and stops any lens motor. It waits for the worker, so the listener must not call it.
  ~Session();
  /// Lets the worker end, and does not wait for that.
  void request_stop();
  [[nodiscard]] bool is_on_worker() const { return worker_.get_id() == std::this_thread::get_id(); }

  /// Throws if the command is bad.
  void submit(const Command& command);
  /// The module may have lost its power. Once it answers, all settings are sent again.
  void restore_settings();
  /// The setting is not applied again after a loss.
  void forget(const std::string& setting);
  /// Waits, for a bounded time, for the commands given so far. Says what went wrong with those that were
  /// still open or were given at the start. `cancelled` is polled.
  std::vector<std::string> finish(const std::function<bool()>& cancelled);

  /// The last value that the module reported or accepted.
  [[nodiscard]] std::optional<std::string> value(const std::string& name) const;
  [[nodiscard]] bool connected() const;
  /// From when the video shows the settings of the start, or of the last restore. It is the end of time while
  /// they are being sent.
  [[nodiscard]] Clock::time_point in_force_from() const;
  [[nodiscard]] const Target& target() const { return config_.target; }

 private:
  struct Connection {
    std::unique_ptr<CommandTransport> transport;
    Client client;
    Connection(Session& session, int baud_rate);
  };

  [[nodiscard]] TimeSource& time() const { return *config_.timing.time; }
  void run();
  void step();
  void restore();
  void queue_settings();
  void note_progress();
  void reopen();
  void lose_port(const Error& error);
  void ping();
  void work_on(const CommandQueue::Entry& entry);
  [[nodiscard]] std::optional<Outcome> reason_not_to_save(const CommandQueue::Entry& entry) const;
  void follow(const Command& command, const Outcome& outcome);
  void conclude(const CommandQueue::Entry& entry, const Outcome& outcome);
  void work_while_idle();
  /// Waits for the gap, and says whether no command has come meanwhile.
  bool is_still_idle();
  void poll_alarms(const CommandSpec& spec);
  Outcome ask(const CommandSpec& spec);
  void set_alarm_active(bool active);
  void ping_again();
  void plan_reads();
  void set_connected(bool connected);
  void set_value(const std::string& name, const std::optional<std::string>& value);

  const Config config_;
  Listener& listener_;
  Interrupt stop_;
  Interrupt wake_;

  // The worker's own.
  std::unique_ptr<Connection> connection_;
  int baud_rate_;
  bool pinged_ = false;
  bool identified_ = false;
  bool must_restore_ = false;
  bool alarm_active_ = false;
  std::deque<const CommandSpec*> unread_;
  Clock::time_point next_poll_;
  Heartbeat heartbeat_;
  /// Each setting that has failed, with the last ticket that was waiting behind it.
  std::map<std::string, uint64_t> unapplied_;

  /// Guards what follows. It is never held during I/O or a call of the listener.
  mutable std::mutex mutex_;
  std::condition_variable progress_;
  CommandQueue queue_;
  std::optional<CommandQueue::Entry> in_flight_;
  std::vector<Command> wanted_;
  std::map<std::string, std::string> values_;
  std::map<std::string, std::string> failures_;
  uint64_t first_tickets_ = 0;
  uint64_t restore_tickets_ = 0;  ///< The settings are in force once the commands up to this one are through.
  Clock::time_point in_force_from_;
  bool restore_asked_ = false;
  bool finishing_ = false;
  bool connected_ = false;
  bool stopping_ = false;

  std::thread worker_;
};

}  // namespace thermal
