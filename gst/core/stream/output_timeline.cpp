// SPDX-License-Identifier: LGPL-2.1-or-later
#include "stream/output_timeline.hpp"

#include <algorithm>
#include <utility>

namespace thermal {
namespace {

/// A frame that is on its way may be this much older than the clock, and must not be dropped.
constexpr Milliseconds kMargin(200);
/// A picture lasts this far into the future. The next one comes within 100 ms, so none is late.
constexpr Milliseconds kLead(200);

}  // namespace

std::optional<Nanoseconds> OutputTimeline::place(Span frame, Nanoseconds now) {
  if (clock_offset_) {
    if (std::exchange(covering_, false)) shift_ = std::max(end_ - frame.start, Nanoseconds());
    shift_ = std::clamp(now + *clock_offset_ - frame.start, Nanoseconds(), shift_);
    frame.start += shift_;
    input_end_ = end_;
    if (frame.start + frame.duration / 2 < end_) return std::nullopt;
    if (shift_.count() == 0) clock_offset_.reset();
  }
  input_end_ = end_ = frame.start + frame.duration;
  if (frame.start >= earliest_) return frame.start;
  return std::exchange(earliest_, earliest_ + Milliseconds(1));
}

std::optional<OutputTimeline::Span> OutputTimeline::cover_gap(Span gap, Nanoseconds now, bool is_camera) {
  input_end_ = std::max(end_, gap.start + gap.duration + shift_);
  return cover(gap.start + shift_, input_end_, now, is_camera);
}

std::optional<OutputTimeline::Span> OutputTimeline::cover_silence(Nanoseconds silence, Nanoseconds now) {
  return cover(end_, input_end_ + silence - kMargin, now, true);
}

std::optional<OutputTimeline::Span> OutputTimeline::cover(Nanoseconds from, Nanoseconds until,
                                                          Nanoseconds now, bool is_camera) {
  const Nanoseconds start = std::max({from, end_, earliest_});
  const Nanoseconds stop = is_camera ? until + kMargin + kLead : until;
  if (until <= end_ || stop <= start) return std::nullopt;
  if (is_camera) earliest_ = stop;
  end_ = until;
  clock_offset_ = until + kMargin - now;
  covering_ = true;
  return Span{start, stop - start};
}

}  // namespace thermal
