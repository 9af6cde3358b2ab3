// SPDX-License-Identifier: LGPL-2.1-or-later
#include <fcntl.h>
#include <linux/usbdevice_fs.h>
#include <sys/file.h>
#include <sys/ioctl.h>

#include "base/error.hpp"
#include "control/transports/usb.hpp"

namespace thermal {
namespace {

class UsbVendorTransport : public UsbTransport {
 public:
  UsbVendorTransport(const usb::Device& device, const Setup& setup, const Log& log)
      : UsbTransport(device, setup, log), node_(open(device.node().c_str(), O_RDWR | O_CLOEXEC)) {
    const int error = errno;
    if (node_) return;
    if (error == EACCES || error == EPERM) {
      throw Error(Error::Kind::Permission,
                  cat("No permission to send commands to the camera at ", device.node(),
                      ". Copy the udev rule 70-gst-thermal.rules to /etc/udev/rules.d, join the video group, "
                      "and plug the camera in again."));
    }
    throw Error(Error::Kind::NotFound,
                cat("Cannot open ", device.node(), ": ", system_message(error),
                    ". Check the cable, and that a container can reach /dev/bus/usb."));
  }

  std::optional<Reply> exchange_raw(ByteView bytes) override {
    return exchange({nullptr, {bytes.begin(), bytes.end()}}, {});
  }

  [[nodiscard]] std::string checklist(const std::string& /*model*/) const override {
    return "the camera's cable, and that its video is running: it takes commands only then";
  }

 private:
  // The registers.
  static constexpr uint16_t kStatus = 0x0200;
  static constexpr uint16_t kShortCommand = 0x1D00;
  static constexpr uint16_t kLongCommand = 0x9D00;
  static constexpr uint16_t kData = 0x1D08;
  static constexpr uint16_t kLongResult = 0x1D10;
  static constexpr size_t kCommandSize = 8;

  /// Ends a command early, with the reply that it then has.
  struct Failure : std::exception {
    explicit Failure(std::optional<Reply> own) : reply(std::move(own)) {}
    std::optional<Reply> reply;
  };

  std::optional<Reply> transfer(const Request& request, Milliseconds extra) override {
    // The camera must have its video started before any command.
    if (!device_.may_be_streaming()) return std::nullopt;
    const auto lock = lock_camera();
    if (!lock) return Reply{{}, "another program is in the middle of a command to it"};
    constexpr Milliseconds kLongestCommand(2000);
    deadline_ = now() + kLongestCommand + extra;
    try {
      return Reply{
          run(ByteView(request.body).first(kCommandSize), ByteView(request.body).subspan(kCommandSize))};
    } catch (const Failure& failed) {
      return failed.reply;
    }
  }

  struct Unlock {
    void operator()(const Descriptor* node) const { flock(node->get(), LOCK_UN); }
  };
  using Lock = std::unique_ptr<const Descriptor, Unlock>;

  /// A command is several transfers through shared registers. Without the lock, two programs would mix their
  /// commands, and read each other's results.
  Lock lock_camera() {
    // This is longer than a change of gain, the slowest command.
    const auto deadline = now() + Milliseconds(10000);
    while (flock(node_.get(), LOCK_EX | LOCK_NB) != 0) {
      if (now() >= deadline) return nullptr;
      if (!listen(now() + Milliseconds(2), setup_.stop)) throw Interrupted();
    }
    return Lock(&node_);
  }

  Bytes run(ByteView command, ByteView data) {
    constexpr uint8_t kLongGroup = 0x14;
    constexpr uint8_t kWriteFlag = 0x40;
    const bool is_write = (command[1] & kWriteFlag) != 0;
    // A command that was cut off may still run. Its error, if any, is not this command's.
    await_idle();
    if (command[0] == kLongGroup) {
      Bytes second(kCommandSize);
      second.back() = is_write ? 0 : 2;
      write(kLongCommand, command);
      write(kData, second);
      await_done();
      return is_write ? Bytes() : read(kLongResult, 2);
    }
    write(data.empty() ? kShortCommand : kLongCommand, command);
    await_done();
    if (!data.empty()) {
      write(kData, data);
      await_done();
    }
    const size_t size = is_write ? 0 : command[6] << 8 | command[7];
    return size > 0 ? read(kData, size) : Bytes();
  }

  /// Waits while the camera is busy. Returns its error status, or 0.
  uint8_t await_idle() {
    constexpr uint8_t kBusyBits = 3;
    for (uint8_t status = 0; ((status = read(kStatus, 1).front()) & kBusyBits) != 0;) {
      // While bit 0 is set, the other bits mean nothing yet.
      if (status > kBusyBits && (status & 1) == 0) return status;
      if (now() >= deadline_) throw Failure(std::nullopt);
      if (!listen(now() + Milliseconds(5), setup_.stop)) throw Interrupted();
    }
    return 0;
  }

  void await_done() {
    if (const uint8_t error = await_idle(); error != 0)
      throw Failure(Reply{{}, "it reports the error " + to_hex(Bytes{error})});
  }

  void write(uint16_t address, ByteView bytes) const {
    Bytes own(bytes.begin(), bytes.end());
    control(0x41, 0x45, address, own);
  }

  [[nodiscard]] Bytes read(uint16_t address, size_t size) const {
    Bytes bytes(size);
    control(0xC1, 0x44, address, bytes);
    return bytes;
  }

  void control(uint8_t type, uint8_t request, uint16_t address, Bytes& bytes) const {
    constexpr uint16_t kValue = 0x0078;
    // A timeout of 0 would be for ever.
    const auto timeout = static_cast<uint32_t>(std::clamp<int64_t>(timing().timeout.count(), 1, 5000));
    usbdevfs_ctrltransfer call{type,    request,     kValue, address, static_cast<uint16_t>(bytes.size()),
                               timeout, bytes.data()};
    const int count = ioctl(node_.get(), USBDEVFS_CONTROL, &call);
    if (count < 0) throw Failure(failure(errno));
    if (static_cast<size_t>(count) < bytes.size()) throw Failure(Reply{{}, "its answer is too short"});
  }

  Descriptor node_;
  Clock::time_point deadline_;
};

}  // namespace

std::unique_ptr<CommandTransport> open_usb_vendor(const usb::Device& device,
                                                  const CommandTransport::Setup& setup, const Log& log) {
  return std::make_unique<UsbVendorTransport>(device, setup, log);
}

}  // namespace thermal
