// SPDX-License-Identifier: LGPL-2.1-or-later
#include "control/transports/logged_port.hpp"

#include "control/codecs/codec.hpp"

namespace thermal {
namespace {

class LoggedPort : public Port {
 public:
  LoggedPort(std::unique_ptr<Port> port, Log log) : port_(std::move(port)), log_(std::move(log)) {}

  [[nodiscard]] int descriptor() const override { return port_->descriptor(); }

  size_t read(std::span<uint8_t> to) override {
    const size_t count = port_->read(to);
    if (count > 0) log_("Received ", to_hex(to.first(count)));
    return count;
  }

  size_t write(ByteView bytes) override {
    const size_t count = port_->write(bytes);
    if (count > 0) log_("Sent ", to_hex(bytes.first(count)));
    return count;
  }

  void set_baud_rate(int rate) override {
    log_("Changing to ", rate, " baud");
    port_->set_baud_rate(rate);
  }

 private:
  std::unique_ptr<Port> port_;
  Log log_;
};

}  // namespace

std::unique_ptr<Port> with_log(std::unique_ptr<Port> port, Log log) {
  return std::make_unique<LoggedPort>(std::move(port), std::move(log));
}

}  // namespace thermal
