// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <condition_variable>
#include <mutex>

#include "control/session.hpp"
#include "control/transports/serial.hpp"
#include "sim/responder.hpp"
#include "support/module_on_pty.hpp"

namespace thermal::test {

/// A simulated module and the clock of the Session that talks to it. Time passes only in run_for().
class ModuleInFakeTime : public TimeSource {
 public:
  explicit ModuleInFakeTime(const char* model, const sim::Faults& faults = {})
      : target_(target_named(model)), responder_(target_, module_, faults) {}

  Session::Config config(Milliseconds heartbeat) {
    return {target_,
            target_.dialect->baud_rate,
            {.time = this},
            heartbeat,
            [this](const CommandTransport::Setup& setup) {
              return std::make_unique<SerialTransport>(std::make_unique<Line>(*this), target_.dialect->codec,
                                                       setup);
            }};
  }

  /// Returns when the session's worker has done all that falls into that time.
  void run_for(Milliseconds time) {
    std::unique_lock lock(mutex_);
    limit_ += time;
    parked_ = false;
    ASSERT_TRUE(changed_.wait_for(lock, std::chrono::seconds(60), [&] { return parked_; }));
  }

  /// The module forgets its settings, and hears nothing for so long.
  void cut_power(Milliseconds time) {
    const std::scoped_lock lock(mutex_);
    module_->cut_power({});
    power_on_ = now_ + time;
  }

  /// The module says that it is still starting, or says nothing, for so long.
  void boot(Milliseconds time) {
    const std::scoped_lock lock(mutex_);
    ready_ = now_ + time;
  }

  /// The module holds its replies back for so long, as during an FFC.
  void stall(Milliseconds time) {
    const std::scoped_lock lock(mutex_);
    busy_until_ = now_ + time;
  }

  std::string value(const char* name) const { return module_->get(name).value_or("(not set)"); }

  /// The times of the requests that start so, in hex.
  std::vector<Clock::time_point> requests(const std::string& start = "") {
    const std::scoped_lock lock(mutex_);
    std::vector<Clock::time_point> times;
    for (const auto& [time, hex] : requests_) {
      if (hex.starts_with(start)) times.push_back(time);
    }
    return times;
  }

  Clock::time_point now() override {
    const std::scoped_lock lock(mutex_);
    return now_;
  }

  Interrupt::Wait wait(const Interrupt& interrupt, int fd, Clock::time_point deadline) override {
    for (std::unique_lock lock(mutex_); !interrupt.is_raised();) {
      const auto reply_due = fd >= 0 && !replies_.empty() ? busy_until_ : Clock::time_point::max();
      if (reply_due <= now_) return Interrupt::Wait::Ready;
      if (deadline <= now_) return Interrupt::Wait::Timeout;
      if (now_ < limit_) {
        now_ = std::min({reply_due, deadline, limit_});
        continue;
      }
      parked_ = true;
      changed_.notify_all();
      changed_.wait_for(lock, Milliseconds(1));
    }
    return Interrupt::Wait::Interrupted;
  }

 private:
  struct Line : Port {
    explicit Line(ModuleInFakeTime& to) : module(to) {}
    int descriptor() const override { return 0; }
    size_t read(std::span<uint8_t> to) override { return module.read(to); }
    size_t write(ByteView bytes) override { return module.write(bytes); }
    void set_baud_rate(int /*rate*/) override {}

    ModuleInFakeTime& module;
  };

  size_t read(std::span<uint8_t> to) {
    const std::scoped_lock lock(mutex_);
    const size_t count = std::min(to.size(), replies_.size());
    std::copy_n(replies_.begin(), count, to.begin());
    drop_front(replies_, count);
    return count;
  }

  size_t write(ByteView bytes) {
    const std::scoped_lock lock(mutex_);
    if (now_ >= power_on_) reader_.feed(bytes);
    while (const auto request = reader_.next()) {
      requests_.emplace_back(now_, to_hex(request->bytes));
      if (const auto reply = responder_.answer(*request, now_ < ready_)) append(replies_, *reply);
    }
    return bytes.size();
  }

  Target target_;
  std::shared_ptr<sim::Module> module_ = std::make_shared<sim::Module>();
  sim::Responder responder_;
  PacketReader reader_{target_.dialect->codec, Sender::Host};
  std::mutex mutex_;
  std::condition_variable changed_;
  Clock::time_point now_{std::chrono::hours(1)};
  Clock::time_point limit_ = now_;
  Clock::time_point power_on_;
  Clock::time_point ready_;
  Clock::time_point busy_until_;
  bool parked_ = false;
  Bytes replies_;
  std::vector<std::pair<Clock::time_point, std::string>> requests_;
};

}  // namespace thermal::test
