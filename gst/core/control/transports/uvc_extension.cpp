// SPDX-License-Identifier: LGPL-2.1-or-later
#include <fcntl.h>
#include <linux/usb/video.h>
#include <linux/uvcvideo.h>
#include <sys/ioctl.h>

#include "control/transports/usb.hpp"

namespace thermal {
namespace {

class UvcExtensionTransport : public UsbTransport {
 public:
  UvcExtensionTransport(std::string video_node, const usb::Device& device, const Setup& setup, const Log& log)
      : UsbTransport(device, setup, log), video_node_(std::move(video_node)) {}

  /// The bytes are the unit and the selector, and then the whole control unless it is to be read.
  std::optional<Reply> exchange_raw(ByteView bytes) override {
    return perform(bytes, [&]() -> std::optional<Reply> {
      Bytes control(bytes.begin() + 2, bytes.end());
      const bool is_write = !control.empty();
      Bytes length(2);
      int error = query(bytes, UVC_GET_LEN, length);
      const auto size = load<uint16_t>(length.data());
      if (error == 0 && is_write && control.size() != size)
        return Reply{{}, cat("that control takes ", size, " bytes")};
      control.resize(size);
      if (error == 0) error = query(bytes, is_write ? UVC_SET_CUR : UVC_GET_CUR, control);
      return error != 0 ? failure(error) : Reply{is_write ? Bytes() : control};
    });
  }

  [[nodiscard]] std::string checklist(const std::string& /*model*/) const override {
    return "the camera's cable, and that the Lepton sits firmly in its socket";
  }

 private:
  std::optional<Reply> transfer(const Request& request, Milliseconds /*extra*/) override {
    const ByteView body = request.body;
    const ByteView data = body.subspan(4);
    Bytes control(body[2]);
    const auto part = control.begin() + body[3];
    // The other values in a control must be written back as they are.
    if (!request.is_write || data.size() < control.size()) {
      if (const int error = query(body, UVC_GET_CUR, control); error != 0) return failure(error);
    }
    if (!request.is_write) return Reply{{part, part + data.front()}};
    std::ranges::copy(data, part);
    const int error = query(body, UVC_SET_CUR, control);
    return error != 0 ? failure(error) : Reply{};
  }

  /// Returns errno, or 0. The kernel gives a camera that hangs 5 s, and nothing ends that wait sooner.
  int query(ByteView address, uint8_t request, Bytes& data) const {
    // A node that is held open keeps its number, so a camera that was plugged in again would get another.
    const Descriptor node(open(video_node_.c_str(), O_RDWR | O_NONBLOCK | O_CLOEXEC));
    if (!node) return ENODEV;
    uvc_xu_control_query call{address[0], address[1], request, static_cast<uint16_t>(data.size()),
                              data.data()};
    return node.control(UVCIOC_CTRL_QUERY, &call);
  }

  std::string video_node_;
};

}  // namespace

std::unique_ptr<CommandTransport> open_uvc_extension(const std::string& video_node, const usb::Device& device,
                                                     const CommandTransport::Setup& setup, const Log& log) {
  return std::make_unique<UvcExtensionTransport>(video_node, device, setup, log);
}

}  // namespace thermal
