// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <memory>

#include "render/painter.hpp"
#include "thermalpalette/settings_store.hpp"
#include "thermalpalette/stream_calibration.hpp"
#include "thermalpalette/video_formats.hpp"

namespace thermal {

/// What thermalpalette does with a stream, from start to stop. Only the streaming thread calls it.
class Processor {
 public:
  Processor(GstElement* element, SettingsStore& store) : element_(element), store_(store) {}

  void set_format(const GstCaps* caps, const GstVideoInfo& info);
  Owned<GstEvent> take_event(Owned<GstEvent> event);
  /// Called for every frame.
  void observe(GstBuffer* buffer, const GstSegment& segment);
  /// Called after observe(), unless the frame is too late to be shown.
  void draw(GstBuffer* input, GstBuffer* output, const GstVideoInfo& output_info);

 private:
  [[nodiscard]] bool is_eight_bit() const { return GST_VIDEO_INFO_COMP_DEPTH(&info_, 0) == 8; }
  void advance_time(GstBuffer* buffer, const GstSegment& segment);

  GstElement* element_;
  SettingsStore& store_;
  GstVideoInfo info_{};
  StreamCalibration calibration_;
  std::vector<uint16_t> scratch_;
  Agc agc_;
  Painter painter_;

  // Of the latest frame.
  std::shared_ptr<const PaletteSettings> settings_;
  Scale scale_;
  bool shutter_closed_ = false;
  GstClockTime timestamp_ = GST_CLOCK_TIME_NONE;
  Agc::Seconds time_{};  ///< Since the start, never running backwards.
  Agc::Seconds drawn_time_{};
};

}  // namespace thermal
