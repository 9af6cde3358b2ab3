// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <linux/videodev2.h>
#include <sys/types.h>

#include <optional>
#include <string>
#include <vector>

#include "base/descriptor.hpp"
#include "base/log.hpp"
#include "base/rate.hpp"

namespace thermal::v4l2 {

/// A format from either the single-planar or the multi-planar API.
struct NodeFormat {
  uint32_t fourcc = 0;
  uint32_t width = 0;
  uint32_t height = 0;  ///< The height of a whole frame, even with V4L2_FIELD_ALTERNATE.
  uint32_t field = V4L2_FIELD_NONE;
  uint32_t bytes_per_line = 0;
  uint32_t colorspace = V4L2_COLORSPACE_DEFAULT;
  uint32_t second_bytes_per_line = 0;  ///< Of a plane that has memory of its own.

  [[nodiscard]] bool same_picture(const NodeFormat& other) const {
    return fourcc == other.fourcc && width == other.width && height == other.height;
  }
  /// "GREY 1024x192"
  [[nodiscard]] std::string text() const;
};

/// An open V4L2 capture node, single-planar or multi-planar. Its errors name the node and what to do.
class Node {
 public:
  explicit Node(std::string path, Log log = {});

  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] const std::string& driver() const { return driver_; }
  [[nodiscard]] const std::string& card() const { return card_; }
  [[nodiscard]] const std::string& bus() const { return bus_; }
  [[nodiscard]] bool is_usb() const { return bus_.starts_with("usb-"); }
  /// Whether the driver says that it captures only from a media graph that has been set up.
  [[nodiscard]] bool needs_graph() const { return needs_graph_; }
  [[nodiscard]] dev_t number() const;
  [[nodiscard]] int descriptor() const { return file_.get(); }
  [[nodiscard]] uint32_t buffer_type() const { return type_; }
  [[nodiscard]] bool is_multiplanar() const { return type_ == V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE; }

  /// The node's pixel formats. A node that needs a graph lists only those that match `bus_code`, if given.
  [[nodiscard]] std::vector<uint32_t> fourccs(uint32_t bus_code = 0) const;
  /// Empty where the driver takes a range of sizes.
  [[nodiscard]] std::vector<NodeFormat> fixed_sizes(uint32_t fourcc) const;
  [[nodiscard]] NodeFormat format() const;
  /// What the driver would grant. Nothing changes.
  [[nodiscard]] NodeFormat try_format(const NodeFormat& wanted) const;
  NodeFormat set_format(const NodeFormat& wanted);
  /// Resets crop and compose to the format's size. False if the receiver still scales or crops.
  bool stop_scaling(const NodeFormat& format);
  [[nodiscard]] std::optional<Rate> rate() const;
  /// For an analogue input: whether it is set to 525 lines.
  [[nodiscard]] std::optional<bool> has_525_lines() const;

  /// Throws if another program has buffers on the node.
  void check_free() const;

  /// Returns errno, or 0.
  int call(unsigned long request, void* argument) const { return file_.control(request, argument); }
  /// `action` completes "Cannot ...".
  void require(unsigned long request, void* argument, const char* action) const;

 private:
  [[nodiscard]] v4l2_format to_driver(const NodeFormat& format) const;
  [[nodiscard]] NodeFormat from_driver(const v4l2_format& format) const;

  std::string path_;
  Log log_;
  Descriptor file_;
  std::string driver_;
  std::string card_;
  std::string bus_;
  bool needs_graph_ = false;
  uint32_t type_ = V4L2_BUF_TYPE_VIDEO_CAPTURE;
};

}  // namespace thermal::v4l2
