// SPDX-License-Identifier: LGPL-2.1-or-later
#include "control/transports/port.hpp"

#include <algorithm>
#include <filesystem>
#include <fstream>

#include <fcntl.h>
#include <libserialport.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include "base/error.hpp"
#include "base/text.hpp"
#include "base/tty_rate.hpp"

namespace thermal {
namespace {

[[noreturn]] void fail_lost(const std::string& name) {
  throw Error(Error::Kind::Io, cat("The serial port ", name, " is gone. Check the adapter and its cable."));
}

[[noreturn]] void fail_to_open(const std::string& path, int error) {
  if (error == EACCES || error == EPERM) {
    throw Error(Error::Kind::Permission,
                cat("No permission to use ", path,
                    ". Join the dialout group (sudo usermod -aG dialout $USER) and log in again."));
  }
  if (error == EBUSY || error == EWOULDBLOCK) {
    throw Error(Error::Kind::Busy,
                cat("The serial port ", path,
                    " is busy. Close the program or pipeline that uses it; 'fuser -v' names it."));
  }
  if (error == ENOENT || error == ENODEV || error == ENXIO) {
    throw Error(Error::Kind::NotFound,
                cat("The serial port ", path,
                    " does not exist. Check the adapter; 'thermal-tool ports' lists the ports."));
  }
  throw Error(Error::Kind::NotFound, cat("Cannot use ", path, " as a serial port: ", system_message(error),
                                         ". 'thermal-tool ports' lists the ports."));
}

class SerialPort : public Port {
 public:
  /// Some versions of libserialport lock the port and others do not, so the one lock is on its descriptor.
  SerialPort(std::string name, const std::string& node) : name_(std::move(name)) {
    sp_port* port = nullptr;
    if (sp_get_port_by_name(node.c_str(), &port) != SP_OK) fail_to_open(name_, ENOTTY);
    port_.reset(port);
    if (sp_open(port, SP_MODE_READ_WRITE) != SP_OK) fail_to_open(name_, sp_last_error_code());
    sp_get_port_handle(port, &descriptor_);
    if (fcntl(descriptor_, F_SETFD, FD_CLOEXEC) != 0 || flock(descriptor_, LOCK_EX | LOCK_NB) != 0) {
      fail_to_open(name_, errno);
    }
    // The bytes 0x11 and 0x13 (XON, XOFF) occur in commands, so software flow control must be off.
    if (sp_set_bits(port, 8) != SP_OK || sp_set_parity(port, SP_PARITY_NONE) != SP_OK ||
        sp_set_stopbits(port, 1) != SP_OK || sp_set_flowcontrol(port, SP_FLOWCONTROL_NONE) != SP_OK) {
      fail_to_open(name_, sp_last_error_code());
    }
    sp_flush(port, SP_BUF_BOTH);
    // TIOCEXCL also keeps out programs that do not use flock().
    ioctl(descriptor_, TIOCEXCL);
  }
  ~SerialPort() override { ioctl(descriptor_, TIOCNXCL); }

  [[nodiscard]] int descriptor() const override { return descriptor_; }

  size_t read(std::span<uint8_t> to) override {
    const int count = sp_nonblocking_read(port_.get(), to.data(), to.size());
    // An unplugged adapter stays readable and gives nothing.
    if (count < 0 || (count == 0 && sp_input_waiting(port_.get()) < 0)) fail_lost(name_);
    return count;
  }

  size_t write(ByteView bytes) override {
    const int count = sp_nonblocking_write(port_.get(), bytes.data(), bytes.size());
    if (count < 0 && sp_last_error_code() != EAGAIN) fail_lost(name_);
    return std::max(count, 0);
  }

  void set_baud_rate(int rate) override {
    if (sp_set_baudrate(port_.get(), rate) != SP_OK) {
      refuse(cat("The serial port ", name_, " cannot run at ", rate, " baud. Choose another rate."));
    }
  }

 private:
  struct Close {
    void operator()(sp_port* port) const {
      sp_close(port);
      sp_free_port(port);
    }
  };

  std::string name_;
  std::unique_ptr<sp_port, Close> port_;
  int descriptor_ = -1;
};

}  // namespace

size_t PlainPort::read(std::span<uint8_t> to) {
  const ssize_t count = ::read(descriptor(), to.data(), to.size());
  if (count == 0 || (count < 0 && errno != EAGAIN && errno != EINTR)) fail_lost(name_);
  return std::max<ssize_t>(count, 0);
}

size_t PlainPort::write(ByteView bytes) {
  const ssize_t count = ::write(descriptor(), bytes.data(), bytes.size());
  if (count < 0 && errno != EAGAIN && errno != EINTR) fail_lost(name_);
  return std::max<ssize_t>(count, 0);
}

void PlainPort::set_baud_rate(int rate) {
  set_tty_rate(descriptor(), rate);
}

std::unique_ptr<Port> open_port(const std::string& path, int baud_rate) {
  // Resolve links at each open: libserialport refuses /dev/serial/by-id/..., and a replug can retarget it.
  std::error_code error;
  const std::string node = std::filesystem::canonical(path, error);
  if (error) fail_to_open(path, error.value());

  // The lock is tried first, since libserialport changes the line's settings as it opens.
  Descriptor line(open(node.c_str(), O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC));
  termios settings{};
  if (!line || tcgetattr(line.get(), &settings) != 0 || flock(line.get(), LOCK_EX | LOCK_NB) != 0) {
    fail_to_open(path, errno);
  }
  if (!node.starts_with("/dev/pts/")) {
    flock(line.get(), LOCK_UN);
    auto port = std::make_unique<SerialPort>(path, node);
    port->set_baud_rate(baud_rate);
    return port;
  }
  // libserialport refuses a pty, which has no modem lines, so configure it directly.
  cfmakeraw(&settings);
  settings.c_iflag &= ~IXOFF;
  tcsetattr(line.get(), TCSANOW, &settings);
  tcflush(line.get(), TCIFLUSH);
  set_tty_rate(line.get(), baud_rate);
  return std::make_unique<PlainPort>(path, std::move(line));
}

/// Reads sysfs, because sp_list_ports() opens each built-in UART, which toggles its modem lines.
std::vector<std::string> list_ports() {
  std::vector<std::string> lines;
  std::error_code error;
  for (const auto& tty : std::filesystem::directory_iterator("/sys/class/tty", error)) {
    // A UART's type is 0 if no hardware was found for it.
    std::string type;
    std::ifstream(tty.path() / "type") >> type;
    const std::string node = "/dev" / tty.path().filename();
    sp_port* port = nullptr;
    if (type == "0" || !std::filesystem::exists(tty.path() / "device", error) ||
        sp_get_port_by_name(node.c_str(), &port) != SP_OK) {
      continue;
    }
    const char* description = sp_get_port_description(port);
    lines.push_back(cat(node, "  ", description != nullptr ? description : ""));
    sp_free_port(port);
  }
  std::ranges::sort(lines);
  return lines;
}

}  // namespace thermal
