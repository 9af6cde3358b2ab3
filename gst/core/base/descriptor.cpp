// SPDX-License-Identifier: LGPL-2.1-or-later
#include "base/descriptor.hpp"

#include <poll.h>
#include <sys/eventfd.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <system_error>

#include "base/error.hpp"

namespace thermal {

Descriptor::~Descriptor() {
  if (fd_ >= 0) close(fd_);
}

int Descriptor::control(unsigned long request, void* argument) const {
  while (ioctl(fd_, request, argument) != 0) {
    if (errno != EINTR) return errno;
  }
  return 0;
}

Interrupt::Interrupt() : event_(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)) {
  if (!event_) {
    throw Error(Error::Kind::Io, "Cannot create an event descriptor: " + system_message(errno) +
                                     ". Raise the limit on open files (ulimit -n).");
  }
}

void Interrupt::raise() const {
  eventfd_write(event_.get(), 1);
}

void Interrupt::clear() const {
  eventfd_t count = 0;
  eventfd_read(event_.get(), &count);
}

Interrupt::Wait Interrupt::wait_readable(int fd, Clock::time_point deadline) const {
  for (;;) {
    const auto left = std::chrono::ceil<Milliseconds>(deadline - Clock::now()).count();
    std::array<pollfd, 2> fds{{{event_.get(), POLLIN, 0}, {fd, POLLIN, 0}}};
    poll(fds.data(), fds.size(), static_cast<int>(std::clamp<int64_t>(left, 0, 60'000)));
    if (fds[0].revents != 0) return Wait::Interrupted;
    if (fds[1].revents != 0) return Wait::Ready;
    if (Clock::now() >= deadline) return Wait::Timeout;
  }
}

TimeSource& TimeSource::system() {
  static TimeSource source;
  return source;
}

std::string system_message(int error) {
  return std::generic_category().message(error);
}

}  // namespace thermal
