// SPDX-License-Identifier: LGPL-2.1-or-later
#include "probe/stream_survey.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"

namespace thermal::tool {

std::string range_of(const InputFrame& frame) {
  const simd::Stats words = simd::best().stats(frame.words);
  if (!frame.calibration) return cat(words.min, " to ", words.max, " counts");
  const auto celsius = [&](uint16_t word) {
    return format_fixed(frame.calibration->kelvin(word) - kZeroCelsius, 2);
  };
  return cat(celsius(words.min), " to ", celsius(words.max), " C");
}

StreamSurvey::StreamSurvey(const StreamSettings& settings, uint64_t max_frames, uint64_t max_filler)
    : max_frames_(max_frames),
      max_filler_(max_filler),
      reader_(
          settings, {{}, {}}, {}, [this](const InputFrame& frame) { return take(frame); }, warn_) {}

bool StreamSurvey::take(const InputFrame& frame) {
  checks_.check(frame);
  if (frame.status != FrameStatus::Filler) {
    if (layouts_.empty()) {
      embedded_sync_ = reader_.embedded_sync();
      if (frame.words.data != nullptr) first_frame_ = range_of(frame);
    }
    if (std::ranges::count(layouts_, reader_.layout()) == 0) layouts_.push_back(reader_.layout());
  }
  return ++frames_ < (layouts_.empty() ? max_filler_ : max_frames_);
}

void StreamSurvey::add_to(Report& report) const {
  if (layouts_.empty()) throw Error(Error::Kind::Stream, reader_.stream().why_no_frames());
  const Layout& layout = layouts_.front();
  report.add_text("model", layout.model != nullptr ? layout.model->name : "auto");
  report.add_text("format", name_of(layout.packing->format));
  report.add_text("sync", embedded_sync_ ? "embedded" : "external");
  report.add_number("width", layout.width);
  report.add_number("height", layout.height);
  if (layouts_.size() > 1) {
    report.add_text("then", list_properties({layouts_.begin() + 1, layouts_.end()}));
  }
  if (!first_frame_.empty()) report.add_text("first-frame", first_frame_);
  if (!warnings_.empty()) report.add_text("warning", join(warnings_, " "));
}

}  // namespace thermal::tool
