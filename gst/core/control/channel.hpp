// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <functional>
#include <memory>

#include "control/framing.hpp"
#include "control/port.hpp"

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

/// Exchanges over a port: one request in flight, a gap between requests, and only a request's own reply.
class Channel {
 public:
  using Listener = std::function<void(const Packet&)>;

  /// `unasked` gets the packets that answer nothing.
  Channel(std::unique_ptr<Port> port, Framing framing, int baud_rate, const Timing& timing,
          const Interrupt& stop, Listener unasked = {});

  /// Nothing if no reply comes within the timeout and `extra`.
  std::optional<Reply> exchange(const Request& request, Milliseconds extra = {});
  /// Sends bytes as they are, and returns the next frame.
  std::optional<Packet> exchange_raw(ByteView bytes);
  /// Sends without waiting for a reply, and for at most `timeout` before. It works after an interrupt.
  void send_last(const Request& request, Milliseconds timeout);
  /// Reads what comes unasked, until the deadline or until `wake` is raised.
  void listen(Clock::time_point deadline, const Interrupt& wake);
  /// Waits until the next request may go, or for `at_least` from the last reply.
  void await_gap(Milliseconds at_least = {});

  void set_baud_rate(int rate);
  void set_framing(Framing framing) { reader_ = PacketReader(framing, PacketReader::Sender::Module); }
  [[nodiscard]] Clock::time_point now() const { return timing_.time->now(); }
  [[nodiscard]] int baud_rate() const { return baud_rate_; }
  [[nodiscard]] const Timing& timing() const { return timing_; }

 private:
  /// Returns when the reply is due at the latest.
  Clock::time_point send(ByteView bytes, Milliseconds extra);
  std::optional<Packet> receive(Clock::time_point deadline, const Interrupt& interrupt);

  std::unique_ptr<Port> port_;
  PacketReader reader_;
  int baud_rate_;
  Timing timing_;
  const Interrupt& stop_;
  Listener unasked_;
  Clock::time_point last_activity_;
};

}  // namespace thermal
