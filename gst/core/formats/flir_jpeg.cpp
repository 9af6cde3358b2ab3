// SPDX-License-Identifier: LGPL-2.1-or-later
#include "formats/flir_jpeg.hpp"

#include <algorithm>
#include <csetjmp>
#include <cstdio>
#include <cstdlib>

#ifdef THERMAL_HAVE_JPEG
#include <jpeglib.h>
#endif

#include "base/error.hpp"
#include "base/text.hpp"
#include "formats/metadata.hpp"

namespace thermal {

#ifdef THERMAL_HAVE_JPEG
namespace {

using namespace std::string_view_literals;

ByteView view_of(std::string_view text) {
  return {reinterpret_cast<const uint8_t*>(text.data()), text.size()};
}

Bytes segment_of(std::string_view name, ByteView content) {
  Bytes segment(name.begin(), name.end());
  append(segment, content);
  return segment;
}

std::vector<Bytes> segments_of(const Still& still, ByteView thumbnail, ByteView block) {
  TiffDirectory main = main_directory();
  main.set_short(531, 1);  // YCbCrPositioning
  TiffDirectory exif = exif_directory(still);
  exif.set_undefined(37121, "\1\2\3\0"sv);  // ComponentsConfiguration
  exif.set_short(40961, 1);                 // ColorSpace: sRGB
  // Without a SubjectDistance, some readers correct for a metre of air.
  exif.set_rational(37382, 0);
  exif.set_long(40962, still.words.width);
  exif.set_long(40963, still.words.height);
  std::vector<Bytes> segments{segment_of("Exif\0\0"sv, exif_block(std::move(main), exif, thumbnail)),
                              segment_of("http://ns.adobe.com/xap/1.0/\0"sv, view_of(xmp_packet()))};

  constexpr size_t kPayload = 65524;
  const size_t last = (block.size() - 1) / kPayload;
  if (last > UINT8_MAX) {
    refuse(cat("A radiometric JPEG holds 8 million pixels, and this has ", still.words.width, "x",
               still.words.height, ". Write .tiff instead."));
  }
  for (size_t index = 0; index <= last; ++index) {
    const std::string head{'F', 'L', 'I', 'R', 0, 1, static_cast<char>(index), static_cast<char>(last)};
    const ByteView rest = block.subspan(index * kPayload);
    segments.push_back(segment_of(head, rest.first(std::min(kPayload, rest.size()))));
  }
  return segments;
}

/// Wraps libjpeg. Its default error handler calls exit(), so ours uses longjmp() and then throws.
class Compressor {
 public:
  Compressor() {
    info_.err = jpeg_std_error(&errors_);
    info_.client_data = this;
    errors_.error_exit = [](j_common_ptr info) {
      std::longjmp(static_cast<Compressor*>(info->client_data)->failure_, 1);
    };
  }
  Compressor(const Compressor&) = delete;
  Compressor& operator=(const Compressor&) = delete;
  ~Compressor() {
    jpeg_destroy_compress(&info_);
    std::free(bytes_);
  }

  Bytes compress(const WordPlane& size, ByteView picture, const std::vector<Bytes>& segments) {
    if (setjmp(failure_) != 0)
      throw Error(Error::Kind::Io, "No memory for a JPEG. Close other programs, or write .tiff.");
    run(size, picture, segments);
    return {bytes_, bytes_ + size_};
  }

 private:
  void run(const WordPlane& size, ByteView picture, const std::vector<Bytes>& segments) {
    jpeg_create_compress(&info_);
    jpeg_mem_dest(&info_, &bytes_, &size_);
    info_.image_width = size.width;
    info_.image_height = size.height;
    info_.input_components = 3;
    info_.in_color_space = JCS_RGB;
    jpeg_set_defaults(&info_);
    jpeg_set_quality(&info_, 92, TRUE);
    // Halved chroma would smear a hot spot of one pixel.
    info_.comp_info[0].h_samp_factor = info_.comp_info[0].v_samp_factor = 1;
    jpeg_start_compress(&info_, TRUE);
    for (const Bytes& segment : segments)
      jpeg_write_marker(&info_, JPEG_APP0 + 1, segment.data(), segment.size());
    for (size_t y = 0; y < info_.image_height; ++y) {
      auto* row = const_cast<uint8_t*>(&picture[y * 3 * size.width]);
      jpeg_write_scanlines(&info_, &row, 1);
    }
    jpeg_finish_compress(&info_);
  }

  jpeg_compress_struct info_{};
  jpeg_error_mgr errors_{};
  std::jmp_buf failure_{};
  unsigned char* bytes_ = nullptr;
  unsigned long size_ = 0;
};

/// Some readers refuse a radiometric JPEG without one.
Bytes thumbnail_of(const WordPlane& size, ByteView picture) {
  // Even noise of this size fits into the 64 KiB that Exif has.
  constexpr int kLongestSide = 120;
  const int step = (std::max(size.width, size.height) + kLongestSide - 1) / kLongestSide;
  const WordPlane small{nullptr, 0, (size.width + step - 1) / step, (size.height + step - 1) / step};
  Bytes pixels;
  for (size_t y = 0; y < static_cast<size_t>(size.height); y += step) {
    for (size_t x = 0; x < static_cast<size_t>(size.width); x += step)
      append(pixels, picture.subspan(3 * (y * size.width + x), 3));
  }
  return Compressor().compress(small, pixels, {});
}

}  // namespace

Bytes flir_jpeg_of(const Still& still, ByteView picture, ByteView block) {
  return Compressor().compress(still.words, picture,
                               segments_of(still, thumbnail_of(still.words, picture), block));
}
#else
Bytes flir_jpeg_of(const Still& /*still*/, ByteView /*picture*/, ByteView /*block*/) {
  refuse("This build has no libjpeg. Build with -Djpeg=enabled, or write .tiff, .seq or .csv.");
}
#endif

}  // namespace thermal
