// SPDX-License-Identifier: LGPL-2.1-or-later
#include "wire/filler.hpp"

#include "base/bytes.hpp"

namespace thermal {

const char* explain(Filler filler) {
  switch (filler) {
    case Filler::Counts:
      return "The Lepton sends counts, not temperatures. On a Lepton 2.5 or 3.5, set radiometry=true and "
             "tlinear=true on thermalctl. On others, set calibration-points. For a raw capture without "
             "telemetry, set format=y16, width and height in place of model.";
    case Filler::UnknownGain:
      return "The Boson does not say which gain its frames have, so they are left out. Set gain=high or "
             "gain=low on thermalctl, in place of automatic gain.";
    case Filler::OtherGain:
      return "The Boson has changed its gain, so calibration-points no longer hold, and its frames are left "
             "out. Set the gain back on thermalctl, or start again with points for this gain.";
    case Filler::NoTelemetry:
      return "The Boson's frames have no telemetry, so their gain is not known and they are left out. Turn "
             "its telemetry on. Or keep its gain fixed, and set format=y16, width and height in place of "
             "model.";
    case Filler::Picture:
      return "The camera sends a picture where its temperatures should be, so it is in its picture-only "
             "mode. Capture it at twice the picture's height, such as 256x384, or switch a T2S+ or HT-301 "
             "over with: v4l2-ctl -c zoom_absolute=32772.";
    case Filler::OneWord:
    case Filler::None:
      break;
  }
  return "The camera sends one value for all pixels in place of temperatures, as many do for their first "
         "seconds. Capture for longer, and check that its temperature output is on and its shutter open.";
}

void FillerCheck::add(const uint8_t* words, size_t count) {
  constexpr int kGreyChroma = 0x80;
  for (size_t i = 0; i < count && is_open(); ++i) {
    const auto word = static_cast<uint16_t>(load<uint16_t>(words + 2 * i) >> shift_ & mask_);
    if (!first_) first_ = word;
    one_word_ = one_word_ && word == first_;
    picture_ = picture_ && word >> 8 == kGreyChroma;
  }
}

Filler FillerCheck::result() const {
  // A fire that fills the view saturates every pixel.
  if (one_word_) return first_ == mask_ ? Filler::None : Filler::OneWord;
  return picture_ ? Filler::Picture : Filler::None;
}

}  // namespace thermal
