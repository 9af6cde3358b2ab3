// SPDX-License-Identifier: LGPL-2.1-or-later
#include "probe/stream_survey.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"

namespace thermal::tool {

FramePlanes StreamSurvey::begin_frame(const Layout& layout) {
  if (!layouts_.empty() || !layout.has_temperature()) return {};
  first_frame_.resize(static_cast<size_t>(layout.width) * layout.height);
  return {{}, {reinterpret_cast<uint8_t*>(first_frame_.data()), 2 * static_cast<ptrdiff_t>(layout.width)}};
}

void StreamSurvey::end_frame(const FrameInfo& frame) {
  filler_ = frame.filler;
  if (frame.filler != Filler::None) return;
  if (layouts_.empty()) embedded_sync_ = frame.embedded_sync;
  if (std::ranges::find(layouts_, frame.layout) == layouts_.end()) layouts_.push_back(frame.layout);
}

void StreamSurvey::add_to(Report& report) const {
  if (layouts_.empty()) throw Error(Error::Kind::Stream, explain(filler_));
  const Layout& layout = layouts_.front();
  report.add_text("model", layout.model != nullptr ? layout.model->name : "auto");
  report.add_text("format", name_of(layout.packing->format));
  report.add_text("sync", embedded_sync_ ? "embedded" : "external");
  report.add_number("width", layout.width);
  report.add_number("height", layout.height);
  if (layouts_.size() > 1) {
    report.add_text("then", list_properties({layouts_.begin() + 1, layouts_.end()}));
  }
  if (!layout.has_temperature()) return;
  const auto [min, max] = std::ranges::minmax(first_frame_);
  const auto calibration = layout.calibration();
  const auto celsius = [&](uint16_t word) {
    return format_fixed(calibration->kelvin(word) - kZeroCelsius, 2);
  };
  report.add_text("first-frame", calibration ? cat(celsius(min), " to ", celsius(max), " C")
                                             : cat(min, " to ", max, " counts"));
}

}  // namespace thermal::tool
