// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <array>
#include <cstdint>
#include <string>

namespace thermal::media {

/// A media-bus format that can hold a module's bytes.
struct BusCode {
  enum class Samples { Raw8, Raw10, Raw12, Raw14, Raw16, Yuv };

  uint32_t code;
  const char* name;
  Samples samples;
  /// The pixel formats that store its bytes unchanged, the preferred one first. The second may be null.
  std::array<const char*, 2> fourccs;
};

/// Raw data on the parallel port of an RK356x overruns the buffer, so it is advised only for MIPI.
constexpr const char* kBusCodeAdvice =
    "A module with 8 lines takes UYVY8_2X8, and one with 14 or 16 takes YUYV8_1X16. One that sends MIPI "
    "takes "
    "SRGGB8_1X8, or for YUV packets UYVY8_1X16.";

/// Null for any other format.
const BusCode* find_bus_code(uint32_t code);
std::string bus_code_name(uint32_t code);
/// Whether an entity that takes one code and gives the other leaves the samples as they are.
bool keeps_samples(uint32_t taken, uint32_t given);

}  // namespace thermal::media
