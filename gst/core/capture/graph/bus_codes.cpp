// SPDX-License-Identifier: LGPL-2.1-or-later
#include "capture/graph/bus_codes.hpp"

#include <linux/media-bus-format.h>

#include <algorithm>
#include <charconv>

namespace thermal::media {
namespace {

using enum BusCode::Samples;

// Not every receiver says which fourcc goes with a code: sun6i-csi lists all of them for each.
constexpr std::array<BusCode, 22> kCodes = {{
    {MEDIA_BUS_FMT_Y8_1X8, "Y8_1X8", Raw8, {"GREY"}},
    {MEDIA_BUS_FMT_SRGGB8_1X8, "SRGGB8_1X8", Raw8, {"RGGB"}},
    {MEDIA_BUS_FMT_SBGGR8_1X8, "SBGGR8_1X8", Raw8, {"BA81"}},
    {MEDIA_BUS_FMT_SGBRG8_1X8, "SGBRG8_1X8", Raw8, {"GBRG"}},
    {MEDIA_BUS_FMT_SGRBG8_1X8, "SGRBG8_1X8", Raw8, {"GRBG"}},
    {MEDIA_BUS_FMT_Y10_1X10, "Y10_1X10", Raw10, {"Y10"}},
    {MEDIA_BUS_FMT_Y12_1X12, "Y12_1X12", Raw12, {"Y12"}},
    {MEDIA_BUS_FMT_Y14_1X14, "Y14_1X14", Raw14, {"Y14", "Y14P"}},
    {MEDIA_BUS_FMT_SRGGB14_1X14, "SRGGB14_1X14", Raw14, {"RG14", "pREE"}},
    {MEDIA_BUS_FMT_SBGGR14_1X14, "SBGGR14_1X14", Raw14, {"BG14", "pBEE"}},
    {MEDIA_BUS_FMT_SGBRG14_1X14, "SGBRG14_1X14", Raw14, {"GB14", "pGEE"}},
    {MEDIA_BUS_FMT_SGRBG14_1X14, "SGRBG14_1X14", Raw14, {"GR14", "pgEE"}},
    {0x202e, "Y16_1X16", Raw16, {"Y16"}},  // Newer than some kernel headers.
    {MEDIA_BUS_FMT_SRGGB16_1X16, "SRGGB16_1X16", Raw16, {"RG16"}},
    {MEDIA_BUS_FMT_SBGGR16_1X16, "SBGGR16_1X16", Raw16, {"BYR2"}},
    {MEDIA_BUS_FMT_SGBRG16_1X16, "SGBRG16_1X16", Raw16, {"GB16"}},
    {MEDIA_BUS_FMT_SGRBG16_1X16, "SGRBG16_1X16", Raw16, {"GR16"}},
    {MEDIA_BUS_FMT_UYVY8_1X16, "UYVY8_1X16", Yuv, {"UYVY", "YUYV"}},
    {MEDIA_BUS_FMT_UYVY8_2X8, "UYVY8_2X8", Yuv, {"UYVY", "YUYV"}},
    {MEDIA_BUS_FMT_YUYV8_1X16, "YUYV8_1X16", Yuv, {"YUYV", "UYVY"}},
    {MEDIA_BUS_FMT_YUYV8_2X8, "YUYV8_2X8", Yuv, {"YUYV", "UYVY"}},
    {MEDIA_BUS_FMT_YUV8_1X24, "YUV8_1X24", Yuv, {"YUYV", "UYVY"}},  // The i.MX ISI's internal YUV code.
}};

}  // namespace

const BusCode* find_bus_code(uint32_t code) {
  const auto* found = std::ranges::find(kCodes, code, &BusCode::code);
  return found != kCodes.end() ? found : nullptr;
}

std::string bus_code_name(uint32_t code) {
  if (const BusCode* known = find_bus_code(code)) return known->name;
  std::array<char, 8> digits{};
  return "bus code 0x" +
         std::string(digits.begin(), std::to_chars(digits.begin(), digits.end(), code, 16).ptr);
}

bool keeps_samples(uint32_t taken, uint32_t given) {
  const BusCode* in = find_bus_code(taken);
  const BusCode* out = find_bus_code(given);
  return in != nullptr && out != nullptr && in->samples == out->samples;
}

}  // namespace thermal::media
