// SPDX-License-Identifier: LGPL-2.1-or-later
#include "wire/diagnosis.hpp"

#include <algorithm>

#include "base/file_kind.hpp"
#include "base/text.hpp"

namespace thermal {
namespace {

std::string toggle_swap(const StreamSettings& settings) {
  return cat("byte-swap=", settings.byte_swap ? "false" : "true");
}

std::string advise_on_raster(Raster raster, const Evidence& evidence) {
  const std::vector<Layout> known = candidates({});
  const int stride = evidence.settings.stride;
  if (recognise(evidence.layouts, raster, stride)) {
    return "Its frames are damaged: check the cable and the pixel clock's polarity.";
  }
  std::vector<Layout> fitting = evidence.layouts;
  std::erase_if(fitting, [&](const Layout& layout) { return !recognise({layout}, raster, stride); });
  if (!fitting.empty()) return cat("That fits several formats; set one of: ", list_properties(fitting), ".");
  if (auto layout = recognise(known, raster, stride)) {
    const Model* model = evidence.settings.model;
    if (model != nullptr && model != layout->model && evidence.settings.width == 0 &&
        std::ranges::count(model->modes, layout->packing, &Mode::packing) > 0) {
      return cat("That is ", layout->properties(), ": set those, or for a ", model->name,
                 " of that size add width=", layout->width, " height=", layout->height, ".");
    }
    return cat("That is ", layout->properties(),
               ": set those, or leave model, format, width and height at auto.");
  }
  Raster swapped = raster;
  if (auto& word = swapped.shape.blanking_word) word = std::rotl(*word, 8);
  if (recognise(known, swapped, stride) || recognise(evidence.layouts, swapped, stride)) {
    return cat("Its bytes are swapped: set ", toggle_swap(evidence.settings), ".");
  }
  const auto period = static_cast<int>(raster.shape.period());
  if (const auto layout = recognise(known, raster, period)) {
    return cat("If its rows are padded, that is ", layout->properties(), " stride=", period, ".");
  }
  const size_t bytes = raster.shape.data;
  const bool words = raster.shape.style.words;
  const auto option = [&](const char* format, size_t width) {
    return cat("format=", format, " width=", width, " height=", raster.lines[0] + raster.lines[1]);
  };
  if (raster.lines[1] != 0) return cat("No model has that size: try ", option("bt656", bytes / 2), ".");
  const char* image_only = !words ? "bt601" : raster.shape.style.full_width ? "bt1120" : "lvcmos";
  return cat("No model has that size: if no line is lost, try ", option(words ? "cds2" : "cds3", bytes / 4),
             ", or ", option(image_only, bytes / 2), ".");
}

std::string diagnose_codes(const Evidence& evidence) {
  const LineStats& seen = evidence.line_stats;
  if (seen.unknown) {
    const Raster& raster = *seen.unknown;
    return cat("The stream has sync codes on ", raster.shape.style.words ? "a 14- or 16-bit" : "an 8-bit",
               " bus and ", raster.lines[0] + raster.lines[1], " active lines of ", raster.shape.data,
               " bytes, which gives no frame with these settings. ", advise_on_raster(raster, evidence));
  }
  if (seen.active_lines == 0) {
    return cat("The stream has only blanking (", seen.blanking_lines,
               " lines). A module can take 10 s to start: capture for longer, and check that its video "
               "output is on.");
  }
  return cat("The stream has sync codes and ", seen.active_lines,
             " active lines, but no whole frame. Capture at least two frames, check model and format, and "
             "check the cable.");
}

std::string lookalikes(const std::vector<Layout>& fitting) {
  for (const Layout& layout : fitting) {
    if (layout.model != nullptr && layout.model->lookalike != nullptr)
      return cat(" The size alone does not tell: ", layout.model->lookalike, ".");
  }
  return "";
}

/// Advice for cameras that are not in the model table but could have sent this format.
std::string other_cameras(const std::vector<Layout>& fitting, const Transport& transport) {
  if (std::string text = lookalikes(fitting); !text.empty()) return text;
  if (transport.samples == SampleFormat::Words)
    return " For a Lepton or Boson, set model=lepton or model=boson. For other 16-bit counts, set "
           "format=y16.";
  return transport.samples == SampleFormat::Yuy2 ? " For counts that are labelled YUYV, as from a T2S+ or "
                                                   "HT-301, set format=y16 telemetry-bottom=4."
                                                 : "";
}

std::string diagnose_transport(const Evidence& evidence) {
  const Transport& transport = *evidence.transport;
  const std::string seen = cat("The input delivers ", transport.rows, " rows of ", transport.row_bytes,
                               " bytes without sync codes");
  if (evidence.plain_layout) {
    return seen + ", but its frames are short or damaged. Check the cable and the receiver's frame size.";
  }
  if (evidence.settings.sync == Sync::Embedded) return seen + ". Leave sync at auto.";
  const auto fitting = carried_by(evidence.layouts, transport, evidence.settings);
  const Layout& likeliest = evidence.layouts.front();
  if (!likeliest.has_size()) {
    return cat(seen, ", which leaves no picture of up to ", kMaxSize, "x", kMaxSize,
               " pixels. Check telemetry-top, telemetry-bottom and the input's size.");
  }
  if (!fitting.empty()) {
    return cat(seen, ", which fits several modules. Set one of: ", list_properties(fitting), ".",
               other_cameras(fitting, transport));
  }
  const auto others = carried_by(all_layouts(), transport, {});
  if (!others.empty()) {
    return cat(seen, ", which does not fit these settings. It fits: ", list_properties(others), ".",
               other_cameras(others, transport));
  }
  return cat(seen, ", which fits no model. Set the receiver to the module's frame size (",
             likeliest.properties(), " is ", likeliest.lines(), " rows of ", likeliest.line_bytes(),
             " bytes), or set format, width, height, and stride or header-bytes.",
             other_cameras({}, transport));
}

std::string diagnose_plain_bytes(const Evidence& evidence) {
  const StreamSettings& settings = evidence.settings;
  const std::string seen = cat("No sync codes in ", evidence.bytes, " bytes");
  if (settings.sync == Sync::Embedded) return seen + ". If the receiver removes them, leave sync at auto.";
  const auto layout = evidence.plain_layout ? evidence.plain_layout : unambiguous(evidence.layouts, settings);
  if (layout) {
    const size_t frame = frame_bytes(*layout, settings.stride);
    const std::string of_frame = cat(" of ", layout->properties(), " (", frame, " bytes)");
    if (evidence.bytes < frame) {
      return cat(seen, ", and less than one frame", of_frame, ". Capture more, or check model and format.");
    }
    return cat(seen, ", and they do not look like whole frames", of_frame,
               ". Check model, format, stride and byte-swap; if the data does start with a frame's first "
               "byte, set sync=external.");
  }
  const auto fitting = filling(evidence.layouts, evidence.bytes, settings.stride, false);
  if (fitting.empty()) {
    return seen +
           ", and no known frame size fits. If this is a module's raw video, set model and format; for plain "
           "16-bit counts, format=y16 with width and height.";
  }
  return cat(seen, ", so the module cannot be recognised. The size fits whole frames of these; set one: ",
             list_properties(fitting), ".", lookalikes(fitting),
             " For plain 16-bit counts, set format=y16 with width and height.");
}

}  // namespace

std::optional<std::string> receiver_advice(ByteView bytes, const StreamSettings& settings) {
  for (const bool swap : {settings.byte_swap, !settings.byte_swap}) {
    for (const int shift : {settings.bit_shift, settings.bit_shift == 0 ? 2 : 0}) {
      if ((swap == settings.byte_swap && shift == settings.bit_shift) ||
          !has_codes(bytes, {.byte_swap = swap, .bit_shift = shift})) {
        continue;
      }
      return cat("The stream has sync codes, but its bytes lie otherwise than the settings say. Set",
                 swap != settings.byte_swap ? " " + toggle_swap(settings) : "",
                 shift != settings.bit_shift ? cat(" bit-shift=", shift) : "", ".");
    }
  }
  return std::nullopt;
}

std::optional<std::string> misalignment_warning(const Layout& layout, const uint8_t* frame, size_t stride,
                                                StreamSettings settings) {
  const ByteView bytes(frame, stride * (layout.lines() - 1) + layout.line_bytes());
  settings.stride = static_cast<int>(stride);
  if (!layout.has_temperature()) return std::nullopt;
  if (drops_data_bits(layout, bytes, settings)) {
    return "format=lvcmos keeps 14 bits, but the two above them look like data, so the counts are probably "
           "wrong. For whole 16-bit counts, as from a Lepton or Boson, set format=y16 and no model. If those "
           "two pins only idle so, sync=external silences this.";
  }
  if (looks_like_picture(layout, bytes, settings)) {
    // Far outside what any of the modules measures.
    constexpr double kColdest = -120;
    constexpr double kHottest = 1200;
    const auto calibration = settings.own_calibration || layout.telemetry_kind() != TelemetryKind::None
                                 ? std::nullopt
                                 : layout.calibration();
    const double celsius = calibration
                               ? calibration->kelvin(temperature_word(
                                     layout, bytes, settings, {layout.width / 2, layout.height / 2})) -
                                     kZeroCelsius
                               : 0;
    if (celsius > kColdest && celsius < kHottest) return std::nullopt;
    return cat("The middle of the picture reads ", format_fixed(celsius, 0),
               " C, which cannot be right. Check model and format, or set temperature-scale.");
  }
  StreamSettings swapped = settings;
  swapped.byte_swap = !settings.byte_swap;
  return cat("The temperatures do not look like a picture, and may be wrong. ",
             looks_like_picture(layout, bytes, swapped) ? "They would with " + toggle_swap(settings)
                                                        : "Check model, format, stride and byte-swap",
             ". If they are right, sync=external silences this.");
}

std::string diagnose(const Evidence& evidence) {
  const StreamSettings& settings = evidence.settings;
  if (evidence.bytes == 0) {
    return "The input gave no data. Check that the capture is not empty, or that the module has power and "
           "its video output is on.";
  }
  if (is_matroska(evidence.head))
    return "The input is a recording, which cannot be read from a pipe. Give its file name instead.";
  if (evidence.saw_codes) return diagnose_codes(evidence);
  if (settings.sync != Sync::External) {
    if (const auto advice = receiver_advice(evidence.head, settings)) return *advice;
    if (is_idle(evidence.head)) {
      return cat("No sync codes in ", evidence.bytes,
                 " bytes, which start as an idle bus or blanking. A module can take 10 s to start: capture "
                 "for longer, and "
                 "check that its video output is on. For frames without codes, set model, format and "
                 "sync=external.");
    }
  }
  return evidence.transport ? diagnose_transport(evidence) : diagnose_plain_bytes(evidence);
}

}  // namespace thermal
