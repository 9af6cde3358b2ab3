// SPDX-License-Identifier: LGPL-2.1-or-later
#include "wire/frame_assembler.hpp"

#include <algorithm>
#include <cstdlib>

namespace thermal {
namespace {

/// Detects a loss of whole line periods that starts in a frame's last line. All sync codes stay in place, but
/// that line ends in blanking: its last temperature is a blanking word, unlike the one above it.
bool ends_in_blanking(uint16_t last, uint16_t above) {
  constexpr int kPlausibleStep = 64;
  return is_blanking_word(last) && std::abs(last - above) > kPlausibleStep;
}

int rows_per_line(const Layout& layout) {
  return layout.fields == Fields::Progressive ? 1 : 2;
}

}  // namespace

bool FrameAssembler::expects(const LineShape& shape) const {
  return std::ranges::any_of(layouts_,
                             [&](const Layout& layout) { return fits_lines(layout, shape, stride_); });
}

void FrameAssembler::take(const Lines& lines) {
  if (lines.code.blanking) {
    line_stats_.blanking_lines += lines.count;
    after_blanking_ = true;
    return;
  }
  line_stats_.active_lines += lines.count;
  const int field = lines.code.field ? 1 : 0;
  if (in_frame_ && (field < frame_.field || (after_blanking_ && field == frame_.field))) {
    // A first field that no second one followed.
    discard_frame();
  }
  if (!in_frame_) begin_frame(lines);
  frame_.field = field;
  after_blanking_ = false;
  add_lines(lines);
  if (lines.next == Lines::Next::Active || end_field(lines)) return;

  // The frame is not lost yet if more input may follow, or if a second BT.656 field is still to come.
  const bool second_field_due = field == 0 && !lines.shape.style.words && !is_progressive(lines.shape);
  if (lines.next == Lines::Next::Unknown || second_field_due) return;
  discard_frame();
  count_damage();
}

void FrameAssembler::gap() {
  if (in_frame_) discard_frame();
  after_blanking_ = false;
  trusted_ = false;
}

void FrameAssembler::finish() {
  if (unconfirmed_ && !layout_) {
    const Layout layout = *recognise(layouts_, unconfirmed_->raster, stride_);
    deliver_kept(*unconfirmed_, layout);
  }
  unconfirmed_.reset();
  in_frame_ = damaged_ = false;
  last_end_.reset();
}

void FrameAssembler::begin_frame(const Lines& lines) {
  if (after_blanking_ && !lines.code.field) count_damage();
  in_frame_ = true;
  frame_.raster = {lines.shape, {}};
  frame_.after_blanking = after_blanking_ && !lines.code.field;
  frame_.direct = trusted_ && !lines.code.field;
  frame_.kept.clear();
  if (frame_.direct) unpacker_.begin(*layout_);
}

void FrameAssembler::add_lines(const Lines& lines) {
  int& count = frame_.raster.lines.at(frame_.field);
  if (frame_.direct) {
    const int room = std::max(0, layout_->field_lines().at(frame_.field) - count);
    unpacker_.lines({lines.first, lines.shape.period(), std::min(lines.count, room),
                     layout_->row_of(frame_.field, count), rows_per_line(*layout_)});
  } else if (std::ranges::any_of(layouts_, [&](const Layout& layout) {
               return count < layout.field_lines().at(frame_.field) &&
                      fits_lines(layout, lines.shape, stride_);
             })) {
    for (int i = 0; i < lines.count; ++i) append(frame_.kept, lines.data(i));
  }
  count = std::min(count + lines.count, 2 * kMaxSize);
  frame_.end = lines.end;
  frame_.closed = lines.next == Lines::Next::Blanking;
  for (int i = std::max(0, lines.count - 2); i < lines.count && lines.shape.data >= 2; ++i) {
    last_words_ = {last_words_[1], load<uint16_t>(lines.data(i).last(2).data())};
  }
}

bool FrameAssembler::is_progressive(const LineShape& shape) const {
  return expects(shape) && std::ranges::none_of(layouts_, [&](const Layout& layout) {
           return layout.fields != Fields::Progressive && fits_lines(layout, shape, stride_);
         });
}

bool FrameAssembler::end_field(const Lines& lines) {
  const auto layout = frame_.direct ? layout_ : recognise(layouts_, frame_.raster, stride_);
  if (!layout || layout->field_lines() != frame_.raster.lines) return false;
  // A pixel stuck at the blanking value ends every frame that way, so accept a value that repeats.
  const bool as_before = last_frame_word_ == last_words_[1];
  last_frame_word_ = last_words_[1];
  if (layout->packing->calibrated && !as_before && ends_in_blanking(last_words_[1], last_words_[0])) {
    return false;
  }
  if (frame_.direct) {
    deliver(frame_, *layout);
    return true;
  }
  const bool confirmed = unconfirmed_ && unconfirmed_->raster.same_as(frame_.raster);
  if (!confirmed && needs_confirmation(*layout)) {
    if (lines.next == Lines::Next::Unknown && layout_) return false;
    if (unconfirmed_) unpacker_.drop(1, "the next frame did not confirm its size");
    unconfirmed_ = frame_;
    in_frame_ = false;
    return true;
  }
  if (confirmed) {
    deliver_kept(*unconfirmed_, *layout);
  } else if (unconfirmed_ && layout_) {
    unpacker_.drop(1, "the next frame did not confirm its size");
  }
  unconfirmed_.reset();
  deliver_kept(frame_, *layout);
  return true;
}

/// Whether the frame must wait until the next one confirms its size. A damaged or partial frame can look like
/// a complete frame of another layout that differs only in its number of lines.
bool FrameAssembler::needs_confirmation(const Layout& layout) const {
  if (layout_) return layout != *layout_ && raster_->shape.same_timing(frame_.raster.shape);
  return !frame_.after_blanking && std::ranges::any_of(layouts_, [&](const Layout& other) {
    return other.fields == Fields::Progressive && other.lines() > layout.lines() &&
           fits_lines(other, frame_.raster.shape, stride_);
  });
}

void FrameAssembler::deliver_kept(const ScannedFrame& frame, const Layout& layout) {
  unpacker_.begin(layout);
  const uint8_t* data = frame.kept.data();
  for (int field = 0; field < 2; ++field) {
    const int count = frame.raster.lines.at(field);
    unpacker_.lines({data, frame.raster.shape.data, count, layout.row_of(field, 0), rows_per_line(layout)});
    data += count * frame.raster.shape.data;
  }
  deliver(frame, layout);
}

/// Counts frames that were lost entirely, from the number of bytes since the last delivered frame.
void FrameAssembler::count_frames_in_gap(const ScannedFrame& frame, const Layout& layout) {
  if (!last_end_ || !raster_->same_as(frame.raster)) {
    frame_period_ = 0;
    return;
  }
  const uint64_t distance = frame.end - *last_end_;
  const uint64_t counted = unpacker_.dropped_since_frame();
  if (trusted_ && counted == 0) {
    frame_period_ = distance;
    return;
  }
  // With no measured period, use the shortest possible. It overcounts, so only if no drop was counted.
  const uint64_t least = frame.raster.shape.period() * (layout.lines() + 1);
  const uint64_t elapsed = frame_period_ != 0 ? (distance + frame_period_ / 2) / frame_period_
                           : counted == 0     ? distance / least
                                              : 0;
  if (elapsed > counted + 1) unpacker_.drop(elapsed - 1 - counted, "its bytes passed without sync codes");
}

uint64_t FrameAssembler::frames_before(uint64_t position) const {
  if (!last_end_ || position < *last_end_) return 0;
  const uint64_t period =
      frame_period_ != 0 ? frame_period_ : raster_->shape.period() * (layout_->lines() + 1);
  return (position - *last_end_) / period;
}

void FrameAssembler::deliver(const ScannedFrame& frame, const Layout& layout) {
  count_damage();
  count_frames_in_gap(frame, layout);
  last_end_ = frame.end;
  layout_ = layout;
  raster_ = frame.raster;
  trusted_ = true;
  in_frame_ = false;
  line_stats_.unknown_in_a_row = 0;
  unpacker_.end(true);
}

/// Counts one drop. Damage can split a frame into many pieces, so call this only at frame boundaries.
void FrameAssembler::count_damage() {
  if (damaged_) unpacker_.drop(1, "a line was short, long, missing or extra");
  damaged_ = false;
}

void FrameAssembler::discard_frame() {
  // A capture may start in mid-frame, which is not a loss.
  damaged_ = damaged_ || frame_.after_blanking || last_end_.has_value();
  if (frame_.after_blanking && frame_.closed) {
    const bool again = line_stats_.unknown && line_stats_.unknown->same_as(frame_.raster);
    line_stats_.unknown_in_a_row = again ? line_stats_.unknown_in_a_row + 1 : 1;
    line_stats_.unknown = frame_.raster;
    line_stats_.unknown_has_known_lines = expects(frame_.raster.shape);
  }
  in_frame_ = false;
  trusted_ = false;
}

}  // namespace thermal
