// SPDX-License-Identifier: LGPL-2.1-or-later
#include "firmware.hpp"

#include <linux/usb/video.h>

#include <cmath>

#include "base/text.hpp"
#include "support/module_on_pty.hpp"

namespace thermal::test {
namespace {

Bytes grey_picture(int width, int height) {
  return repeat(hex("6080"), width * height);
}

Bytes padded(std::string_view text, size_t size) {
  Bytes bytes = bytes_of(text);
  bytes.resize(size);
  return bytes;
}

}  // namespace

Webcam::Webcam(uint32_t usb_id, std::vector<UsbFormat> sizes) {
  id = usb_id;
  name = "USB Camera";
  formats = std::move(sizes);
}

Bytes Webcam::frame(const UsbFormat& format) {
  return grey_picture(format.width, format.height);
}

std::vector<uint16_t> Webcam::scene(int width, int height, double kelvin_per_count) {
  std::vector<uint16_t> words(static_cast<size_t>(width) * height, std::lround(300.5 / kelvin_per_count));
  words.front() = std::lround(hot / kelvin_per_count);
  words.back() += 2 * (++frames_ % 8);
  return words;
}

Tiny1::Tiny1(uint32_t usb_id, std::vector<UsbFormat> sizes) : Webcam(usb_id, std::move(sizes)) {}

Bytes Tiny1::frame(const UsbFormat& format) {
  if (format.height == 484)
    return concat({bytes_of(scene(256, 192, 1.0 / 16)), Bytes(4096), grey_picture(512, 384)});
  if (format.height < 384) return Webcam::frame(format);
  return concat({grey_picture(256, format.height - 192), bytes_of(scene(256, 192, 1.0 / 64))});
}

std::optional<Bytes> Tiny1::command(const UsbSetup& setup, ByteView data, bool is_streaming) {
  if (!is_streaming) ++requests_without_video;
  if (!is_streaming || setup.value != 0x78) return std::nullopt;
  if (setup.type == 0x41 && setup.request == 0x45) {
    return busy_polls == 0 && write_register(setup.index, data) ? std::optional(Bytes()) : std::nullopt;
  }
  if (setup.type != 0xC1 || setup.request != 0x44) return std::nullopt;
  if (setup.index == 0x0200) {
    const uint8_t status = reports_failure ? 0x0E : busy_polls > 0 ? busy_status : 0;
    busy_polls = std::max(0, busy_polls - 1);
    return Bytes{status};
  }
  const Bytes& result = results_[setup.index];
  return busy_polls == 0 && result.size() == setup.length ? std::optional(result) : std::nullopt;
}

bool Tiny1::write_register(uint16_t address, ByteView data) {
  static const std::map<std::string, Bytes> kInformation = {{"0584050000000032", padded("2.06", 0x32)},
                                                            {"0584060000000030", padded("TINY1C25612", 0x30)},
                                                            {"0584070000000010", padded("YM12345678", 0x10)}};
  if (address != 0x1D08) command_.assign(data.begin(), data.end());
  if (command_.size() != 8) return false;
  const std::string text = to_hex(command_, "");
  const std::string second = to_hex(data, "");
  // A write and its read differ in one bit of the second byte.
  const std::string key = to_hex(Bytes{command_[0], static_cast<uint8_t>(command_[1] & 0x3F), command_[3]});
  const bool is_write = (command_[1] & 0x40) != 0;
  const bool is_long = command_[0] == 0x14;
  if (address == 0x9D00) return is_long || text == "09C4000000000001";
  busy_polls = 1;
  if (address == 0x1D08 && is_long && second != (is_write ? "0000000000000000" : "0000000000000002"))
    return false;
  if (address == 0x1D00 && is_long) return false;
  if (is_write) {
    writes.push_back(address == 0x1D08 && !is_long ? text + second : text);
    values[key] = is_long ? Bytes{command_[6], command_[7]} : Bytes(data.begin(), data.end());
  } else {
    results_[is_long ? 0x1D10 : 0x1D08] = kInformation.contains(text) ? kInformation.at(text)
                                          : values.contains(key)      ? values[key]
                                          : is_long                   ? hex("0001")
                                                                      : hex("01");
  }
  return true;
}

Lepton::Lepton(int width, int height, int telemetry_rows)
    : Webcam(0x1E4E0100,
             {{"UYVY", width, height}, {"Y16 ", width, height}, {"Y16 ", width, height + telemetry_rows}}),
      controls{{{6, 17}, Bytes(1)},
               {{6, 16}, hex("01000000 A1A1A1A1 A2A2A2A2 A3A3A3A3 A4A4A4A4 20BF0200 A5A5A5A5 A6A6A6A6")},
               {{6, 20}, hex("03000000")},
               {{6, 19}, Bytes(4)},
               {{6, 3}, hex("15CD5B0700000000")},  // 123456789
               {{6, 6}, hex("6B76")},              // 303.15 K
               {{5, 5}, hex("01000000")},
               {{5, 49}, hex("01000000")},
               {{5, 50}, hex("01000000")},
               {{5, 51}, Bytes(4)},
               {{5, 48}, hex("0020 4B73 0020 4B73 0020 4B73 0000 4B73")},
               {{4, 8}, padded("500-0771-01", 32)},
               {{4, 24}, Bytes(1)}},
      height_(height) {
  name = "PureThermal (fw:v1.3.0)";
  extension_units = {{4, "pt1-lep-oem-0000"}, {5, "pt1-lep-rad-0000"}, {6, "pt1-lep-sys-0000"}};
}

Bytes Lepton::frame(const UsbFormat& format) {
  if (format.fourcc != "Y16 ") return Webcam::frame(format);
  ffc_periods_ = std::max(0, ffc_periods_ - 1);
  if (ffc_periods_ > 0 && ffc_periods_ <= kSilentPeriods) return {};
  const uint8_t fine = controls[{5, 50}][0];
  const double step = fine != 0 ? 0.01 : 0.1;
  std::vector<uint16_t> words = scene(format.width, height_, step);
  std::vector<uint16_t> telemetry(static_cast<size_t>(format.width) * (format.height - height_));
  if (!telemetry.empty()) {
    telemetry[3] = ffc_periods_ > 0 ? 0x10 : 0x30;
    telemetry[208] = controls[{5, 49}][0];
    telemetry[209] = fine;
  }
  return concat({bytes_of(words), bytes_of(telemetry)});
}

std::optional<Bytes> Lepton::command(const UsbSetup& setup, ByteView data, bool /*is_streaming*/) {
  const std::pair address(setup.index >> 8, setup.value >> 8);
  const auto control = controls.find(address);
  if (control == controls.end()) return std::nullopt;
  Bytes& value = control->second;
  if (setup.request == UVC_GET_INFO) return Bytes{UVC_CONTROL_CAP_GET | UVC_CONTROL_CAP_SET};
  if (setup.request == UVC_GET_LEN) return Bytes{static_cast<uint8_t>(value.size()), 0};
  if (setup.length != value.size()) return std::nullopt;
  if (setup.request == UVC_GET_CUR) return value;
  value.assign(data.begin(), data.end());
  writes.push_back(cat(address.first, " ", address.second, " ", to_hex(data, "")));
  if (address == std::pair(6, 17)) run_ffc();
  return Bytes();
}

Boson::Boson()
    : Webcam(0x09CB4007, {{"I420", 640, 512}, {"Y16 ", 640, 512}, {"Y16 ", 640, 514}}),
      responder_(target_named("boson"), module, {}) {
  name = "Boson";
  has_serial_port = true;
}

Bytes Boson::frame(const UsbFormat& format) {
  const bool is_low = module->get("gain") == "low";
  std::vector<uint16_t> telemetry(static_cast<size_t>(format.width) * (format.height - 512));
  if (!telemetry.empty()) {
    telemetry[38] = (is_low ? 1 << 2 : 0) | 3;
    std::ranges::copy(std::array{0x5A5A, 0xA55A, 0xA5A5}, &telemetry[89]);
  }
  return concat({bytes_of(telemetry), bytes_of(scene(640, 512, is_low ? 0.02 : 0.01))});
}

Bytes Boson::serial(ByteView data) {
  Bytes replies;
  reader_.feed(data);
  while (const auto request = reader_.next()) {
    writes.push_back(to_hex(request->body, ""));
    append(replies, responder_.answer(*request, false).value_or(Bytes()));
  }
  return replies;
}

}  // namespace thermal::test
