// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <memory>

#include "capture/usb_device.hpp"
#include "control/transports/transport.hpp"

// Commands to a USB camera through its control endpoint, beside the kernel's uvcvideo driver.
namespace thermal {

class UsbTransport : public CommandTransport {
 public:
  UsbTransport(usb::Device device, Setup setup, Log log)
      : CommandTransport(std::move(setup)), device_(std::move(device)), log_(std::move(log)) {}

  std::optional<Reply> exchange(const Request& request, Milliseconds extra) final;
  bool listen(Clock::time_point deadline, const Interrupt& wake) final;

 protected:
  /// Runs `steps` after the gap, and logs what comes of them.
  std::optional<Reply> perform(ByteView request, const std::function<std::optional<Reply>()>& steps);
  virtual std::optional<Reply> transfer(const Request& request, Milliseconds extra) = 0;
  /// What an errno from the kernel means. It throws if the camera is gone.
  [[nodiscard]] std::optional<Reply> failure(int error) const;

  const usb::Device device_;

 private:
  [[noreturn]] void fail_gone() const;

  Log log_;
};

/// A Lepton on a PureThermal board, through UVC extension units. A body is the unit, the selector, the
/// control's size and an offset into it; then the number of bytes to read, or the bytes to write.
std::unique_ptr<CommandTransport> open_uvc_extension(const std::string& video_node, const usb::Device& device,
                                                     const CommandTransport::Setup& setup, const Log& log);
/// A Tiny1-C, through vendor requests. A body is the command's eight bytes, and for a palette one more.
std::unique_ptr<CommandTransport> open_usb_vendor(const usb::Device& device,
                                                  const CommandTransport::Setup& setup, const Log& log);

}  // namespace thermal
