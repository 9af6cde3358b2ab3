// SPDX-License-Identifier: LGPL-2.1-or-later
#include "stream/row_reader.hpp"

namespace thermal {

void RowReader::expect(int width, int height) {
  const int picture_height = height - metadata_row_count(width);
  if (!picture_ && picture_height > 0) picture_ = Rect{0, 0, width, picture_height};
}

void RowReader::read(const WordView& frame, FrameFacts& input, const Check& is_intact) {
  const auto rows = find_metadata_rows(frame);
  if (rows) picture_ = rows->picture;
  if (!picture_) return;
  input.picture = picture_;
  input.from_camera = input.zeros_are_filler = input.has_noise = true;
  input.calibration.reset();
  input.utc.reset();
  input.damaged = input.damaged || !rows || !is_intact(*rows);
  if (!rows || !rows->record) return;
  const FrameRecord& record = *rows->record;
  input.calibration = record.calibration;
  input.utc = record.utc;
  input.recorded_number = record.number;
  input.damaged = input.damaged || record.status == FrameStatus::Damaged;
  input.shutter_closed = input.shutter_closed || record.status == FrameStatus::Shutter;
  input.filler = input.filler || record.status == FrameStatus::Filler;
  input.settings_pending = input.settings_pending || record.settings_pending;
}

}  // namespace thermal
