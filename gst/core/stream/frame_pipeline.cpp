// SPDX-License-Identifier: LGPL-2.1-or-later
#include "stream/frame_pipeline.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "base/text.hpp"

namespace thermal {
namespace {

/// A scene shows in the first pixel or so, so this costs next to nothing.
bool has_valid_word(const FrameFacts& input) {
  const WordPlane* words = input.pixels ? input.pixels->as_words() : nullptr;
  if (words == nullptr) return true;
  const int first_valid =
      std::max(input.calibration ? input.calibration->first_valid_word() : 0, input.zeros_are_filler ? 1 : 0);
  for (int y = 0; y < words->height; ++y) {
    if (std::any_of(words->row(y), words->row(y) + words->width,
                    [&](int word) { return word >= first_valid; }))
      return true;
  }
  return false;
}

/// A saturated picture has no noise, so its frames are equal although the camera works. It is known by a
/// sample of its pixels: most have the same count, none has a higher one, and that count is the highest of 14
/// or more bits, or above 100 C.
bool is_saturated(const FrameFacts& input) {
  const WordPlane* words = input.pixels ? input.pixels->as_words() : nullptr;
  if (words == nullptr) return false;
  constexpr int kSide = 8;
  std::array<uint16_t, size_t{kSide} * kSide> sample{};
  for (int i = 0; i < kSide * kSide; ++i)
    sample.at(i) = words->at(i % kSide * words->width / kSide, i / kSide * words->height / kSide);
  const unsigned top = std::ranges::max(sample);
  return std::ranges::count(sample, top) > kSide * kSide / 2 &&
         ((top >= 0x3FFF && std::has_single_bit(top + 1)) ||
          (input.calibration && input.calibration->kelvin(top) > kZeroCelsius + 100));
}

simd::Digest digest_of(const AnyPlane& pixels) {
  simd::Digest digest;
  pixels.visit([&](const auto& plane) {
    constexpr ptrdiff_t kSize = sizeof(*plane.data);
    const ptrdiff_t row_bytes = kSize * (plane.place(plane.width, 0) - plane.place(0, 0));
    simd::best().split_lines({.from = reinterpret_cast<const uint8_t*>(plane.data),
                              .stride = kSize * plane.stride,
                              .lines = plane.height,
                              .words = static_cast<size_t>(row_bytes / 2)},
                             digest);
  });
  return digest;
}

FrameStatus own_status(const FrameFacts& input) {
  if (input.damaged) return FrameStatus::Damaged;
  if (input.shutter_closed) return FrameStatus::Shutter;
  return input.filler || !has_valid_word(input) ? FrameStatus::Filler : FrameStatus::Valid;
}

}  // namespace

FrameStatus status_of(const FrameFacts& input) {
  const FrameStatus status = own_status(input);
  // If only a duplicate of a camera's frame arrives, it is as good as the original. Other fillers are not.
  return status == FrameStatus::Valid && input.fills_gap && !input.from_camera ? FrameStatus::Filler : status;
}

std::string freeze_warning(const DecodedFrame& frame) {
  const bool closed = frame.status == FrameStatus::Shutter;
  return cat(closed ? "The shutter has been closed for " : "The temperatures have not changed for ",
             kLongestFfc.count(), " s, so readings and alarms are not live. ",
             closed ? "Set shutter=open." : "Set freeze=false, or switch the module off and on.");
}

bool FramePipeline::is_unchanged(const FrameFacts& input) {
  if (input.unchanged || !input.pixels) {
    last_digest_.reset();
    return input.unchanged.value_or(false);
  }
  const auto before = std::exchange(last_digest_, digest_of(*input.pixels));
  return before == last_digest_;
}

/// Whether a frame that fills a gap shows the scene, in a stream of unknown origin. It does if it copies a
/// measurement. If the original was dropped, it still does once such frames are seen to change, as filler
/// does not.
bool FramePipeline::is_copy_of_scene(bool unchanged) {
  if (unchanged) return last_ && is_measurement(last_->status);
  gap_frames_change_ = gap_frames_change_ || (gap_digest_ && last_digest_ && gap_digest_ != last_digest_);
  gap_digest_ = last_digest_;
  return gap_frames_change_;
}

DecodedFrame FramePipeline::process(const FrameFacts& input) {
  DecodedFrame frame{.status = own_status(input),
                     .calibration = input.calibration,
                     .settings_pending = input.settings_pending};
  clock_.stamp(input, frame);

  const bool unchanged = frame.status == FrameStatus::Valid && is_unchanged(input);
  if (frame.status == FrameStatus::Valid && input.fills_gap && !input.from_camera &&
      !is_copy_of_scene(unchanged))
    frame.status = FrameStatus::Filler;
  const bool duplicate = unchanged && input.fills_gap;
  const bool repeats = duplicate || (unchanged && !is_saturated(input));
  if (frame.status == FrameStatus::Valid && repeats && (duplicate || input.has_noise))
    frame.status = FrameStatus::Repeated;
  if (frame.status == FrameStatus::Valid && input.pixels && input.pixels->as_words() != nullptr) {
    constexpr int kChangesOfACamera = 8;
    if (!unchanged) changes_ = std::min(changes_ + 1, kChangesOfACamera);
    frame.stands_still = repeats && changes_ == kChangesOfACamera;
  }
  // Filler from another element, such as the black of intervideosrc, says nothing about the calibration.
  if (!is_measurement(frame.status) && !frame.calibration && last_) frame.calibration = last_->calibration;

  mark_if_held(frame, duplicate);
  last_ = frame;
  return frame;
}

bool FramePipeline::is_gap(Nanoseconds silence) const {
  return last_ &&
         silence > std::max<Nanoseconds>({std::chrono::seconds(1), 3 * last_->duration, 3 * between_valid_});
}

/// This only decides what readings and overlays say. Alarms do not depend on it.
void FramePipeline::mark_if_held(DecodedFrame& frame, bool duplicate) {
  const Nanoseconds step = last_ ? frame.time - last_->time : frame.duration;
  const Nanoseconds before = last_ ? last_->held_for : Nanoseconds();
  if (frame.status == FrameStatus::Valid) {
    between_valid_ = before + step < kLongestFfc ? before + step : Nanoseconds();
    return;
  }
  frame.held_for = before + (is_gap(step) ? frame.duration : step);
  // A core that measures 9 times a second sends each frame two or three times. Longer runs of repeats are a
  // low rate too if they come steadily, as when 2 frames a second become 30.
  const Nanoseconds longest_repeat = std::max<Nanoseconds>(Milliseconds(250), between_valid_ * 3 / 2);
  frame.held = frame.status != FrameStatus::Repeated || (last_ && last_->held) || is_gap(step) ||
               (duplicate ? is_gap(frame.held_for) : frame.held_for > longest_repeat);
}

void FramePipeline::jump() {
  between_valid_ = {};
  last_.reset();
  last_digest_.reset();
}

}  // namespace thermal
