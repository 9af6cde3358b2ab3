// SPDX-License-Identifier: LGPL-2.1-or-later
#include "export/exporter.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "common/report.hpp"
#include "measure/plausibility.hpp"

namespace thermal::tool {
namespace {

constexpr uint64_t kWhole = 1000;

}  // namespace

bool Exporter::take(const Shot& shot) {
  show_progress(shot);
  // Matroska rounds times to a millisecond.
  const std::chrono::nanoseconds time = shot.time + Milliseconds(1);
  if (plan_.every.count() > 0 && time < due_) return true;
  const std::optional<Still> still = still_of(shot);
  if (!still) {
    ++skipped_;
    return true;
  }
  if (destination_.frames() == 0) {
    if (const auto warning = implausibility({still->words, {still->calibration}})) warn(*warning);
    due_ = shot.time;
    has_dates_ = still->date.has_value();
  }
  destination_.write(*still);
  if (plan_.every.count() > 0) due_ += plan_.every * ((time - due_) / plan_.every + 1);
  return destination_.frames() < plan_.frames;
}

std::optional<Still> Exporter::still_of(const Shot& shot) {
  WordPlane words = shot.words;
  if (words.data == nullptr) return std::nullopt;
  const auto calibration = calibrator_.calibration(shot.calibration, shot.highest_word);
  if (!calibration) {
    throw Error(Error::Kind::Stream,
                "The input holds counts, not degrees. Add --calibration-points COUNT=CELSIUS,COUNT=CELSIUS; "
                "or, if its words are linear in kelvin, --temperature-scale. A recording that was cut off "
                "keeps its calibration only if it was made with streamable=true.");
  }
  if (calibrator_.converts()) {
    words_.clear();
    for (int y = 0; y < words.height; ++y)
      words_.insert(words_.end(), words.row(y), words.row(y) + words.width);
    calibrator_.convert({reinterpret_cast<uint8_t*>(words_.data()), ptrdiff_t{2} * words.width}, words.width,
                        words.height);
    words = {words_.data(), words.width, words.width, words.height};
  }

  Still still{words, *calibration, shot.date, shot.rate, plan_.optics};
  if (plan_.start) still.date = *plan_.start + std::chrono::floor<Milliseconds>(shot.time);
  if (plan_.every.count() > 0)
    still.rate = std::min(still.rate, 1 / std::chrono::duration<double>(plan_.every).count());
  return has_measurement(still) ? std::optional(still) : std::nullopt;
}

void Exporter::show_progress(const Shot& shot) {
  if (Clock::now() < next_progress_) return;
  next_progress_ = Clock::now() + Milliseconds(200);
  if (!bar_) bar_.emplace();
  has_end_ = shot.progress || plan_.frames != UINT64_MAX;
  if (!has_end_) return bar_->show(cat(destination_.frames(), " frames; Ctrl-C ends"));
  const double part = std::max(shot.progress.value_or(0), static_cast<double>(destination_.frames()) /
                                                              static_cast<double>(plan_.frames));
  bar_->show(static_cast<uint64_t>(part * kWhole), kWhole);
}

void Exporter::end_progress(bool is_complete) {
  if (bar_ && has_end_ && is_complete) bar_->show(kWhole, kWhole);
  bar_.reset();
}

}  // namespace thermal::tool
