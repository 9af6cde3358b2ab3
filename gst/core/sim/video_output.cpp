// SPDX-License-Identifier: LGPL-2.1-or-later
#include "sim/video_output.hpp"

#include <algorithm>
#include <tuple>

#include "wire/data_lines.hpp"

namespace thermal::sim {
namespace {

Layout first_layout(const StreamSettings& settings) {
  Layout layout = candidates(settings).front();
  if (!layout.has_size()) std::tie(layout.width, layout.height) = std::pair(160, 120);  // A Lepton's.
  return layout;
}

}  // namespace

VideoOutput::VideoOutput(const StreamSettings& settings)
    : settings_(settings), camera_(first_layout(settings)) {}

Bytes VideoOutput::frame(uint64_t number, const ImageSettings& image_settings) {
  if (!image_settings.output_on) return {};
  if (image_settings.format != Format::Auto && image_settings.format != layout().packing->format &&
      layout().model != nullptr) {
    const Model* model = layout().model;
    const auto mode = std::ranges::find(model->modes, image_settings.format,
                                        [](const Mode& m) { return m.packing->format; });
    if (mode != model->modes.end()) camera_.emplace(Layout(*mode, model));
  }
  return encode(layout(), camera_->film(number, image_settings), wiring());
}

Wiring VideoOutput::wiring() const {
  const Packing& packing = *layout().packing;
  Wiring wiring{.codes = true, .byte_swap = settings_.byte_swap, .bit_shift = settings_.bit_shift};
  // A receiver that pads rows follows the sync lines, unless told otherwise.
  const bool room_for_codes = settings_.stride == 0 || transport_of(layout(), wiring).row_bytes <=
                                                           static_cast<size_t>(settings_.stride);
  wiring.codes =
      settings_.sync == Sync::Embedded || (settings_.sync == Sync::Auto && packing.codes == Codes::Usual &&
                                           room_for_codes && settings_.wrapping_bytes() == 0);
  wiring.stride = wiring.codes && !room_for_codes ? 0 : settings_.stride;
  wiring.header_bytes = settings_.header_bytes;
  wiring.trailer_bytes = settings_.trailer_bytes;
  wiring.data_lines = parse_data_lines(settings_.data_lines);
  return wiring;
}

}  // namespace thermal::sim
