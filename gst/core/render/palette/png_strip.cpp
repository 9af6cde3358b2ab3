// SPDX-License-Identifier: LGPL-2.1-or-later
#ifdef THERMAL_HAVE_PANGO
#include <cairo.h>
#endif

#include <algorithm>
#include <memory>

#include "base/text.hpp"
#include "render/palette/colour_list.hpp"

namespace thermal {

#ifdef THERMAL_HAVE_PANGO
namespace {

using Picture = std::unique_ptr<cairo_surface_t, decltype(&cairo_surface_destroy)>;

cairo_status_t take_bytes(void* view, unsigned char* to, unsigned count) {
  ByteView& rest = *static_cast<ByteView*>(view);
  if (count > rest.size()) return CAIRO_STATUS_READ_ERROR;
  std::memcpy(to, rest.data(), count);
  rest = rest.subspan(count);
  return CAIRO_STATUS_SUCCESS;
}

/// As 32-bit ARGB, whatever depth the file has. Null if it is damaged.
Picture decode(ByteView content, int width, int height) {
  const Picture read(cairo_image_surface_create_from_png_stream(take_bytes, &content), cairo_surface_destroy);
  Picture picture(cairo_image_surface_create(CAIRO_FORMAT_ARGB32, width, height), cairo_surface_destroy);
  const std::unique_ptr<cairo_t, decltype(&cairo_destroy)> pen(cairo_create(picture.get()), cairo_destroy);
  cairo_set_source_surface(pen.get(), read.get(), 0, 0);
  cairo_paint(pen.get());
  cairo_surface_flush(picture.get());
  if (cairo_status(pen.get()) != CAIRO_STATUS_SUCCESS) picture.reset();
  return picture;
}

bool are_alike(Rgb a, Rgb b) {
  constexpr int kDither = 8;
  return std::max({std::abs(a.r - b.r), std::abs(a.g - b.g), std::abs(a.b - b.b)}) <= kDither;
}

}  // namespace

void read_png_strip(ByteView content, ColourList& colours) {
  constexpr const char* kDamaged = "the PNG is damaged. Save it again";
  // The size comes first, so that a huge picture is refused without being unpacked.
  if (content.size() < 24 || std::memcmp(&content[12], "IHDR", 4) != 0) colours.fail(kDamaged);
  const uint32_t width = __builtin_bswap32(load<uint32_t>(&content[16]));
  const uint32_t height = __builtin_bswap32(load<uint32_t>(&content[20]));
  const uint32_t length = std::max(width, height);
  const uint32_t breadth = std::min(width, height);
  if (length > ColourList::kMaxColours || length < 2 * breadth) {
    colours.fail(
        cat("at ", width, "x", height,
            " it is no strip. Crop it to the colours alone, at least twice as long as broad and at most ",
            ColourList::kMaxColours, " long"));
  }
  const Picture picture = decode(content, static_cast<int>(width), static_cast<int>(height));
  if (!picture) colours.fail(kDamaged);

  const uint8_t* data = cairo_image_surface_get_data(picture.get());
  const size_t stride = cairo_image_surface_get_stride(picture.get());
  // An upright bar has its cold end at the bottom.
  const auto at = [&](size_t along, size_t across) {
    const auto pixel = load<uint32_t>(width > height ? data + across * stride + 4 * along
                                                     : data + (length - 1 - along) * stride + 4 * across);
    if (pixel >> 24 != 0xFF) colours.fail("part of the strip is transparent. Crop it to the colours alone");
    return Rgb::from_hex(pixel);
  };
  for (size_t along = 0; along < length; ++along) {
    const Rgb colour = at(along, breadth / 2);
    if (!are_alike(colour, at(along, 0)) || !are_alike(colour, at(along, breadth - 1))) {
      colours.fail(
          "the strip is not the same all across, as with a frame or labels. Crop it to the colours alone");
    }
    colours.add(colour);
  }
}
#else
void read_png_strip(ByteView /*content*/, ColourList& colours) {
  colours.fail(
      "a PNG is read by cairo, which this build lacks. Build with -Dpango=enabled, or export the palette as "
      "CSV");
}
#endif

}  // namespace thermal
