// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "base/bytes.hpp"
#include "base/descriptor.hpp"

namespace thermal {

/// A line to a module: 8N1 without flow control. Nothing here blocks, and a lost line throws an Error.
class Port {
 public:
  virtual ~Port() = default;

  /// The file descriptor to poll.
  [[nodiscard]] virtual int descriptor() const = 0;
  /// Call it once the descriptor is readable.
  virtual size_t read(std::span<uint8_t> to) = 0;
  /// Returns how many bytes there was room for.
  virtual size_t write(ByteView bytes) = 0;
  virtual void set_baud_rate(int rate) = 0;
};

/// A port that is nothing but a descriptor: a pty or a socket.
class PlainPort : public Port {
 public:
  PlainPort(std::string name, Descriptor descriptor)
      : name_(std::move(name)), descriptor_(std::move(descriptor)) {}

  [[nodiscard]] int descriptor() const override { return descriptor_.get(); }
  size_t read(std::span<uint8_t> to) override;
  size_t write(ByteView bytes) override;
  void set_baud_rate(int rate) override;

 private:
  std::string name_;
  Descriptor descriptor_;
};

/// Opens and locks a serial port or a pty, or what a link to one now points at.
std::unique_ptr<Port> open_port(const std::string& path, int baud_rate);
/// A line for each serial port: its path, then what it is. None is opened.
std::vector<std::string> list_ports();

}  // namespace thermal
