// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <functional>

#include "base/descriptor.hpp"
#include "base/log.hpp"
#include "control/codecs/codec.hpp"

namespace thermal {

struct Timing {
  Milliseconds interval{100};  ///< The least gap between two commands.
  Milliseconds timeout{500};
  Milliseconds startup{10000};
  TimeSource* time = &TimeSource::system();
};

/// Thrown out of a wait that an Interrupt has ended.
struct Interrupted : std::exception {
  [[nodiscard]] const char* what() const noexcept override { return "Interrupted."; }
};

/// Exchanges a request for its reply: one at a time, and with a gap between them. It throws an Error if the
/// port or the camera is gone.
class CommandTransport {
 public:
  struct Setup {
    int baud_rate;  ///< For a serial line.
    Timing timing;
    const Interrupt& stop;
    std::function<void(const Packet&)> unasked = {};  ///< Gets the packets that answer nothing.
  };

  explicit CommandTransport(Setup setup) : setup_(std::move(setup)) {}
  virtual ~CommandTransport() = default;

  /// Nothing if no reply comes within the timeout and `extra`.
  virtual std::optional<Reply> exchange(const Request& request, Milliseconds extra) = 0;
  /// For send-raw. On a serial line, the bytes and the reply's data are whole frames.
  virtual std::optional<Reply> exchange_raw(ByteView bytes) = 0;
  /// Takes what comes unasked, until the deadline. Returns false if `wake` was raised before that.
  virtual bool listen(Clock::time_point deadline, const Interrupt& wake) = 0;
  /// What to check if the module does not answer, as the end of a sentence that begins "Check ".
  [[nodiscard]] virtual std::string checklist(const std::string& model) const = 0;
  // Only a serial dialect has commands that lead to these two.
  /// Sends without waiting for a reply, and for at most `timeout` before. It works after an interrupt.
  virtual void send_last(const Request& /*request*/, Milliseconds /*timeout*/) {}
  virtual void set_baud_rate(int /*rate*/) {}

  /// Waits until the next request may go, or for `at_least` from the last reply. What arrives in the gap is
  /// late or doubled, and must not pass for the next reply.
  void await_gap(Milliseconds at_least = {}) {
    if (!listen(std::max(last_activity_ + std::max(timing().interval, at_least), now()), setup_.stop))
      throw Interrupted();
  }
  [[nodiscard]] Clock::time_point now() const { return timing().time->now(); }
  [[nodiscard]] int baud_rate() const { return setup_.baud_rate; }
  [[nodiscard]] const Timing& timing() const { return setup_.timing; }

 protected:
  Setup setup_;
  Clock::time_point last_activity_;
};

}  // namespace thermal
