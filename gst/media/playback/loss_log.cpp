// SPDX-License-Identifier: LGPL-2.1-or-later
#include "media/playback/loss_log.hpp"

#include <utility>

#include "base/text.hpp"

namespace thermal {
namespace {

std::string in_seconds(Nanoseconds time) {
  return format_fixed(std::chrono::duration<double>(time).count(), 2) + " s";
}

}  // namespace

void LossLog::tell(const std::string& text) {
  constexpr size_t kMostWarnings = 100;
  if (told_.size() > kMostWarnings || !told_.insert(text).second) return;
  warn_(path_ +
        (told_.size() <= kMostWarnings ? text : " lacks frames in further places, which are not listed."));
}

void LossLog::tell_of_damage(const std::string& text) {
  tell(cat(" is damaged", text, " Check the medium."));
}

void LossLog::note_sound_frame(Nanoseconds position) {
  before_last_ = in_loss_ ? std::nullopt : last_sound_;
  if (std::exchange(in_loss_, false)) {
    const Nanoseconds gap = position - last_sound_.value_or(-period_);
    const int64_t frames = period_.count() > 0 ? std::max<int64_t>((gap + period_ / 2) / period_ - 1, 0) : -1;
    tell_of_damage(cat(last_sound_ ? cat(" between ", in_seconds(*last_sound_), " and ") : " before ",
                       in_seconds(position), ". ",
                       frames < 0    ? "The frames there are left out."
                       : frames == 0 ? "No frame seems to be missing."
                       : frames == 1 ? "1 frame is left out."
                                     : cat("About ", frames, " frames are left out.")));
  }
  last_sound_ = position;
}

void LossLog::note_number(Nanoseconds position, uint64_t number) {
  const auto last = std::exchange(last_numbered_, {{position, number}});
  // A time-lapse skips numbers too, but leaves no hole in its own time.
  if (!last || before_last_ != last->first || number <= last->second + 1 ||
      position - last->first < period_ * 3 / 2)
    return;
  const uint64_t frames = number - last->second - 1;
  tell(cat(" lacks ", frames, frames == 1 ? " frame" : " frames", " between ", in_seconds(last->first),
           " and ", in_seconds(position),
           ", which were dropped while it was recorded. Check the camera's cable, and the disk's speed."));
}

void LossLog::note_end(matroska::Ending ending) {
  const std::string last = in_seconds(last_sound_.value_or(Nanoseconds()));
  if (in_loss_ || ending == matroska::Ending::Damaged) {
    tell_of_damage(cat(" after ", last, ". Any frames from there to its end are left out."));
  } else if (ending == matroska::Ending::CutOff) {
    tell(cat(" is cut off after ", last, ". If the recorder was not killed there, copy the file again."));
  }
  if (ending == matroska::Ending::AnotherFile) {
    tell(cat(" holds another recording after ", last,
             ", which is left out. Join recordings with mkvmerge -o all.mkv a.mkv + b.mkv."));
  }
}

void LossLog::jump() {
  in_loss_ = false;
  last_sound_.reset();
}

}  // namespace thermal
