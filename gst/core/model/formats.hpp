// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <array>
#include <cstdint>

namespace thermal {

enum class Format { Auto, Bt656, Bt601, Bt1120, Cds2, Cds3, Mipi, Lvcmos, LvcmosDrc, RawYuv, Stacked, Y16 };

inline constexpr std::array kFormatNames = {"auto", "bt656",  "bt601",      "bt1120",  "cds2",    "cds3",
                                            "mipi", "lvcmos", "lvcmos-drc", "raw-yuv", "stacked", "y16"};

constexpr const char* name_of(Format format) {
  return kFormatNames.at(static_cast<size_t>(format));
}

/// In memory an 8-bit bus is one byte a clock, and a wider one is one little-endian word a clock.
enum class Bus { Bits8, Bits14, Bits16 };
enum class Pixels { None, Uyvy, Yuy2, Gray8 };
/// Whether a format's data has sync codes. Usual: the manuals say so. Possible: a receiver may add them.
enum class Codes { Never, Possible, Usual };

/// Blanking as a little-endian word in memory.
constexpr uint16_t kBlankChromaFirst = 0x1080;
constexpr uint16_t kBlankLumaFirst = 0x8010;

constexpr bool is_blanking_word(uint16_t word) {
  return word == kBlankChromaFirst || word == kBlankLumaFirst;
}

/// How one form of a format lays out a line: the image part first, then the temperature words.
struct Packing {
  Format format;
  Bus bus;
  Codes codes;
  Pixels image = Pixels::None;
  int image_bytes = 0;       ///< Per pixel, on the wire.
  int grey_shift = 0;        ///< Low bits to drop from a grey word.
  int temperature_bits = 0;  ///< 0 for an image-only format.
  bool calibrated = false;   ///< The model's calibration applies to the words.
  int extra_lines = 0;       ///< Below the picture.
  bool stacked = false;      ///< Temperatures lie below the image instead of beside it.
  /// On the wire the temperatures come first, and then a picture of twice their width and height.
  bool large_picture = false;

  [[nodiscard]] constexpr uint16_t blanking() const {
    return image == Pixels::Yuy2 ? kBlankLumaFirst : kBlankChromaFirst;
  }
  [[nodiscard]] constexpr uint16_t temperature_mask() const {
    return static_cast<uint16_t>((1U << temperature_bits) - 1);
  }
};

namespace packings {

// clang-format off
inline constexpr Packing
  //         format             bus          codes            image          bytes shift bits calibrated extra stacked
  kBt656    {Format::Bt656,     Bus::Bits8,  Codes::Usual,    Pixels::Uyvy,  2},
  kBt601    {Format::Bt601,     Bus::Bits8,  Codes::Usual,    Pixels::Uyvy,  2},
  kBt1120   {Format::Bt1120,    Bus::Bits16, Codes::Usual,    Pixels::Yuy2,  2},
  kCds2     {Format::Cds2,      Bus::Bits16, Codes::Usual,    Pixels::Uyvy,  2,    0,    14,  true},
  kCds2Grey {Format::Cds2,      Bus::Bits14, Codes::Usual,    Pixels::Gray8, 2,    0,    14,  true},
  kCds3     {Format::Cds3,      Bus::Bits8,  Codes::Usual,    Pixels::Uyvy,  2,    0,    16,  true},
  kMipi     {Format::Mipi,      Bus::Bits8,  Codes::Never,    Pixels::Uyvy,  2,    0,    16,  true},
  kLvcmos   {Format::Lvcmos,    Bus::Bits14, Codes::Possible, Pixels::None,  0,    0,    14},
  kDrc8     {Format::LvcmosDrc, Bus::Bits14, Codes::Possible, Pixels::Gray8, 2},
  kDrc10    {Format::LvcmosDrc, Bus::Bits14, Codes::Possible, Pixels::Gray8, 2,    2},
  kDrcBytes {Format::LvcmosDrc, Bus::Bits8,  Codes::Possible, Pixels::Gray8, 1},
  kRawYuv   {Format::RawYuv,    Bus::Bits16, Codes::Possible, Pixels::Uyvy,  2,    0,    14,  false,     4},
  kStacked  {Format::Stacked,   Bus::Bits8,  Codes::Never,    Pixels::Yuy2,  2,    0,    16,  true,      0,    true},
  kLargePicture{Format::Stacked, Bus::Bits8, Codes::Never,    Pixels::Yuy2,  2,    0,    16,  true,      0,    true, true},
  kY16      {Format::Y16,       Bus::Bits16, Codes::Never,    Pixels::None,  0,    0,    16},
  // After a video decoder that deinterlaces and sends MIPI.
  kDeinterlaced{Format::Bt656,  Bus::Bits8,  Codes::Never,    Pixels::Uyvy,  2};
// clang-format on

/// Tried, in this order, for a module that has no row in the model table.
inline constexpr std::array kGeneric = {&kCds3,    &kCds2,   &kCds2Grey, &kMipi,     &kBt601,
                                        &kBt1120,  &kLvcmos, &kDrc8,     &kDrcBytes, &kRawYuv,
                                        &kStacked, &kBt656,  &kY16};

}  // namespace packings
}  // namespace thermal
