// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <gst/video/video.h>

#include <chrono>
#include <memory>
#include <optional>

#include "base/bytes.hpp"
#include "base/error.hpp"
#include "base/plane.hpp"

// Ownership of GLib and GStreamer resources.
namespace thermal {

struct Release {
  void operator()(GstBuffer* buffer) const { gst_buffer_unref(buffer); }
  void operator()(GstCaps* caps) const { gst_caps_unref(caps); }
  void operator()(GstEvent* event) const { gst_event_unref(event); }
  void operator()(GstMessage* message) const { gst_message_unref(message); }
  void operator()(GstQuery* query) const { gst_query_unref(query); }
  void operator()(GstSample* sample) const { gst_sample_unref(sample); }
  void operator()(GstTagList* tags) const { gst_tag_list_unref(tags); }
  void operator()(GstStructure* structure) const { gst_structure_free(structure); }
  void operator()(GError* error) const { g_error_free(error); }
  void operator()(gchar* text) const { g_free(text); }
  /// Anything else must be a GObject.
  template <class Object>
  void operator()(Object* object) const {
    g_object_unref(object);
  }
};

/// For GstAllocationParams: vector stores that straddle two cache lines take twice as long.
constexpr gsize kCacheLineMask = 63;

/// Unset for GST_CLOCK_TIME_NONE.
inline std::optional<std::chrono::nanoseconds> time_of(GstClockTime time) {
  return GST_CLOCK_TIME_IS_VALID(time) ? std::optional(std::chrono::nanoseconds(time)) : std::nullopt;
}

/// Takes over one reference.
template <class T>
using Owned = std::unique_ptr<T, Release>;

/// A buffer's bytes, mapped for as long as this lives.
class MappedBuffer {
 public:
  MappedBuffer(GstBuffer* buffer, GstMapFlags flags) : buffer_(buffer) {
    if (!gst_buffer_map(buffer, &map_, flags)) {
      throw Error(Error::Kind::Io, "Cannot map a buffer. Make the neighbouring elements use system memory.");
    }
  }
  MappedBuffer(const MappedBuffer&) = delete;
  MappedBuffer& operator=(const MappedBuffer&) = delete;
  ~MappedBuffer() { gst_buffer_unmap(buffer_, &map_); }

  [[nodiscard]] std::span<uint8_t> bytes() const { return {map_.data, map_.size}; }

 private:
  GstBuffer* buffer_;
  GstMapInfo map_{};
};

/// A buffer's planes, mapped for as long as this lives. The buffer stays writable.
class MappedFrame {
 public:
  MappedFrame(GstVideoInfo info, GstBuffer* buffer, GstMapFlags flags) {
    if (!gst_video_frame_map(
            &frame_, &info, buffer,
            static_cast<GstMapFlags>(flags | static_cast<int>(GST_VIDEO_FRAME_MAP_FLAG_NO_REF)))) {
      throw Error(Error::Kind::Stream,
                  "A buffer does not hold the frame that its caps describe. For raw files, put rawvideoparse "
                  "before this element.");
    }
  }
  MappedFrame(const MappedFrame&) = delete;
  MappedFrame& operator=(const MappedFrame&) = delete;
  ~MappedFrame() { gst_video_frame_unmap(&frame_); }

  [[nodiscard]] const GstVideoFrame& get() const { return frame_; }
  [[nodiscard]] Plane plane(int index) const {
    return {static_cast<uint8_t*>(frame_.data[index]), frame_.info.stride[index]};
  }

 private:
  GstVideoFrame frame_{};
};

}  // namespace thermal
