// SPDX-License-Identifier: LGPL-2.1-or-later
#include "control/transports/usb.hpp"

#include "base/error.hpp"

namespace thermal {

void UsbTransport::fail_gone() const {
  throw Error(Error::Kind::Io, cat("The USB camera at ", device_.port(), " is gone. Check its cable."));
}

std::optional<Reply> UsbTransport::perform(ByteView request,
                                           const std::function<std::optional<Reply>()>& steps) {
  await_gap();
  if (!device_.is_connected()) fail_gone();
  log_("Sent ", to_hex(request));
  auto reply = steps();
  if (reply) log_("Received ", reply->error.empty() ? to_hex(reply->data) : reply->error);
  last_activity_ = now();
  return reply;
}

std::optional<Reply> UsbTransport::exchange(const Request& request, Milliseconds extra) {
  return perform(request.body, [&] { return transfer(request, extra); });
}

bool UsbTransport::listen(Clock::time_point deadline, const Interrupt& wake) {
  // These cameras send nothing unasked, so it only watches for one to be unplugged.
  constexpr Milliseconds kLook(250);
  for (;;) {
    if (timing().time->wait(wake, -1, std::min(deadline, now() + kLook)) == Interrupt::Wait::Interrupted)
      return false;
    if (now() >= deadline) return true;
    if (!device_.is_connected()) fail_gone();
  }
}

std::optional<Reply> UsbTransport::failure(int error) const {
  if (error == ENODEV || error == ESHUTDOWN || !device_.is_connected()) fail_gone();
  // The last three come while a cable is being pulled, before the kernel has noticed that.
  if (error == ETIMEDOUT || error == EPROTO || error == ETIME || error == ECONNRESET) return std::nullopt;
  return Reply{{}, error == ENOENT ? "it has no such control" : "it stalled the request"};
}

}  // namespace thermal
