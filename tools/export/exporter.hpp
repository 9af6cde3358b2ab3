// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "export/destination.hpp"
#include "input/input_pipeline.hpp"
#include "media/stream_info.hpp"
#include "source/frame_schedule.hpp"
#include "stream/scene_check.hpp"

namespace thermal::tool {

struct ExportPlan {
  Nanoseconds every{};
  Nanoseconds from{};
  std::optional<Nanoseconds> to;  ///< The first time that is left out.
  uint64_t frames = UINT64_MAX;
  Conversion conversion;  ///< Each frame brings its calibration.
  Optics optics;
};

/// Chooses among an input's frames, and writes them to the destination.
class Exporter {
 public:
  /// Ends the input's pipeline with a sink. A failure to write comes as that pipeline's error.
  Exporter(InputPipeline& input, const ExportPlan& plan, Destination& destination, const Warn& warn);
  Exporter(const Exporter&) = delete;
  Exporter& operator=(const Exporter&) = delete;
  ~Exporter() { input_.pipeline().stop(); }

  // From any thread:
  [[nodiscard]] uint64_t written() const { return written_; }
  /// From 0 to 1. Unset if the work has no end.
  [[nodiscard]] std::optional<double> progress() const;

  // Once the pipeline has stopped:
  /// Frames that were due, and no measurement.
  [[nodiscard]] uint64_t skipped() const;
  [[nodiscard]] bool has_dates() const { return has_dates_; }

 private:
  /// Returns whether it wants more.
  bool take(GstPad* pad, GstBuffer* buffer);
  Nanoseconds time_of(GstBuffer* buffer);
  [[nodiscard]] uint64_t first_filler() const;

  InputPipeline& input_;
  const ExportPlan plan_;
  Destination& destination_;
  StreamInfo stream_;
  SceneCheck scene_;
  FrameSchedule schedule_;
  std::vector<uint16_t> scratch_;
  std::optional<Nanoseconds> origin_;
  std::optional<uint64_t> last_number_;
  uint64_t frames_ = 0;
  uint64_t skipped_ = 0;
  bool has_dates_ = false;
  std::atomic<uint64_t> written_ = 0;
  std::atomic<GstClockTime> position_ = 0;
};

}  // namespace thermal::tool
