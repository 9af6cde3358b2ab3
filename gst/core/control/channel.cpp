// SPDX-License-Identifier: LGPL-2.1-or-later
#include "control/channel.hpp"

#include <algorithm>

#include "control/alarms.hpp"

namespace thermal {

Channel::Channel(std::unique_ptr<Port> port, Framing framing, int baud_rate, const Timing& timing,
                 const Interrupt& stop, Listener unasked)
    : port_(std::move(port)),
      reader_(framing, PacketReader::Sender::Module),
      baud_rate_(baud_rate),
      timing_(timing),
      stop_(stop),
      unasked_(unasked ? std::move(unasked) : [](const Packet&) {}) {}

std::optional<Reply> Channel::exchange(const Request& request, Milliseconds extra) {
  // A refusal may be the second answer to the command before, so it gives way to a reply that follows it.
  constexpr Milliseconds kWaitAfterRefusal(100);
  auto deadline = send(frame_request(request.framing, request.body), extra);
  std::optional<Reply> reply;
  while (!reply || (request.is_write ? !reply->is_acknowledgement() : !reply->error.empty())) {
    const auto packet = receive(deadline, stop_);
    if (!packet) break;
    if (auto answer = as_reply(request, *packet)) {
      reply = std::move(answer);
      deadline = std::min(deadline, now() + kWaitAfterRefusal);
    } else {
      unasked_(*packet);
    }
  }
  last_activity_ = now();
  return reply;
}

std::optional<Packet> Channel::exchange_raw(ByteView bytes) {
  const auto deadline = send(bytes, {});
  auto packet = receive(deadline, stop_);
  for (; packet && as_alarm(*packet); packet = receive(deadline, stop_)) unasked_(*packet);
  last_activity_ = now();
  return packet;
}

void Channel::send_last(const Request& request, Milliseconds timeout) {
  timing_.time->wait(Interrupt(), -1, std::min(last_activity_ + timing_.interval, now() + timeout));
  port_->write(frame_request(request.framing, request.body));
  last_activity_ = now();
}

void Channel::listen(Clock::time_point deadline, const Interrupt& wake) {
  try {
    while (const auto packet = receive(deadline, wake)) unasked_(*packet);
  } catch (const Interrupted&) {
    return;
  }
}

/// What arrives in the gap is late or doubled, and must not pass for the next reply.
void Channel::await_gap(Milliseconds at_least) {
  const auto end = std::max(last_activity_ + std::max(timing_.interval, at_least), now());
  while (const auto packet = receive(end, stop_)) unasked_(*packet);
}

void Channel::set_baud_rate(int rate) {
  await_gap();
  port_->set_baud_rate(rate);
  baud_rate_ = rate;
  reader_.clear();
}

Clock::time_point Channel::send(ByteView bytes, Milliseconds extra) {
  await_gap();
  // The request and the longest reply take their time on a slow line, at ten bits a byte.
  constexpr size_t kLongestReply = 104;
  const Milliseconds on_the_wire((bytes.size() + kLongestReply) * 10'000 / baud_rate_);
  const auto deadline = now() + on_the_wire + timing_.timeout + extra;
  for (bytes = bytes.subspan(port_->write(bytes)); !bytes.empty() && now() < deadline;
       bytes = bytes.subspan(port_->write(bytes))) {
    if (timing_.time->wait(stop_, -1, now() + Milliseconds(2)) == Interrupt::Wait::Interrupted)
      throw Interrupted();
  }
  last_activity_ = now();
  return deadline;
}

std::optional<Packet> Channel::receive(Clock::time_point deadline, const Interrupt& interrupt) {
  // Past the deadline, what has arrived is still read; but a line that never falls silent must not hold us.
  constexpr Milliseconds kOvertime(10);
  for (;;) {
    if (auto packet = reader_.next()) return packet;
    const Interrupt::Wait wait = timing_.time->wait(interrupt, port_->descriptor(), deadline);
    if (wait == Interrupt::Wait::Interrupted) throw Interrupted();
    if (wait == Interrupt::Wait::Timeout || now() > deadline + kOvertime) return std::nullopt;
    std::array<uint8_t, 256> bytes{};
    reader_.feed(ByteView(bytes).first(port_->read(bytes)));
  }
}

}  // namespace thermal
