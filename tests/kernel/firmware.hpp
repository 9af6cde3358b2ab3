// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <map>

#include "control/dialects.hpp"
#include "sim/responder.hpp"
#include "usb_camera.hpp"

// The cameras that UsbCamera can be. They take no fact from our own tables, except for the Boson's commands,
// whose bytes a unit test compares with captured ones. Every scene is 300.5 K, but for a first pixel of `hot`
// K.
namespace thermal::test {

class Webcam : public Firmware {
 public:
  Webcam(uint32_t usb_id, std::vector<UsbFormat> sizes);
  Bytes frame(const UsbFormat& format) override;

  double hot = 400;
  std::vector<std::string> writes;  ///< In hex: each command that changed anything.

 protected:
  /// Words of that step. The last pixel has noise, so that no two frames are equal.
  std::vector<uint16_t> scene(int width, int height, double kelvin_per_count);

 private:
  int frames_ = 0;
};

/// With other sizes it is a newer TC001, or a P2.
class Tiny1 : public Webcam {
 public:
  explicit Tiny1(uint32_t usb_id = 0x0BDA5830,
                 std::vector<UsbFormat> sizes = {{"YUY2", 256, 192}, {"YUY2", 256, 384}});
  Bytes frame(const UsbFormat& format) override;
  std::optional<Bytes> command(const UsbSetup& setup, ByteView data, bool is_streaming) override;

  int requests_without_video = 0;
  int busy_polls = 0;  ///< Its status says "busy" so many more times. Until then it stalls all else.
  uint8_t busy_status = 1;
  bool reports_failure = false;
  std::map<std::string, Bytes> values;

 private:
  bool write_register(uint16_t address, ByteView data);

  Bytes command_;
  std::map<uint16_t, Bytes> results_;
};

class Lepton : public Webcam {
 public:
  explicit Lepton(int width = 160, int height = 120, int telemetry_rows = 2);
  Bytes frame(const UsbFormat& format) override;
  std::optional<Bytes> command(const UsbSetup& setup, ByteView data, bool is_streaming) override;

  std::map<std::pair<int, int>, Bytes> controls;  ///< By unit and selector.
  /// Two frames say that the FFC is imminent. Then none comes for 2.4 s.
  void run_ffc() { ffc_periods_ = kSilentPeriods + 3; }

 private:
  static constexpr int kSilentPeriods = 12;

  int ffc_periods_ = 0;
  int height_;
};

class Boson : public Webcam {
 public:
  Boson();
  Bytes frame(const UsbFormat& format) override;
  Bytes serial(ByteView data) override;

  std::shared_ptr<sim::Module> module = std::make_shared<sim::Module>();

 private:
  PacketReader reader_{&boson_codec(), Sender::Host};
  sim::Responder responder_;
};

}  // namespace thermal::test
