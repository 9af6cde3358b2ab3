// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "common/report.hpp"
#include "wire/unpacker.hpp"

namespace thermal::tool {

/// Notes the layouts of a stream, and the temperatures of its first frame.
class StreamSurvey : public FrameSink {
 public:
  FramePlanes begin_frame(const Layout& layout) override;
  void end_frame(const FrameInfo& frame) override;

  [[nodiscard]] const std::vector<Layout>& layouts() const { return layouts_; }
  /// Only once there has been a frame. Throws if all were filler.
  void add_to(Report& report) const;

 private:
  std::vector<Layout> layouts_;
  Filler filler_ = Filler::None;
  bool embedded_sync_ = false;
  std::vector<uint16_t> first_frame_;
};

}  // namespace thermal::tool
