// SPDX-License-Identifier: LGPL-2.1-or-later
#include "sim/uart.hpp"

#include <algorithm>
#include <utility>

#include <fcntl.h>
#include <sys/socket.h>
#include <termios.h>
#include <unistd.h>

#include "base/error.hpp"
#include "base/tty_rate.hpp"

namespace thermal::sim {
namespace {

constexpr Milliseconds kTick(50);
constexpr Milliseconds kBootTime(1500);
constexpr Milliseconds kFragileGap(20);
constexpr Milliseconds kAlarmPause(300);

[[noreturn]] void fail(const std::string& what) {
  throw Error(Error::Kind::Io, "Cannot create a " + what + " for the simulator: " + system_message(errno) +
                                   ". Close other programs and try again.");
}

class SimulatedPort : public PlainPort {
 public:
  SimulatedPort(Descriptor host, Descriptor module, Uart::Setup setup)
      : PlainPort("sim", std::move(host)), uart_(std::move(module), std::move(setup)) {}

  void set_baud_rate(int rate) override { uart_.set_host_baud_rate(rate); }

 private:
  Uart uart_;
};

}  // namespace

Uart::Uart(Descriptor line, Setup setup)
    : line_(std::move(line)),
      setup_(std::move(setup)),
      responder_(setup_.target, setup_.module, setup_.faults, setup_.baud_rate),
      thread_(&Uart::run, this) {}

Uart::~Uart() {
  stop_.raise();
  thread_.join();
}

void Uart::run() {
  PacketReader reader(setup_.target.dialect->codec, Sender::Host);
  auto next_alarm = Clock::now() + kAlarmPause;
  while (stop_.wait_readable(line_.get(), Clock::now() + kTick) != Interrupt::Wait::Interrupted) {
    std::array<uint8_t, 4096> bytes{};
    const ssize_t count = read(line_.get(), bytes.data(), bytes.size());
    if (!has_power()) continue;
    responder_.catch_up();
    if (count > 0 && understands_host()) reader.feed(ByteView(bytes).first(count));
    while (const auto request = reader.next()) serve(*request);
    if (setup_.faults.alarms && Clock::now() > next_alarm) {
      Bytes fire{0x01, 0x08, 0x01, 0x03};
      fire.resize(24);
      send(iray_codec().frame_request(fire));
      next_alarm = Clock::now() + kAlarmPause;
    }
  }
}

bool Uart::has_power() {
  if (const auto power_on = setup_.module->power_on(); power_on != switched_on_) {
    switched_on_ = power_on;
    responder_ = Responder(setup_.target, setup_.module, setup_.faults, setup_.baud_rate);
    frozen_ = false;
    held_back_.clear();
  }
  return Clock::now() >= switched_on_;
}

bool Uart::understands_host() const {
  int rate = host_baud_rate_;
  if (rate == 0 && setup_.baud_rate != 0) rate = tty_rate(line_.get());
  return rate == 0 || rate == responder_.baud_rate();
}

void Uart::serve(const Packet& request) {
  const Faults& faults = setup_.faults;
  const auto now = Clock::now();
  frozen_ = frozen_ || (faults.fragile && now - last_request_ < kFragileGap);
  last_request_ = now;
  const bool booting = faults.booting && now - switched_on_ < kBootTime;
  const auto reply = faults.mute || frozen_ ? std::nullopt : responder_.answer(request, booting);
  if (setup_.observer) setup_.observer(request, responder_.firmware());

  send(std::exchange(held_back_, {}));
  if (booting || faults.noise) send_noise();
  if (faults.slow_shutter) std::ignore = stop_.sleep_until(setup_.module->ffc_end());
  if (reply) transmit(request, *reply);
}

void Uart::transmit(const Packet& request, Bytes reply) {
  const Faults& faults = setup_.faults;
  const bool third = ++replies_ % 3 == 2;
  if (faults.late && third) {
    held_back_ = reply;
    return;
  }
  if (faults.bad_checksum && third) reply[reply.size() - 3] ^= 0x10;
  if (faults.false_header) send(Bytes{reply.front(), 0x7F, 0x36});
  for (size_t at = 0, step = faults.split ? 1 : reply.size(); at < reply.size(); at += step) {
    if (at > 0) pause(Milliseconds(1));
    send(ByteView(reply).subspan(at, step));
  }
  if (faults.doubled || faults.then_error) {
    // Late enough to meet the next request, if the host leaves no gap.
    pause(Milliseconds(3));
    send(faults.doubled ? reply : responder_.error_for(request));
  }
}

/// As on a real line, what nobody reads is lost.
void Uart::send(ByteView bytes) const {
  if (!bytes.empty()) std::ignore = write(line_.get(), bytes.data(), bytes.size());
}

void Uart::send_noise() {
  Bytes noise{0xFF, 0xF0, 0x55, 0xAA, 0xF1};
  for (int i = 0; i < 12; ++i) noise.push_back(static_cast<uint8_t>(random_() >> 8));
  std::ranges::shuffle(noise, random_);
  send(noise);
}

std::unique_ptr<Port> open_port(Uart::Setup setup, int baud_rate) {
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0, ends.data()) != 0) fail("socket");
  auto port = std::make_unique<SimulatedPort>(Descriptor(ends[0]), Descriptor(ends[1]), std::move(setup));
  port->set_baud_rate(baud_rate);
  return port;
}

Terminal::Terminal(Uart::Setup setup) {
  Descriptor master(posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC));
  std::array<char, 64> name{};
  if (!master || grantpt(master.get()) != 0 || unlockpt(master.get()) != 0 ||
      ptsname_r(master.get(), name.data(), name.size()) != 0) {
    fail("pty");
  }
  path_ = name.data();
  kept_open_ = Descriptor(open(name.data(), O_RDWR | O_NOCTTY | O_CLOEXEC));
  termios settings{};
  if (!kept_open_ || tcgetattr(kept_open_.get(), &settings) != 0) fail("pty");
  cfmakeraw(&settings);
  tcsetattr(kept_open_.get(), TCSANOW, &settings);
  uart_.emplace(std::move(master), std::move(setup));
}

}  // namespace thermal::sim
