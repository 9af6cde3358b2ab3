// SPDX-License-Identifier: LGPL-2.1-or-later
#include "input/loss_log.hpp"

#include <utility>

#include "base/text.hpp"

namespace thermal::tool {
namespace {

std::string in_seconds(Nanoseconds time) {
  return format_fixed(std::chrono::duration<double>(time).count(), 2) + " s";
}

}  // namespace

void LossLog::tell(const std::string& text) {
  constexpr int kMostWarnings = 100;
  if (told_ < kMostWarnings) warn_(cat(path_, " is damaged", text, " Check the medium."));
  if (told_ == kMostWarnings) warn_(cat(path_, " is damaged in further places, which are left out too."));
  told_ = std::min(told_, kMostWarnings) + 1;
}

void LossLog::note_sound_frame(Nanoseconds position) {
  if (std::exchange(in_loss_, false) && position > told_until_) {
    told_until_ = position;
    const Nanoseconds gap = position - last_sound_.value_or(-period_);
    const int64_t frames = period_.count() > 0 ? std::max<int64_t>((gap + period_ / 2) / period_ - 1, 0) : -1;
    tell(cat(last_sound_ ? cat(" between ", in_seconds(*last_sound_), " and ") : " before ",
             in_seconds(position), ". ",
             frames < 0    ? "The frames there are left out."
             : frames == 0 ? "No frame seems to be missing."
             : frames == 1 ? "1 frame is left out."
                           : cat("About ", frames, " frames are left out.")));
  }
  last_sound_ = position;
}

void LossLog::note_end(matroska::Ending ending) {
  if (std::exchange(told_of_end_, true)) return;
  const std::string last = in_seconds(last_sound_.value_or(Nanoseconds()));
  if (in_loss_ || ending == matroska::Ending::Damaged) {
    tell(cat(" after ", last, ". Any frames from there to its end are left out."));
  } else if (ending == matroska::Ending::CutOff) {
    warn_(cat(path_, " is cut off after ", last,
              ". If the recorder was not killed there, copy the file again."));
  }
  if (ending == matroska::Ending::AnotherFile) {
    warn_(cat(path_, " holds another recording after ", last,
              ", which is left out. Join recordings with mkvmerge -o all.mkv a.mkv + b.mkv."));
  }
}

void LossLog::rewind() {
  in_loss_ = false;
  last_sound_.reset();
}

}  // namespace thermal::tool
