// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <random>
#include <thread>
#include <tuple>

#include "control/transports/port.hpp"
#include "sim/responder.hpp"

namespace thermal::sim {

/// A simulated module's serial side, served on a descriptor by a thread of its own.
class Uart {
 public:
  struct Setup {
    Target target;
    std::shared_ptr<Module> module = std::make_shared<Module>();
    Faults faults = {};
    /// Called by that thread with each request, and the last firmware image that arrived whole.
    std::function<void(const Packet& request, const Bytes& firmware)> observer = {};
    /// The rate that it starts at. With 0 that is the model's, and on a pty it understands any.
    int baud_rate = 0;
  };

  Uart(Descriptor line, Setup setup);
  ~Uart();

  /// From now on, it understands the host only while both are at the same rate.
  void set_host_baud_rate(int rate) { host_baud_rate_ = rate; }

 private:
  void run();
  /// Forgets what a power cut takes away.
  bool has_power();
  [[nodiscard]] bool understands_host() const;
  void serve(const Packet& request);
  void transmit(const Packet& request, Bytes reply);
  void send(ByteView bytes) const;
  void send_noise();
  void pause(Milliseconds time) const { std::ignore = stop_.sleep_until(Clock::now() + time); }

  Descriptor line_;
  Setup setup_;
  Responder responder_;
  Interrupt stop_;
  std::atomic<int> host_baud_rate_ = 0;
  Clock::time_point switched_on_ = setup_.module->power_on();
  Clock::time_point last_request_;
  bool frozen_ = false;
  int replies_ = 0;
  Bytes held_back_;
  std::minstd_rand random_;
  std::thread thread_;
};

/// A port with a simulated module at its other end.
std::unique_ptr<Port> open_port(Uart::Setup setup, int baud_rate);

/// A simulated module on a pty, for any program to open.
class Terminal {
 public:
  explicit Terminal(Uart::Setup setup);

  [[nodiscard]] const std::string& path() const { return path_; }

 private:
  std::string path_;
  Descriptor kept_open_;  ///< Or the pty would hang up between two programs.
  std::optional<Uart> uart_;
};

}  // namespace thermal::sim
