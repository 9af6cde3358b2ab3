// SPDX-License-Identifier: LGPL-2.1-or-later
// The device's side of USB/IP, as the kernel's Documentation/usb/usbip_protocol.rst describes it.
#include "usb_camera.hpp"

#include <arpa/inet.h>
#include <linux/usb/ch9.h>
#include <linux/usb/video.h>
#include <poll.h>
#include <sys/socket.h>

#include <filesystem>
#include <fstream>

#include "base/text.hpp"

namespace thermal::test {
namespace {

namespace fs = std::filesystem;

constexpr const char* kHost = "/sys/devices/platform/vhci_hcd.0";
constexpr uint32_t kSubmit = 1;
constexpr uint32_t kSubmitted = 3;
constexpr uint32_t kUnlinked = 4;
constexpr uint32_t kVideoEndpoint = 1;
constexpr uint32_t kSerialEndpoint = 2;
constexpr size_t kProbeSize = 26;
constexpr uint32_t kBulkPayload = 16384;
constexpr uint32_t kIsochronousPayload = 3072;

/// The names in the folder of that name, in any of the device's interfaces.
std::vector<std::string> nodes_in(const std::string& device, const char* folder) {
  std::vector<std::string> nodes;
  std::error_code absent;
  for (const auto& interface : fs::directory_iterator(device, absent)) {
    for (const auto& node : fs::directory_iterator(interface.path() / folder, absent))
      nodes.push_back("/dev" / node.path().filename());
  }
  std::ranges::sort(nodes);
  return nodes;
}

}  // namespace

UsbCamera::UsbCamera(Firmware& firmware, int port) : firmware_(firmware), port_(port) {
  plug_in();
}

std::string UsbCamera::folder() const {
  // The host has two buses, and the first is for high speed.
  std::vector<int> buses;
  for (const auto& entry : fs::directory_iterator(kHost)) {
    if (const std::string name = entry.path().filename();
        name.starts_with("usb") && std::isdigit(name[3]) != 0)
      buses.push_back(std::stoi(name.substr(3)));
  }
  return cat("/sys/bus/usb/devices/", std::ranges::min(buses), "-", port_ + 1);
}

std::string UsbCamera::node() const {
  return nodes_in(folder(), "video4linux").at(0);
}

void UsbCamera::plug_in() {
  std::array<int, 2> ends{};
  ASSERT_EQ(socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()), 0);
  socket_ = Descriptor(ends[0]);
  const Descriptor kernels_end(ends[1]);
  waiting_.clear();
  is_streaming_ = false;
  probe_ = hex("0000 01 01");
  fault = Fault::None;
  thread_ = std::thread([this] { serve(); });
  // The port may still be busy with the camera before.
  ASSERT_TRUE(eventually([&] {
    return static_cast<bool>(std::ofstream(cat(kHost, "/attach"))
                             << cat(port_, " ", ends[1], " 1 ", int{USB_SPEED_HIGH}) << std::flush);
  }));
  // uvcvideo makes a node for the video, and then one for metadata.
  ASSERT_TRUE(eventually([&] {
    return nodes_in(folder(), "video4linux").size() == 2 &&
           nodes_in(folder(), "tty").empty() != firmware_.has_serial_port;
  }));
}

void UsbCamera::unplug() {
  if (!thread_.joinable()) return;
  shutdown(socket_.get(), SHUT_RDWR);
  thread_.join();
  EXPECT_TRUE(eventually([&] { return !fs::exists(folder()); }));
}

void UsbCamera::serve() {
  for (pollfd socket{socket_.get(), POLLIN, 0};;) {
    const bool has_request = poll(&socket, 1, 20) > 0;
    const std::scoped_lock lock(mutex_);
    if (has_request && !receive()) return;
    feed_waiting_requests();
  }
}

bool UsbCamera::receive() {
  const auto read = [&](void* to, size_t size) {
    return size == 0 || recv(socket_.get(), to, size, MSG_WAITALL) == static_cast<ssize_t>(size);
  };
  struct {
    uint32_t command, sequence, device, direction, endpoint, flags, length, start_frame, packet_count,
        interval;
    UsbSetup setup;
  } header{};
  if (!read(&header, sizeof header)) return false;
  if (ntohl(header.command) != kSubmit) {
    cancel(ntohl(header.sequence), ntohl(header.flags));
    return true;
  }
  Urb urb{ntohl(header.sequence), header.direction != 0, ntohl(header.endpoint), ntohl(header.length),
          header.setup};
  urb.data.resize(urb.is_in ? 0 : urb.length);
  if (urb.endpoint == kVideoEndpoint && !firmware_.has_serial_port)
    urb.packets.resize(size_t{4} * ntohl(header.packet_count));
  if (!read(urb.data.data(), urb.data.size()) || !read(urb.packets.data(), 4 * urb.packets.size()))
    return false;
  for (uint32_t& number : urb.packets) number = ntohl(number);
  submit(urb);
  return true;
}

void UsbCamera::cancel(uint32_t sequence, uint32_t victim) {
  const bool was_waiting =
      std::erase_if(waiting_, [&](const Urb& urb) { return urb.sequence == victim; }) > 0;
  send({kUnlinked, sequence, 0, 0, 0, static_cast<uint32_t>(was_waiting ? -ECONNRESET : 0)}, {}, {});
}

void UsbCamera::submit(const Urb& urb) {
  const int kind = urb.setup.type & USB_TYPE_MASK;
  const bool is_for_a_unit = kind == USB_TYPE_CLASS && urb.setup.index >> 8 != 0;
  if (urb.endpoint != 0 && urb.is_in) {
    waiting_.push_back(urb);
  } else if (urb.endpoint == kSerialEndpoint || kind == USB_TYPE_VENDOR || is_for_a_unit) {
    run_command(urb);
  } else {
    answer(urb, run_standard_request(urb));
  }
}

void UsbCamera::run_command(const Urb& urb) {
  if (fault == Fault::Unplug) {
    shutdown(socket_.get(), SHUT_RDWR);
  } else if (urb.endpoint == kSerialEndpoint) {
    if (fault == Fault::None) append(serial_replies_, firmware_.serial(urb.data));
    answer(urb, Bytes());
  } else if (fault == Fault::Hang) {
    waiting_.push_back(urb);
  } else {
    answer(urb, fault == Fault::Stall ? std::nullopt : firmware_.command(urb.setup, urb.data, is_streaming_));
  }
}

std::optional<Bytes> UsbCamera::run_standard_request(const Urb& urb) {
  constexpr int kStreamingInterface = 1;
  const UsbSetup& setup = urb.setup;
  const bool is_standard = (setup.type & USB_TYPE_MASK) == USB_TYPE_STANDARD;
  if (is_standard && setup.request == USB_REQ_GET_DESCRIPTOR) {
    if (setup.value >> 8 == USB_DT_CONFIG) return configuration_of(firmware_);
    if (setup.value >> 8 == USB_DT_DEVICE) {
      Bytes device = hex("12 01 0002 EF 02 01 40 0000 0000 0001 00 01 00 01");
      store(&device[8], std::rotl(firmware_.id, 16));
      return device;
    }
    if (setup.value >> 8 != USB_DT_STRING) return std::nullopt;
    // String 0 lists the languages.
    const Bytes text = setup.index == 0
                           ? hex("0904")
                           : bytes_of(std::vector<uint16_t>(firmware_.name.begin(), firmware_.name.end()));
    return concat({Bytes{static_cast<uint8_t>(2 + text.size()), USB_DT_STRING}, text});
  }
  if (is_standard || setup.index != kStreamingInterface) {
    if (is_standard && setup.request == USB_REQ_SET_INTERFACE) is_streaming_ = setup.value != 0;
    return is_standard || !urb.is_in ? std::optional(Bytes(2)) : std::nullopt;
  }
  // Probe and commit.
  if (setup.request == UVC_SET_CUR) probe_ = urb.data;
  if (setup.value >> 8 == UVC_VS_COMMIT_CONTROL) {
    is_streaming_ = firmware_.has_serial_port;
    frame_.clear();
  }
  probe_.resize(kProbeSize);
  store(&probe_[4], kFrameInterval);
  store(&probe_[18], static_cast<uint32_t>(2 * format().width * format().height));
  store(&probe_[22], firmware_.has_serial_port ? kBulkPayload : kIsochronousPayload);
  return probe_;
}

UsbFormat UsbCamera::format() const {
  return grouped_formats(firmware_).at(probe_[2] - 1).at(probe_[3] - 1);
}

void UsbCamera::answer(const Urb& urb, std::optional<Bytes> data) {
  if (!data) return send({kSubmitted, urb.sequence, 0, 0, 0, static_cast<uint32_t>(-EPIPE)}, {}, {});
  data->resize(urb.is_in ? std::min<size_t>(data->size(), urb.length) : 0);
  const uint32_t actual = urb.is_in ? data->size() : urb.length;
  send({kSubmitted, urb.sequence, 0, 0, 0, 0, actual, 0, static_cast<uint32_t>(urb.packets.size() / 4)},
       *data, urb.packets);
}

void UsbCamera::send(const std::vector<uint32_t>& header, ByteView data,
                     const std::vector<uint32_t>& packets) {
  constexpr size_t kHeaderSize = 48;
  Bytes bytes(kHeaderSize + data.size() + 4 * packets.size());
  for (size_t i = 0; i < header.size(); ++i) store(&bytes[4 * i], htonl(header[i]));
  std::ranges::copy(data, bytes.begin() + kHeaderSize);
  for (size_t i = 0; i < packets.size(); ++i)
    store(&bytes[kHeaderSize + data.size() + 4 * i], htonl(packets[i]));
  ::send(socket_.get(), bytes.data(), bytes.size(), MSG_NOSIGNAL);
}

Bytes UsbCamera::next_payload(size_t size) {
  if (frame_.empty()) return {};
  const size_t count = std::min(frame_.size(), size - 2);
  const uint8_t flags = UVC_STREAM_EOH | toggle_ | (count == frame_.size() ? UVC_STREAM_EOF : 0);
  Bytes payload = concat({Bytes{2, flags}, ByteView(frame_).first(count)});
  drop_front(frame_, count);
  return payload;
}

void UsbCamera::feed_waiting_requests() {
  if (is_streaming_ && frame_.empty() && Clock::now() >= next_frame_) {
    frame_ = firmware_.frame(format());
    if (!frame_.empty()) toggle_ ^= UVC_STREAM_FID;
    next_frame_ = Clock::now() + std::chrono::microseconds(kFrameInterval / 10);
  }
  for (auto urb = waiting_.begin(); urb != waiting_.end();) {
    Bytes data;
    if (urb->endpoint == kSerialEndpoint) data = std::exchange(serial_replies_, {});
    if (urb->endpoint == kVideoEndpoint && urb->packets.empty()) data = next_payload(urb->length);
    for (size_t i = 0; i < urb->packets.size(); i += 4) {
      const Bytes payload = next_payload(urb->packets[i + 1]);
      urb->packets[i + 2] = payload.size();
      urb->packets[i + 3] = 0;
      append(data, payload);
    }
    if (!data.empty()) answer(*urb, data);
    urb = data.empty() ? urb + 1 : waiting_.erase(urb);
  }
}

}  // namespace thermal::test
