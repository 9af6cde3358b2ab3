// SPDX-License-Identifier: LGPL-2.1-or-later
#include "formats/still.hpp"

#include <cmath>

#include "base/text.hpp"
#include "formats/metadata.hpp"

namespace thermal {
namespace {

/// Calls `take(celsius, is_last_of_row)`.
template <class Take>
void for_each_pixel(const Still& still, Take take) {
  const int first_valid = still.calibration.first_valid_word();
  for (int y = 0; y < still.words.height; ++y) {
    for (int x = 0; x < still.words.width; ++x) {
      const uint16_t word = still.words.row(y)[x];
      take(word >= first_valid ? still.calibration.kelvin(word) - kZeroCelsius : NAN,
           x + 1 == still.words.width);
    }
  }
}

}  // namespace

Bytes float_tiff_of(const Still& still) {
  Bytes strip(sizeof(float) * still.words.width * still.words.height);
  uint8_t* next = strip.data();
  for_each_pixel(still, [&](double celsius, bool /*is_last*/) {
    store(next, static_cast<float>(celsius));
    next += sizeof(float);
  });

  TiffDirectory main = main_directory();
  main.set_long(256, still.words.width);
  main.set_long(257, still.words.height);
  main.set_short(258, 32);                 // BitsPerSample
  main.set_short(259, 1);                  // Compression: none
  main.set_short(262, 1);                  // PhotometricInterpretation: black is zero
  main.set_short(277, 1);                  // SamplesPerPixel
  main.set_long(278, still.words.height);  // RowsPerStrip
  main.set_short(339, 3);                  // SampleFormat: floating point
  main.set_bytes(700, xmp_packet());
  // GDAL's unit and no-data value.
  main.set_text(
      42112, R"(<GDALMetadata><Item name="UNITTYPE" sample="0" role="unittype">degC</Item></GDALMetadata>)");
  main.set_text(42113, "nan");
  return tiff_file(std::move(main), exif_directory(still), strip);
}

Bytes csv_of(const Still& still) {
  std::string text;
  for_each_pixel(still, [&](double celsius, bool is_last) {
    text += std::isnan(celsius) ? "NaN" : format_fixed(celsius, 2);
    text += is_last ? '\n' : ',';
  });
  return {text.begin(), text.end()};
}

}  // namespace thermal
