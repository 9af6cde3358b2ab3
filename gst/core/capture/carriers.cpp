// SPDX-License-Identifier: LGPL-2.1-or-later
#include "capture/carriers.hpp"

#include <algorithm>
#include <tuple>

#include <linux/videodev2.h>

#include "base/error.hpp"
#include "base/text.hpp"

namespace thermal::v4l2 {
namespace {

constexpr CarrierFormat row(const char* name, Carrier carrier, int bits, bool packed = false) {
  return {v4l2_fourcc(name[0], name[1], name[2], name[3]), carrier, bits, packed};
}

// By name, since older kernel headers lack some. Bayer formats are grey to a receiver.
constexpr std::array kCarriers = {
    row("GREY", Carrier::Octets, 8),       row("BA81", Carrier::Octets, 8),
    row("GBRG", Carrier::Octets, 8),       row("GRBG", Carrier::Octets, 8),
    row("RGGB", Carrier::Octets, 8),       row("Y16 ", Carrier::Words, 16),
    row("Y14 ", Carrier::Words, 14),       row("BYR2", Carrier::Words, 16),
    row("GB16", Carrier::Words, 16),       row("GR16", Carrier::Words, 16),
    row("RG16", Carrier::Words, 16),       row("BG14", Carrier::Words, 14),
    row("GB14", Carrier::Words, 14),       row("GR14", Carrier::Words, 14),
    row("RG14", Carrier::Words, 14),       row("Y14P", Carrier::Words, 14, true),
    row("pBEE", Carrier::Words, 14, true), row("pGEE", Carrier::Words, 14, true),
    row("pgEE", Carrier::Words, 14, true), row("pREE", Carrier::Words, 14, true),
    row("Y12 ", Carrier::Words, 12),       row("Y10 ", Carrier::Words, 10),
    row("UYVY", Carrier::Uyvy, 16),        row("YUYV", Carrier::Yuy2, 16),
};

}  // namespace

bool CarrierFormat::keeps_all_of(const Layout& layout) const {
  if (carrier != Carrier::Words || bits == 16) return true;
  const Packing& packing = *layout.packing;
  return packing.bus == Bus::Bits14 && bits >= std::max(packing.temperature_bits, 8 + packing.grey_shift);
}

std::span<const CarrierFormat> carrier_formats() {
  return kCarriers;
}

const CarrierFormat* find_carrier(uint32_t fourcc) {
  const auto* found = std::ranges::find(kCarriers, fourcc, &CarrierFormat::fourcc);
  return found != kCarriers.end() ? found : nullptr;
}

std::vector<CarrierFormat> carriers_for(const Layout& layout) {
  const Carrier own_yuv = layout.image == Pixels::Yuy2 ? Carrier::Yuy2 : Carrier::Uyvy;
  // What is ordinary video to a receiver goes best as such. Temperatures go best as raw data.
  const bool is_video =
      layout.image != Pixels::Gray8 && (!layout.has_temperature() || layout.packing->stacked);
  const auto rank = [&](const CarrierFormat& format) {
    const bool yuv = format.carrier == Carrier::Uyvy || format.carrier == Carrier::Yuy2;
    return std::tuple(!suits(layout, format.carrier), yuv != is_video, yuv && format.carrier != own_yuv);
  };
  std::vector<CarrierFormat> formats;
  std::ranges::copy_if(kCarriers, std::back_inserter(formats), [&](const CarrierFormat& format) {
    return format.keeps_all_of(layout) && layout.line_bytes() % format.pixel_bytes() == 0;
  });
  std::ranges::stable_sort(formats, {}, rank);
  return formats;
}

std::string fourcc_name(uint32_t fourcc) {
  const std::string name{static_cast<char>(fourcc), static_cast<char>(fourcc >> 8),
                         static_cast<char>(fourcc >> 16), static_cast<char>(fourcc >> 24 & 0x7F)};
  return printable(trim(name)) + (fourcc >> 31 != 0 ? "-BE" : "");
}

uint32_t carrier_named(std::string name) {
  if (name == "YUY2") name = "YUYV";
  std::vector<std::string> names;
  for (const CarrierFormat& format : kCarriers) {
    if (names.emplace_back(fourcc_name(format.fourcc)) == trim(name)) return format.fourcc;
  }
  throw Error(Error::Kind::Settings,
              cat("pixel-format=", printable(name),
                  " would not pass the module's bytes unchanged. Choose one of: ", join(names), "."));
}

}  // namespace thermal::v4l2
