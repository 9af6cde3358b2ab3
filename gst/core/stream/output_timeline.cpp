// SPDX-License-Identifier: LGPL-2.1-or-later
#include "stream/output_timeline.hpp"

#include <algorithm>
#include <utility>

namespace thermal {
namespace {

/// The pictures stay this far behind the clock, so that a frame which is on its way is later than they are.
constexpr Milliseconds kMargin(200);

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
  return frame.start;
}

std::optional<OutputTimeline::Span> OutputTimeline::cover_gap(Span gap, Nanoseconds now) {
  input_end_ = std::max(end_, gap.start + gap.duration + shift_);
  return cover(gap.start + shift_, input_end_, now);
}

std::optional<OutputTimeline::Span> OutputTimeline::cover_silence(Nanoseconds silence, Nanoseconds now) {
  return cover(end_, input_end_ + silence - kMargin, now);
}

std::optional<OutputTimeline::Span> OutputTimeline::cover(Nanoseconds from, Nanoseconds until,
                                                          Nanoseconds now) {
  const Nanoseconds start = std::max(from, end_);
  if (until <= start) return std::nullopt;
  end_ = until;
  clock_offset_ = until + kMargin - now;
  covering_ = true;
  return Span{start, until - start};
}

}  // namespace thermal
