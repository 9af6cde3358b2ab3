// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <atomic>
#include <deque>
#include <mutex>
#include <thread>

#include "support/data.hpp"

namespace thermal::test {

/// One size that a camera offers.
struct UsbFormat {
  std::string fourcc;  ///< As in its GUID: YUY2, UYVY, I420 or "Y16 ".
  int width;
  int height;
};

/// The eight bytes that begin a control transfer.
struct UsbSetup {
  uint8_t type;
  uint8_t request;
  uint16_t value;
  uint16_t index;
  uint16_t length;
};

/// What makes one camera differ from another. Its methods are called with the camera's lock held.
class Firmware {
 public:
  virtual ~Firmware() = default;
  /// Empty if the camera sends nothing in this frame's time.
  virtual Bytes frame(const UsbFormat& format) = 0;
  /// Answers a vendor request, or a request to an extension unit. No answer stalls it.
  virtual std::optional<Bytes> command(const UsbSetup& /*setup*/, ByteView /*data*/, bool /*is_streaming*/) {
    return std::nullopt;
  }
  /// Answers bytes on the serial port.
  virtual Bytes serial(ByteView /*data*/) { return {}; }

  uint32_t id = 0;
  std::string name;
  std::vector<UsbFormat> formats;                                ///< The camera stands at the first.
  std::vector<std::pair<uint8_t, std::string>> extension_units;  ///< Their numbers and GUIDs.
  bool has_serial_port = false;  ///< Such a camera also sends its video in bulk, as a Boson does.
};

/// The configuration descriptor with all that follows it.
Bytes configuration_of(const Firmware& firmware);
/// The formats by their UVC index, from 0, each with its sizes.
std::vector<std::vector<UsbFormat>> grouped_formats(const Firmware& firmware);
/// Five frames a second, in UVC's unit of 100 ns. The emulated machine is slow.
constexpr uint32_t kFrameInterval = 2'000'000;

/// A camera on the kernel's virtual USB host, so that the real uvcvideo and cdc-acm drive it.
class UsbCamera {
 public:
  /// What the camera does with commands.
  enum class Fault { None, Stall, Hang, Unplug };

  UsbCamera(Firmware& firmware, int port);
  ~UsbCamera() { unplug(); }

  /// Waits for the camera's nodes.
  void plug_in();
  void unplug();
  /// The folder in sysfs.
  [[nodiscard]] std::string folder() const;
  [[nodiscard]] std::string node() const;
  /// Gives what `action` gives, which may use the firmware.
  auto locked(const auto& action) {
    const std::scoped_lock lock(mutex_);
    return action();
  }

  std::atomic<Fault> fault = Fault::None;

 private:
  /// A request of the USB/IP protocol.
  struct Urb {
    uint32_t sequence = 0;
    bool is_in = false;
    uint32_t endpoint = 0;
    uint32_t length = 0;
    UsbSetup setup{};
    Bytes data;
    std::vector<uint32_t> packets;  ///< For each isochronous one: offset, length, actual length and status.
  };

  void serve();
  bool receive();
  void cancel(uint32_t sequence, uint32_t victim);
  void submit(const Urb& urb);
  void run_command(const Urb& urb);
  std::optional<Bytes> run_standard_request(const Urb& urb);
  void answer(const Urb& urb, std::optional<Bytes> data);
  void send(const std::vector<uint32_t>& header, ByteView data, const std::vector<uint32_t>& packets);
  [[nodiscard]] UsbFormat format() const;
  Bytes next_payload(size_t size);
  void feed_waiting_requests();

  Firmware& firmware_;
  int port_;
  Descriptor socket_;
  std::mutex mutex_;
  std::deque<Urb> waiting_;
  Bytes probe_;
  bool is_streaming_ = false;
  Bytes frame_;  ///< What is left to send of it.
  uint8_t toggle_ = 0;
  Clock::time_point next_frame_;
  Bytes serial_replies_;
  std::thread thread_;
};

}  // namespace thermal::test
