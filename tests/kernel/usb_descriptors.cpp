// SPDX-License-Identifier: LGPL-2.1-or-later
// The descriptors of a UVC 1.00 camera, and of a CDC ACM serial port beside it.
#include "base/hex.hpp"
#include "base/text.hpp"
#include "usb_camera.hpp"

namespace thermal::test {
namespace {

std::string little(size_t number, size_t size = 1) {
  Bytes bytes(sizeof(uint64_t));
  store(bytes.data(), uint64_t{number});
  return to_hex(ByteView(bytes).first(size));
}

/// The parts are in hex. The length is put in front.
Bytes descriptor(const auto&... parts) {
  Bytes bytes = hex(cat("00", parts...));
  bytes[0] = bytes.size();
  return bytes;
}

Bytes control_interface(const Firmware& firmware) {
  constexpr size_t kHeaderSize = 13;
  Bytes units = concat({descriptor("24 02 01 0102 00 00 0000 0000 0000 03 000000"),  // The camera.
                        descriptor("24 05 02 01 0000 02 0000 00")});                 // Its processing unit.
  uint8_t source = 2;
  for (const auto& [number, guid] : firmware.extension_units) {
    append(units, descriptor("24 06", little(number), to_hex(bytes_of(guid)), "40 01", little(source),
                             "08 FFFFFFFFFFFFFFFF 00"));
    source = number;
  }
  append(units, descriptor("24 03 09 0101 00", little(source), "00"));  // The output, with the number 9.
  return concat({descriptor("04 00 00 00 0E 01 00 00"),
                 descriptor("24 01 0001", little(kHeaderSize + units.size(), 2), "006CDC02 01 01"), units});
}

Bytes streaming_interface(const Firmware& firmware) {
  const auto groups = grouped_formats(firmware);
  Bytes formats;
  for (size_t i = 0; i < groups.size(); ++i) {
    const std::string& fourcc = groups[i].front().fourcc;
    append(formats,
           descriptor("24 04", little(i + 1), little(groups[i].size()), to_hex(bytes_of(fourcc)),
                      "0000 1000 8000 00AA00389B71", little(fourcc == "I420" ? 12 : 16), "01 00 00 00 00"));
    for (size_t k = 0; k < groups[i].size(); ++k) {
      const size_t width = groups[i][k].width;
      const size_t height = groups[i][k].height;
      const std::string interval = little(kFrameInterval, 4);
      append(formats,
             descriptor("24 05", little(k + 1), "00", little(width, 2), little(height, 2),
                        "00000001 00000001", little(2 * width * height, 4), interval, "01", interval));
    }
  }
  constexpr size_t kHeaderSize = 13;
  const Bytes header = descriptor("24 01", little(groups.size()), little(kHeaderSize + formats.size(), 2),
                                  "81 00 09 00 00 00 00");
  if (firmware.has_serial_port)
    return concat({descriptor("04 01 00 01 0E 02 00 00"), header, formats, descriptor("05 81 02 0002 00")});
  return concat({descriptor("04 01 00 00 0E 02 00 00"), header, formats,
                 descriptor("04 01 01 01 0E 02 00 00"), descriptor("05 81 05 0014 01")});
}

Bytes serial_interfaces() {
  return concat({descriptor("0B 02 02 02 02 01 00"), descriptor("04 02 00 01 02 02 01 00"),
                 descriptor("24 00 1001"), descriptor("24 01 00 03"), descriptor("24 02 02"),
                 descriptor("24 06 02 03"), descriptor("05 83 03 1000 09"),
                 descriptor("04 03 00 02 0A 00 00 00"), descriptor("05 02 02 0002 00"),
                 descriptor("05 82 02 0002 00")});
}

}  // namespace

std::vector<std::vector<UsbFormat>> grouped_formats(const Firmware& firmware) {
  std::vector<std::vector<UsbFormat>> groups;
  for (const UsbFormat& format : firmware.formats) {
    if (groups.empty() || groups.back().front().fourcc != format.fourcc) groups.emplace_back();
    groups.back().push_back(format);
  }
  return groups;
}

Bytes configuration_of(const Firmware& firmware) {
  constexpr size_t kOwnSize = 9;
  const Bytes rest =
      concat({descriptor("0B 00 02 0E 03 00 00"), control_interface(firmware), streaming_interface(firmware),
              firmware.has_serial_port ? serial_interfaces() : Bytes()});
  return concat({descriptor("02", little(kOwnSize + rest.size(), 2), firmware.has_serial_port ? "04" : "02",
                            "01 00 80 FA"),
                 rest});
}

}  // namespace thermal::test
