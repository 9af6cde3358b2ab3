// SPDX-License-Identifier: LGPL-2.1-or-later
#include "export/exporter.hpp"

#include <algorithm>

#include "base/error.hpp"

namespace thermal::tool {
namespace {

constexpr uint64_t kWhole = 1000;

}  // namespace

bool Exporter::take(const InputFrame& frame) {
  show_progress(frame);
  warnings_.check(frame);
  const Nanoseconds time = frame.time + kRounding;
  if (plan_.to && time >= *plan_.to) return false;
  if (time < due_) return true;
  if (!is_measurement(frame.status)) {
    ++skipped_;
    return true;
  }
  if (!frame.calibration) {
    throw Error(Error::Kind::Stream,
                "The input holds counts, not degrees. Add --calibration-points COUNT=CELSIUS,COUNT=CELSIUS; "
                "or, if its counts are linear in kelvin, --temperature-scale.");
  }
  Still still{frame.words, *frame.calibration, frame.date, frame.rate, plan_.optics};
  if (plan_.start)
    still.date = frame.elapsed ? date_of(plan_.start->time_since_epoch() + *frame.elapsed) : std::nullopt;
  if (plan_.every.count() > 0)
    still.rate = std::min(still.rate, 1 / std::chrono::duration<double>(plan_.every).count());
  if (destination_.frames() == 0) due_ = frame.time;
  has_dates_ = has_dates_ || still.date;
  destination_.write(still);
  if (plan_.every.count() > 0) due_ += plan_.every * ((time - due_) / plan_.every + 1);
  return destination_.frames() < plan_.frames;
}

void Exporter::show_progress(const InputFrame& frame) {
  if (Clock::now() < next_progress_) return;
  next_progress_ = Clock::now() + Milliseconds(200);
  if (!bar_) bar_.emplace();
  has_end_ = frame.progress || plan_.frames != UINT64_MAX;
  if (!has_end_) return show_status_line(cat(destination_.frames(), " frames; Ctrl-C ends"));
  const double part = std::max(frame.progress.value_or(0), static_cast<double>(destination_.frames()) /
                                                               static_cast<double>(plan_.frames));
  bar_->show(static_cast<uint64_t>(part * kWhole), kWhole);
}

void Exporter::end_progress(bool is_complete) {
  if (bar_ && has_end_ && is_complete) bar_->show(kWhole, kWhole);
  bar_.reset();
}

}  // namespace thermal::tool
