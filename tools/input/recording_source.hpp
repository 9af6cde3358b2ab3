// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "input/input.hpp"

namespace thermal::tool {

/// Plays a recording into a pipeline, through an appsrc that can seek. Frames have the metas that thermalsrc
/// gives them. Damaged frames and filler are left out.
class RecordingSource {
 public:
  /// Throws unless the file has temperatures. The pipeline must stop before this is destroyed.
  RecordingSource(const Input& input, Pipeline& pipeline, bool with_rows);

  [[nodiscard]] GstElement* element() const { return element_; }

 private:
  void push_next();
  const InputFrame* next_frame();
  void set_caps(const InputFrame& frame);
  Owned<GstBuffer> buffer_of(const InputFrame& frame);

  const bool with_rows_;
  // Once the pipeline has started, only the appsrc's stream lock gives access to these.
  RecordingReader reader_;
  Nanoseconds from_{};
  bool has_sought_ = false;  ///< No frame has been pushed since.
  std::optional<GstVideoInfo> info_;
  const Interrupt never_;
  GstElement* element_;
};

}  // namespace thermal::tool
