// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <memory>

#include "control/transports/port.hpp"
#include "control/transports/transport.hpp"

namespace thermal {

/// Commands in a codec's frames over a serial port.
class SerialTransport : public CommandTransport {
 public:
  SerialTransport(std::unique_ptr<Port> port, const Codec* codec, Setup setup)
      : CommandTransport(std::move(setup)), port_(std::move(port)), reader_(codec, Sender::Module) {}

  std::optional<Reply> exchange(const Request& request, Milliseconds extra) override;
  std::optional<Reply> exchange_raw(ByteView bytes) override;
  bool listen(Clock::time_point deadline, const Interrupt& wake) override;
  [[nodiscard]] std::string checklist(const std::string& model) const override;
  void send_last(const Request& request, Milliseconds timeout) override;
  void set_baud_rate(int rate) override;

  void set_codec(const Codec* codec) { reader_ = PacketReader(codec, Sender::Module); }

 private:
  /// Returns when the reply is due at the latest.
  Clock::time_point send(ByteView bytes, Milliseconds extra);
  std::optional<Packet> receive(Clock::time_point deadline, const Interrupt& interrupt);
  void pass_on(const Packet& unasked) const {
    if (setup_.unasked) setup_.unasked(unasked);
  }

  std::unique_ptr<Port> port_;
  PacketReader reader_;
  uint32_t sequence_ = 0;
};

}  // namespace thermal
