// SPDX-License-Identifier: LGPL-2.1-or-later
#include "formats/still_encoder.hpp"

#include <filesystem>
#include <map>

#include "base/text.hpp"
#include "formats/flir_jpeg.hpp"
#include "render/palette/palette_file.hpp"

namespace thermal {

FileFormat file_format_of(const std::string& path) {
  const std::map<std::string, FileFormat> formats = {{".tiff", FileFormat::Tiff}, {".tif", FileFormat::Tiff},
                                                     {".jpg", FileFormat::Jpeg},  {".jpeg", FileFormat::Jpeg},
                                                     {".csv", FileFormat::Csv},   {".seq", FileFormat::Seq}};
  const auto found = formats.find(lower_case(std::filesystem::path(path).extension().string()));
  if (found == formats.end()) {
    refuse(cat("The ending of ", path, " names no format. Use .tiff, .jpg, .csv or .seq."));
  }
  return found->second;
}

Palette palette_called(const std::string& name, const Warn& warn) {
  if (const int index = palette_index(name.empty() ? kDefaultPalette : name.c_str()); index >= 0)
    return palettes().at(index).colours;
  if (std::error_code ignored; std::filesystem::exists(name, ignored)) return read_palette_file(name, warn);
  refuse(cat("There is no palette or file '", name,
             "'. Name a palette file, or one of: ", join(names_of(palettes(), &NamedPalette::name)), "."));
}

Bytes StillEncoder::encode(const Still& still) {
  celsius_.use(still.conversion);
  if (format_ == FileFormat::Tiff) return float_tiff_of(still, celsius_);
  if (format_ == FileFormat::Csv) return csv_of(still, celsius_);

  const WordPlane& words = still.words;
  const Curve& curve = agc_.follow({words}, {.damping = 0}, still.conversion);
  Bytes block = blocks_.block_of(still, curve, palette_);
  if (format_ == FileFormat::Seq) return block;
  Bytes picture(size_t{3} * words.width * words.height);
  painter_.paint(
      words, curve, palette_, 0,
      {{PixelOrder::Rgb}, words.width, words.height, {Plane{picture.data(), ptrdiff_t{3} * words.width}}});
  return flir_jpeg_of(still, picture, block);
}

}  // namespace thermal
