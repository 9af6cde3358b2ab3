// SPDX-License-Identifier: LGPL-2.1-or-later
#include "control/transports/serial.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "control/alarms.hpp"

namespace thermal {

std::optional<Reply> SerialTransport::exchange(const Request& request, Milliseconds extra) {
  // A refusal may be the second answer to the command before, so it gives way to a reply that follows it.
  constexpr Milliseconds kWaitAfterRefusal(100);
  Request numbered = request;
  numbered.sequence = ++sequence_;
  auto deadline = send(request.codec->frame_request(request.body, numbered.sequence), extra);
  std::optional<Reply> reply;
  while (!reply || (request.is_write ? !reply->is_acknowledgement() : !reply->error.empty())) {
    const auto packet = receive(deadline, setup_.stop);
    if (!packet) break;
    if (auto answer = request.codec->as_reply(numbered, *packet)) {
      reply = std::move(answer);
      deadline = std::min(deadline, now() + kWaitAfterRefusal);
    } else {
      pass_on(*packet);
    }
  }
  last_activity_ = now();
  return reply;
}

std::optional<Reply> SerialTransport::exchange_raw(ByteView bytes) {
  const auto deadline = send(bytes, {});
  auto packet = receive(deadline, setup_.stop);
  for (; packet && as_alarm(*packet); packet = receive(deadline, setup_.stop)) pass_on(*packet);
  last_activity_ = now();
  return packet ? std::optional(Reply{packet->bytes}) : std::nullopt;
}

void SerialTransport::send_last(const Request& request, Milliseconds timeout) {
  timing().time->wait(Interrupt(), -1, std::min(last_activity_ + timing().interval, now() + timeout));
  port_->write(request.codec->frame_request(request.body));
  last_activity_ = now();
}

bool SerialTransport::listen(Clock::time_point deadline, const Interrupt& wake) {
  try {
    while (const auto packet = receive(deadline, wake)) pass_on(*packet);
    return true;
  } catch (const Interrupted&) {
    return false;
  }
}

std::string SerialTransport::checklist(const std::string& model) const {
  return cat("the module's power, that TX and RX are crossed, their voltage level, and that it is a ", model,
             " at ", baud_rate(), " baud");
}

void SerialTransport::set_baud_rate(int rate) {
  await_gap();
  port_->set_baud_rate(rate);
  setup_.baud_rate = rate;
  reader_.clear();
}

Clock::time_point SerialTransport::send(ByteView bytes, Milliseconds extra) {
  await_gap();
  // The request and the longest reply take their time on a slow line, at ten bits a byte.
  constexpr size_t kLongestReply = 104;
  const Milliseconds on_the_wire((bytes.size() + kLongestReply) * 10'000 / setup_.baud_rate);
  const auto deadline = now() + on_the_wire + timing().timeout + extra;
  for (bytes = bytes.subspan(port_->write(bytes)); !bytes.empty() && now() < deadline;
       bytes = bytes.subspan(port_->write(bytes))) {
    if (timing().time->wait(setup_.stop, -1, now() + Milliseconds(2)) == Interrupt::Wait::Interrupted)
      throw Interrupted();
  }
  last_activity_ = now();
  return deadline;
}

std::optional<Packet> SerialTransport::receive(Clock::time_point deadline, const Interrupt& interrupt) {
  // Past the deadline, what has arrived is still read; but a line that never falls silent must not hold us.
  constexpr Milliseconds kOvertime(10);
  for (;;) {
    if (auto packet = reader_.next()) return packet;
    const Interrupt::Wait wait = timing().time->wait(interrupt, port_->descriptor(), deadline);
    if (wait == Interrupt::Wait::Interrupted) throw Interrupted();
    if (wait == Interrupt::Wait::Timeout || now() > deadline + kOvertime) return std::nullopt;
    std::array<uint8_t, 256> bytes{};
    reader_.feed(ByteView(bytes).first(port_->read(bytes)));
  }
}

}  // namespace thermal
