// SPDX-License-Identifier: LGPL-2.1-or-later
#include "formats/still.hpp"

#include <cmath>

#include "base/text.hpp"
#include "formats/metadata.hpp"

namespace thermal {

Bytes float_tiff_of(const Still& still, ValueTable& celsius) {
  std::vector<float> values(static_cast<size_t>(still.words.width) * still.words.height);
  celsius.convert(still.words, values.data());
  const ByteView strip(reinterpret_cast<const uint8_t*>(values.data()), sizeof(float) * values.size());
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

Bytes csv_of(const Still& still, ValueTable& celsius) {
  std::string text;
  for (int y = 0; y < still.words.height; ++y) {
    for (int x = 0; x < still.words.width; ++x) {
      const double value = celsius.value(still.words.at(x, y));
      text += std::isnan(value) ? "NaN" : format_fixed(value, 2);
      text += x + 1 == still.words.width ? '\n' : ',';
    }
  }
  return {text.begin(), text.end()};
}

}  // namespace thermal
