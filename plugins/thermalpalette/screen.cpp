// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalpalette/screen.hpp"

#include <gst/thermal/thermal.h>

#include <algorithm>

#include "internal/sample_facts.hpp"

namespace thermal {
namespace {

bool is_all_zero(const Plane& words, const GstVideoInfo& info) {
  for (int y = 0; y < info.height; ++y) {
    if (std::any_of(words.row(y), words.row(y) + ptrdiff_t{2} * info.width, std::identity())) return false;
  }
  return true;
}

}  // namespace

Sight Screen::sight_of(GstBuffer* buffer, const InputFrame& frame) {
  const GstThermalMeta* meta = gst_buffer_get_thermal_meta(buffer);
  if (is_flagged(buffer) || (meta != nullptr && meta->shutter_closed)) {
    return Sight::Nothing;
  }
  if (!frame.is_eight_bit()) {
    const MappedFrame mapped(frame.info, buffer, GST_MAP_READ);
    const bool zero_is_invalid = frame.from_thermalsrc || frame.conversion.first_valid_word() > 0;
    if (zero_is_invalid && is_all_zero(mapped.plane(0), frame.info)) return Sight::Nothing;
    // A recording or a network has lost the meta. Any other steady picture may be synthetic, and is measured.
    const PaletteSettings& settings = *frame.settings;
    const bool matters = settings.post_messages || settings.overlay != 0 || !settings.parsed.regions.empty();
    if (meta == nullptr && frame.from_thermalsrc && matters && is_repeat(mapped.plane(0), frame.info)) {
      return Sight::Repeat;
    }
  }
  return meta != nullptr && meta->repeated ? Sight::Repeat : Sight::Scene;
}

bool Screen::is_repeat(const Plane& words, const GstVideoInfo& info) {
  simd::Digest digest;
  simd::best().split_lines({.from = words.data,
                            .stride = words.stride,
                            .lines = info.height,
                            .words = static_cast<size_t>(info.width)},
                           digest);
  const bool same = digest == previous_;
  previous_ = digest;
  return same;
}

}  // namespace thermal
