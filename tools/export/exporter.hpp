// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "common/progress_bar.hpp"
#include "common/report.hpp"
#include "export/destination.hpp"
#include "input/input_frame.hpp"

namespace thermal::tool {

struct ExportPlan {
  std::chrono::nanoseconds every{};
  Nanoseconds from{};
  std::optional<Nanoseconds> to;  ///< The first time that is left out.
  uint64_t frames = UINT64_MAX;
  std::optional<Date> start;  ///< Of the input's first frame, in place of what that says.
  Optics optics;
};

/// Chooses among an input's frames, and writes them to the destination.
class Exporter {
 public:
  Exporter(const ExportPlan& plan, Destination& destination)
      : plan_(plan), destination_(destination), due_(plan.from) {}

  /// Returns whether it wants more.
  bool take(const InputFrame& frame);
  /// Frames before this time are of no use.
  [[nodiscard]] Nanoseconds next_wanted() const { return due_ - kRounding; }
  /// Ends the line of progress, which is filled up if all went well.
  void end_progress(bool is_complete);

  /// Frames that were due, and no measurement.
  [[nodiscard]] uint64_t skipped() const { return skipped_; }
  [[nodiscard]] bool has_dates() const { return has_dates_; }

 private:
  /// Matroska rounds times to a millisecond.
  static constexpr Nanoseconds kRounding = Milliseconds(1);

  void show_progress(const InputFrame& frame);

  ExportPlan plan_;
  Destination& destination_;
  FrameWarnings warnings_{warn};
  Nanoseconds due_;
  uint64_t skipped_ = 0;
  bool has_dates_ = false;
  Clock::time_point next_progress_ = Clock::now() + Milliseconds(300);
  std::optional<ProgressBar> bar_;
  bool has_end_ = false;
};

}  // namespace thermal::tool
