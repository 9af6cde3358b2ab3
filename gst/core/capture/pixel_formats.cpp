// SPDX-License-Identifier: LGPL-2.1-or-later
#include "capture/pixel_formats.hpp"

#include <algorithm>
#include <tuple>

#include <linux/videodev2.h>

#include "base/error.hpp"
#include "base/text.hpp"

namespace thermal::v4l2 {
namespace {

using enum PixelFormat::Storage;

constexpr PixelFormat row(const char* name, SampleFormat samples, int bits,
                          PixelFormat::Storage storage = Plain) {
  return {v4l2_fourcc(name[0], name[1], name[2], name[3]), samples, bits, storage};
}

// Fourccs are spelt out because older kernel headers lack some. Receivers store Bayer data just like grey.
constexpr std::array kPixelFormats = {
    row("GREY", SampleFormat::Octets, 8),
    row("BA81", SampleFormat::Octets, 8),
    row("GBRG", SampleFormat::Octets, 8),
    row("GRBG", SampleFormat::Octets, 8),
    row("RGGB", SampleFormat::Octets, 8),
    row("Y16 ", SampleFormat::Words, 16),
    row("Y14 ", SampleFormat::Words, 14),
    row("BYR2", SampleFormat::Words, 16),
    row("GB16", SampleFormat::Words, 16),
    row("GR16", SampleFormat::Words, 16),
    row("RG16", SampleFormat::Words, 16),
    row("BG14", SampleFormat::Words, 14),
    row("GB14", SampleFormat::Words, 14),
    row("GR14", SampleFormat::Words, 14),
    row("RG14", SampleFormat::Words, 14),
    row("Y14P", SampleFormat::Words, 14, Packed14),
    row("pBEE", SampleFormat::Words, 14, Packed14),
    row("pGEE", SampleFormat::Words, 14, Packed14),
    row("pgEE", SampleFormat::Words, 14, Packed14),
    row("pREE", SampleFormat::Words, 14, Packed14),
    row("Y12 ", SampleFormat::Words, 12),
    row("Y10 ", SampleFormat::Words, 10),
    row("UYVY", SampleFormat::Uyvy, 16),
    row("YUYV", SampleFormat::Yuy2, 16),
    row("NV16", SampleFormat::Uyvy, 16, Nv16),
    row("NV61", SampleFormat::Uyvy, 16, Nv61),
    row("NM16", SampleFormat::Uyvy, 16, Nv16),
    row("NM61", SampleFormat::Uyvy, 16, Nv61),
};

}  // namespace

bool PixelFormat::keeps_all_of(const Layout& layout) const {
  if (samples != SampleFormat::Words || bits == 16) return true;
  const Packing& packing = *layout.packing;
  return packing.bus == Bus::Bits14 && bits >= std::max(packing.temperature_bits, 8 + packing.grey_shift);
}

const PixelFormat* find_pixel_format(uint32_t fourcc) {
  const auto* found = std::ranges::find(kPixelFormats, fourcc, &PixelFormat::fourcc);
  return found != kPixelFormats.end() ? found : nullptr;
}

std::vector<PixelFormat> pixel_formats_for(const Layout& layout) {
  const SampleFormat own_yuv = layout.image == Pixels::Yuy2 ? SampleFormat::Yuy2 : SampleFormat::Uyvy;
  // Prefer YUV formats for what a receiver sees as ordinary video, and raw formats for temperatures.
  const bool is_video =
      layout.image != Pixels::Gray8 && (!layout.has_temperature() || layout.packing->stacked);
  const auto rank = [&](const PixelFormat& format) {
    const bool yuv = format.samples == SampleFormat::Uyvy || format.samples == SampleFormat::Yuy2;
    return std::tuple(format.has_planes(), !suits(layout, format.samples), yuv != is_video,
                      yuv && format.samples != own_yuv);
  };
  std::vector<PixelFormat> formats;
  std::ranges::copy_if(kPixelFormats, std::back_inserter(formats), [&](const PixelFormat& format) {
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

uint32_t fourcc_named(std::string name) {
  if (name == "YUY2") name = "YUYV";
  std::vector<std::string> names;
  for (const PixelFormat& format : kPixelFormats) {
    if (names.emplace_back(fourcc_name(format.fourcc)) == trim(name)) return format.fourcc;
  }
  refuse(cat("pixel-format=", printable(name),
             " would not pass the module's bytes unchanged. Choose one of: ", join(names), "."));
}

}  // namespace thermal::v4l2
