// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/overlay/text_renderer.hpp"

#include <algorithm>

#ifdef THERMAL_HAVE_PANGO
#include <pango/pangocairo.h>

namespace thermal {
namespace {

template <class T>
using ObjectPointer = std::unique_ptr<T, decltype(&g_object_unref)>;

class PangoTextRenderer : public TextRenderer {
 public:
  PangoTextRenderer() {
    // Hinted to whole pixels, so that digits set one by one line up.
    const std::unique_ptr<cairo_font_options_t, decltype(&cairo_font_options_destroy)> options(
        cairo_font_options_create(), cairo_font_options_destroy);
    cairo_font_options_set_antialias(options.get(), CAIRO_ANTIALIAS_GRAY);
    cairo_font_options_set_hint_style(options.get(), CAIRO_HINT_STYLE_FULL);
    cairo_font_options_set_hint_metrics(options.get(), CAIRO_HINT_METRICS_ON);
    pango_cairo_context_set_font_options(context_.get(), options.get());
  }

  TextMask set(const std::string& text, int size, int max_width) override {
    const ObjectPointer<PangoLayout> layout(pango_layout_new(context_.get()), g_object_unref);
    g_autoptr(PangoFontDescription) font = pango_font_description_from_string("Sans");
    pango_font_description_set_absolute_size(font, size * PANGO_SCALE);
    pango_layout_set_font_description(layout.get(), font);
    pango_layout_set_single_paragraph_mode(layout.get(), TRUE);
    pango_layout_set_auto_dir(layout.get(), FALSE);
    pango_layout_set_ellipsize(layout.get(), PANGO_ELLIPSIZE_END);
    pango_layout_set_width(layout.get(), max_width * PANGO_SCALE);
    pango_layout_set_text(layout.get(), text.c_str(), -1);

    TextMask mask{0, (size * 5 / 4 + 1) & ~1};
    pango_layout_get_pixel_size(layout.get(), &mask.width, nullptr);
    mask.width = std::max(2, (mask.width + 1) & ~1);
    const std::unique_ptr<cairo_surface_t, decltype(&cairo_surface_destroy)> surface(
        cairo_image_surface_create(CAIRO_FORMAT_A8, mask.width, mask.height), cairo_surface_destroy);
    const std::unique_ptr<cairo_t, decltype(&cairo_destroy)> cairo(cairo_create(surface.get()),
                                                                   cairo_destroy);
    const int top = (mask.height + size * 3 / 4) / 2 - pango_layout_get_baseline(layout.get()) / PANGO_SCALE;
    cairo_move_to(cairo.get(), 0, top);
    pango_cairo_show_layout(cairo.get(), layout.get());
    cairo_surface_flush(surface.get());

    const uint8_t* row = cairo_image_surface_get_data(surface.get());
    for (int y = 0; y < mask.height && row != nullptr;
         ++y, row += cairo_image_surface_get_stride(surface.get())) {
      append(mask.coverage, ByteView(row, mask.width));
    }
    mask.coverage.resize(static_cast<size_t>(mask.width) * mask.height);
    return mask;
  }

 private:
  // Each renderer has its own font map, because Pango's cannot be shared between threads.
  ObjectPointer<PangoFontMap> fonts_{pango_cairo_font_map_new(), g_object_unref};
  ObjectPointer<PangoContext> context_{pango_font_map_create_context(fonts_.get()), g_object_unref};
};

}  // namespace

std::unique_ptr<TextRenderer> make_text_renderer() {
  return std::make_unique<PangoTextRenderer>();
}

}  // namespace thermal
#else
std::unique_ptr<thermal::TextRenderer> thermal::make_text_renderer() {
  return nullptr;
}
#endif
