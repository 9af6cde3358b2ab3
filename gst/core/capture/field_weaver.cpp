// SPDX-License-Identifier: LGPL-2.1-or-later
#include "capture/field_weaver.hpp"

#include <linux/videodev2.h>

#include <cstdlib>

namespace thermal::v4l2 {
namespace {

/// After this many increments of 1 in a row, we assume that the driver numbers each field separately.
constexpr int kStepsToTrust = 3;

bool is_marked(uint32_t field) {
  return field == V4L2_FIELD_TOP || field == V4L2_FIELD_BOTTOM;
}

/// How much each row of `upper` differs from the next row of `lower`, from a sample of the bytes.
double step_down(ByteView upper, ByteView lower, size_t row_bytes) {
  constexpr size_t kEvery = 7;
  uint64_t sum = 0;
  for (size_t at = 0; at + row_bytes < lower.size(); at += kEvery) {
    sum += std::abs(upper[at] - lower[at + row_bytes]);
  }
  return static_cast<double>(sum);
}

}  // namespace

std::optional<FieldWeaver::WovenFrame> FieldWeaver::add(ByteView rows, uint32_t sequence, uint32_t field) {
  learn_numbering(sequence);
  const bool own_numbers = !shares_numbers_ && own_numbers_in_a_row_ >= kStepsToTrust;
  const bool follows =
      previous_ && !previous_->rows.empty() &&
      (sequence == previous_->sequence || (own_numbers && sequence == previous_->sequence + 1));
  if (!is_marked(field) && previous_ && !previous_->rows.empty() && !rows.empty() &&
      sequence == previous_->sequence + 1) {
    learn_parity(previous_->rows, rows, sequence);
  }
  const bool is_top = is_marked(field) ? field == V4L2_FIELD_TOP : (sequence % 2 == 0) == (even_is_top_ >= 0);
  // Separately numbered fields are paired in the video standard's order: bottom first for NTSC, else top.
  const size_t frame_rows = frame_.size() / row_bytes_;
  const bool starts_frame = is_top != (frame_rows == 480 || frame_rows == 486);
  const bool completes = follows && !previous_is_used_ && !(own_numbers && starts_frame) &&
                         !(is_marked(field) && field == previous_->field);

  std::optional<WovenFrame> frame;
  if (completes) {
    if (!rows.empty()) weave(is_top ? rows : previous_->rows, is_top ? previous_->rows : rows);
    frame = {rows.empty() ? ByteView() : frame_, own_numbers ? sequence / 2 : sequence};
  }
  if (!previous_) previous_.emplace();
  previous_->sequence = sequence;
  previous_->field = field;
  previous_->rows.assign(rows.begin(), rows.end());
  previous_is_used_ = completes;
  return frame;
}

void FieldWeaver::learn_numbering(uint32_t sequence) {
  if (!previous_) return;
  shares_numbers_ = shares_numbers_ || sequence == previous_->sequence;
  if (own_numbers_in_a_row_ < kStepsToTrust) {
    own_numbers_in_a_row_ = sequence == previous_->sequence + 1 ? own_numbers_in_a_row_ + 1 : 0;
  }
}

/// Guesses which field is the top one. Row n of the bottom field is one line from row n + 1 of the top field.
/// With the fields swapped, those rows are three lines apart and differ more.
void FieldWeaver::learn_parity(ByteView earlier, ByteView later, uint32_t later_sequence) {
  const double if_later_is_top = step_down(earlier, later, row_bytes_);
  const double if_earlier_is_top = step_down(later, earlier, row_bytes_);
  const double later_is_top =
      (if_earlier_is_top - if_later_is_top) / (if_earlier_is_top + if_later_is_top + 1);
  // Average over many pairs, so that errors from motion cancel. Old evidence decays, because the parity flips
  // whenever the receiver misses a field.
  constexpr double kKept = 0.95;
  even_is_top_ = kKept * even_is_top_ + (later_sequence % 2 == 0 ? later_is_top : -later_is_top);
}

void FieldWeaver::weave(ByteView top, ByteView bottom) {
  for (size_t at = 0; at < frame_.size() / 2; at += row_bytes_) {
    std::memcpy(&frame_[2 * at], &top[at], row_bytes_);
    std::memcpy(&frame_[2 * at + row_bytes_], &bottom[at], row_bytes_);
  }
}

}  // namespace thermal::v4l2
