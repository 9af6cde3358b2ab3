// SPDX-License-Identifier: LGPL-2.1-or-later
#include "wire/layout.hpp"

#include <algorithm>
#include <functional>

#include "base/error.hpp"
#include "base/text.hpp"
#include "wire/data_lines.hpp"

namespace thermal {
namespace {

/// 525-line video has 244 + 243 active lines, of which 486 make the picture.
constexpr int kNtscHeight = 486;

bool is_ntsc(int height) {
  return height == kNtscHeight || height == 480;
}

bool has_size(const Mode& mode, const StreamSettings& settings) {
  // USB cameras list the size of the whole frame, so users may give that.
  if (const Layout whole(mode, nullptr); mode.needs_model && settings.height == whole.lines() &&
                                         2 * static_cast<size_t>(settings.width) == whole.line_bytes())
    return true;
  return (settings.width == 0 || settings.width == mode.width) &&
         (settings.height == 0 || settings.height == mode.height);
}

bool has_format(const Packing& packing, const StreamSettings& settings) {
  return settings.format == Format::Auto || settings.format == packing.format;
}

std::vector<Layout> listed_layouts(const StreamSettings& settings) {
  std::vector<Layout> layouts;
  // Telemetry rows without a model mean an unlisted camera, so no listed calibration may be assumed.
  if (settings.model == nullptr && settings.telemetry() != 0) return layouts;
  for (const Model& model : models()) {
    if (settings.model != nullptr && settings.model != &model) continue;
    for (const Mode& mode : model.modes) {
      if (mode.needs_model && settings.model == nullptr) continue;
      if (has_format(*mode.packing, settings) && has_size(mode, settings)) layouts.emplace_back(mode, &model);
    }
  }
  // For BT.656, prefer the models whose default format it is.
  std::stable_partition(layouts.begin(), layouts.end(), [](const Layout& layout) {
    return layout.packing->format != Format::Bt656 || layout.model->modes.front().packing == layout.packing;
  });
  return layouts;
}

/// Layouts in a size that the model table does not list.
std::vector<Layout> resized_layouts(const StreamSettings& settings) {
  const bool is_open = settings.width == 0 && settings.height == 0;
  if (is_open && settings.format == Format::Y16) {
    if (settings.stride != 0)
      refuse("Padding hides the size of format=y16. With stride, set width and height too.");
    return {Layout({&packings::kY16, 0, 0, {25, 1}}, nullptr)};
  }
  if (settings.model == nullptr && settings.telemetry() != 0 &&
      (is_open || settings.format == Format::Auto)) {
    refuse(
        "Rows of telemetry are not recognised. Set format=y16 for a picture of 16-bit counts; or else model, "
        "or format, width and height.");
  }
  if (settings.width == 0 || settings.height == 0) refuse("Set both width and height, or neither.");
  std::vector<Mode> modes;
  if (settings.model != nullptr) {
    modes = settings.model->modes;
  } else {
    for (const Packing* packing : packings::kGeneric) modes.push_back({packing, 0, 0, {25, 1}});
  }
  std::vector<Layout> layouts;
  for (Mode mode : modes) {
    if (!has_format(*mode.packing, settings) || mode.packing == &packings::kDeinterlaced ||
        mode.packing->large_picture)
      continue;
    mode.width = settings.width;
    mode.height = settings.height;
    if (mode.packing->format == Format::Bt656) {
      mode.rate = is_ntsc(mode.height) ? Rate{30000, 1001} : Rate{25, 1};
    }
    layouts.emplace_back(mode, settings.model);
  }
  return layouts;
}

void check_model_has_format(const Model& model, const StreamSettings& settings) {
  std::vector<std::string> names;
  for (const Mode& mode : model.modes) {
    if (has_format(*mode.packing, settings)) return;
    names.emplace_back(name_of(mode.packing->format));
  }
  refuse(cat("model=", model.name, " does not send format=", name_of(settings.format), ". Choose one of: ",
             join(names), settings.format == Format::Y16 ? "; or leave model at auto." : "."));
}

template <class Allowed>
void require(std::vector<Layout>& layouts, Allowed allowed, const std::string& otherwise) {
  std::erase_if(layouts, [&](const Layout& layout) { return !allowed(layout); });
  if (layouts.empty()) refuse(otherwise);
}

void check_stride(std::vector<Layout>& layouts, const StreamSettings& settings) {
  if (settings.stride == 0) return;
  const auto fits = [&](const Layout& l) { return l.line_bytes() <= static_cast<size_t>(settings.stride); };
  const Layout& likeliest = layouts.front();
  const std::string too_small =
      cat("stride=", settings.stride, " is less than the ", likeliest.line_bytes(), " bytes in a row of ",
          likeliest.properties(), ". Set stride in bytes, or set format.");
  // A short stride must not quietly turn a model's default format into another one.
  if (settings.model != nullptr && settings.format == Format::Auto && settings.sync == Sync::External &&
      !fits(likeliest)) {
    refuse(too_small);
  }
  require(layouts, fits, too_small);
}

void add_header(std::vector<Layout>& layouts, const StreamSettings& settings) {
  if (settings.wrapping_bytes() == 0) return;
  if (settings.sync == Sync::Embedded)
    refuse("header-bytes and trailer-bytes are for frames without sync codes. Leave sync at auto.");
  require(layouts, std::mem_fn(&Layout::has_size),
          "A header or a trailer hides the frame's size. Set width and height too.");
  for (Layout& layout : layouts) {
    layout.header_bytes = settings.header_bytes;
    layout.wrapping_bytes = settings.wrapping_bytes();
  }
}

void check_data_lines(std::vector<Layout>& layouts, const StreamSettings& settings) {
  const size_t lines = parse_data_lines(settings.data_lines).size();
  if (lines == 0) return;
  if (settings.bit_shift != 0) refuse("data-lines already says where each bit is. Remove bit-shift.");
  const auto lines_of = [](const Layout& layout) -> size_t {
    return layout.packing->bus == Bus::Bits8 ? 8 : layout.packing->bus == Bus::Bits14 ? 14 : 16;
  };
  const Layout likeliest = layouts.front();
  const auto fits = [&](const Layout& l) {
    return lines_of(l) == lines || (lines_of(l) == 14 && lines == 16);
  };
  const std::string misfit = cat("data-lines has ", lines, " lines, and ", likeliest.properties(), " has ",
                                 lines_of(likeliest), ". Correct it, or set format.");
  // A wrong count must not quietly turn a model's default format into another one.
  if (settings.model != nullptr && settings.format == Format::Auto && !fits(likeliest)) refuse(misfit);
  require(layouts, fits, misfit);
}

}  // namespace

Layout::Layout(const Mode& mode, const Model* of_model)
    : Mode(mode),
      model(of_model),
      image(packing->image),
      fields(Fields::Progressive),
      may_be_picture(packing->stacked) {
  if (packing == &packings::kBt656) fields = is_ntsc(height) ? Fields::BottomFirst : Fields::TopFirst;
}

std::array<int, 2> Layout::field_lines() const {
  if (fields == Fields::Progressive) return {lines(), 0};
  return {height / 2 + (height == kNtscHeight ? 1 : 0), height / 2};
}

int Layout::row_of(int field, int line) const {
  if (fields == Fields::Progressive) return line;
  if (fields == Fields::TopFirst) return 2 * line + field;
  if (field == 1) return 2 * line;
  return height == kNtscHeight ? 2 * line - 1 : 2 * line + 1;
}

std::optional<Calibration> Layout::calibration() const {
  if (has_counts) return std::nullopt;
  if (kelvin_per_count != 0) return Calibration{kelvin_per_count, 0};
  if (model == nullptr || model->kelvin_per_count == 0 || !packing->calibrated) return std::nullopt;
  return Calibration{model->kelvin_per_count, 0};
}

std::string Layout::properties() const {
  const Mode usual = model != nullptr ? *std::ranges::find(model->modes, packing, &Mode::packing) : Mode{};
  std::string text =
      cat(model != nullptr ? cat("model=", model->name, " ") : "", "format=", name_of(packing->format));
  if (model != nullptr && packing->large_picture)
    return cat("model=", model->name, " width=", line_bytes() / 2, " height=", lines());
  if (model != nullptr && model->telemetry != TelemetryKind::None) {
    // These cameras decide for themselves whether they send telemetry, and a Boson's is found anywhere.
    return cat("model=", model->name, usual.width != width ? cat(" width=", width, " height=", height) : "",
               telemetry_top > 0 && model->telemetry == TelemetryKind::Lepton
                   ? cat(" telemetry-top=", telemetry_top)
                   : "");
  }
  if (usual.width != width || usual.height != height || packing == &packings::kDeinterlaced)
    text += cat(" width=", width, " height=", height);
  if (usual.telemetry_top != telemetry_top) text += cat(" telemetry-top=", telemetry_top);
  if (usual.telemetry_bottom != telemetry_bottom) text += cat(" telemetry-bottom=", telemetry_bottom);
  return text;
}

bool Layout::operator==(const Layout& other) const {
  return packing == other.packing && width == other.width && height == other.height && model == other.model &&
         image == other.image && fields == other.fields && telemetry_top == other.telemetry_top &&
         telemetry_bottom == other.telemetry_bottom && has_counts == other.has_counts;
}

std::vector<Layout> candidates(const StreamSettings& settings) {
  if (settings.width > kMaxSize || settings.height > kMaxSize) {
    refuse(cat(
        "Pictures are limited to ", kMaxSize, "x", kMaxSize,
        ". Set width and height to the size of the picture, not to the size that the receiver delivers."));
  }
  if (settings.stride > kMaxStride) {
    refuse(cat("stride is limited to ", kMaxStride, " bytes. Set it to the length of one padded row."));
  }
  if (settings.model != nullptr) check_model_has_format(*settings.model, settings);

  std::vector<Layout> layouts = listed_layouts(settings);
  if (layouts.empty()) layouts = resized_layouts(settings);
  if (settings.model != nullptr && settings.model->telemetry != TelemetryKind::None) {
    // The camera decides how many rows there are. The user can only say that they come first.
    for (Layout& layout : layouts) {
      if (settings.telemetry_top > 0) std::swap(layout.telemetry_top, layout.telemetry_bottom);
    }
  } else if (settings.telemetry() != 0) {
    std::erase_if(layouts, [](const Layout& layout) { return layout.packing->large_picture; });
    require(layouts, std::mem_fn(&Layout::has_temperature),
            "Telemetry lies above or below temperatures, and this format has none. Remove telemetry-top and "
            "telemetry-bottom, or change format.");
    for (Layout& layout : layouts) {
      layout.telemetry_top = settings.telemetry_top;
      layout.telemetry_bottom = settings.telemetry_bottom;
    }
  }

  require(
      layouts,
      [](const Layout& l) { return l.width % 2 == 0 || l.image == Pixels::None || l.image == Pixels::Gray8; },
      "This format carries pixels in pairs. Set an even width.");
  require(
      layouts, [](const Layout& l) { return l.height % 2 == 0 || l.fields == Fields::Progressive; },
      "format=bt656 has two fields of one size. Set an even height.");
  if (settings.sync == Sync::Embedded) {
    require(
        layouts, [](const Layout& l) { return l.packing->codes != Codes::Never; },
        cat("format=", name_of(layouts.front().packing->format),
            " never has sync codes. Leave sync at auto."));
  }
  if (settings.bit_shift != 0) {
    require(
        layouts, [](const Layout& l) { return l.packing->bus == Bus::Bits14; },
        "bit-shift applies to a 14-bit bus only (lvcmos, lvcmos-drc and the cds2 of model=c256). Remove it "
        "or change format.");
    require(
        layouts,
        [&](const Layout& l) {
          return settings.bit_shift + std::max(l.packing->temperature_bits, 8 + l.packing->grey_shift) <= 16;
        },
        cat("bit-shift=", settings.bit_shift,
            " would cut off data. Left-aligned 14-bit counts need bit-shift=2."));
  }
  add_header(layouts, settings);
  check_data_lines(layouts, settings);
  if (settings.byte_swap) {
    require(
        layouts, [](const Layout& l) { return l.line_bytes() % 2 == 0; },
        "byte-swap needs rows of whole pairs. Set an even width.");
  }
  check_stride(layouts, settings);
  return layouts;
}

std::vector<Layout> all_layouts() {
  std::vector<Layout> layouts;
  for (const Model& model : models()) {
    for (const Mode& mode : model.modes) layouts.emplace_back(mode, &model);
  }
  return layouts;
}

std::string list_properties(const std::vector<Layout>& layouts) {
  return join(names_of(layouts, &Layout::properties), "; ");
}

}  // namespace thermal
