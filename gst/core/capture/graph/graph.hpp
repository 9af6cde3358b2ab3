// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <linux/videodev2.h>

#include <optional>
#include <string>
#include <vector>

#include "base/plane.hpp"
#include "base/rate.hpp"

// The media controller's view of a receiver: entities, whose pads are joined by links.
namespace thermal::media {

struct Entity {
  std::string name;
  uint32_t function = 0;  ///< MEDIA_ENT_F_*
  bool is_node = false;   ///< A video node, rather than a subdevice.
  std::string device;     ///< Its file in /dev, if it has one.
  std::vector<uint32_t> sinks;
  std::vector<uint32_t> sources;
};

struct Pad {
  size_t entity = 0;  ///< In Graph::entities().
  uint32_t index = 0;
  bool operator==(const Pad&) const = default;
};

struct Link {
  Pad source;
  Pad sink;
  bool enabled = false;
  bool immutable = false;

  bool operator==(const Link& other) const { return source == other.source && sink == other.sink; }
};

struct PadFormat {
  uint32_t code = 0;
  uint32_t width = 0;
  uint32_t height = 0;  ///< With V4L2_FIELD_ALTERNATE, the height of one field.
  uint32_t field = V4L2_FIELD_NONE;
  uint32_t colorspace = V4L2_COLORSPACE_DEFAULT;

  [[nodiscard]] bool same_size(const PadFormat& other) const {
    return width == other.width && height == other.height;
  }
  /// Whether this sink format passes the kernel's link validation. V4L2_FIELD_NONE accepts any field.
  [[nodiscard]] bool takes(const PadFormat& given) const {
    return code == given.code && same_size(given) && (field == given.field || field == V4L2_FIELD_NONE);
  }
  /// "SRGGB8_1X8 1024x192"
  [[nodiscard]] std::string text() const;
};

/// Trial is V4L2_SUBDEV_FORMAT_TRY, which affects neither the hardware nor other programs.
enum class Which { Trial, Active };

/// One media device. Setters return errno or 0. Getters return nullopt if the pad lacks the property.
class Graph {
 public:
  virtual ~Graph() = default;

  [[nodiscard]] const std::vector<Entity>& entities() const { return entities_; }
  [[nodiscard]] const Entity& entity(Pad pad) const { return entities_.at(pad.entity); }
  /// The links that carry data.
  [[nodiscard]] const std::vector<Link>& links() const { return links_; }
  /// "'crossbar':0"
  [[nodiscard]] std::string text(Pad pad) const;
  /// "'csis':1 -> 'crossbar':0"
  [[nodiscard]] std::string text(const Link& link) const;

  int set_link(const Link& link, bool enabled);
  virtual std::optional<PadFormat> format(Pad pad, Which which) = 0;
  /// `format` becomes what the driver granted.
  virtual int set_format(Pad pad, Which which, PadFormat& format) = 0;
  /// `target` is V4L2_SEL_TGT_CROP or _COMPOSE.
  virtual std::optional<Rect> selection(Pad pad, uint32_t target) = 0;
  virtual int set_selection(Pad pad, uint32_t target, const Rect& area) = 0;
  virtual std::vector<uint32_t> codes(Pad pad) = 0;
  virtual std::optional<Rate> rate(Pad pad) = 0;
  /// Whether some program has buffers on this video node.
  virtual bool is_in_use(const Entity& node) = 0;

 protected:
  virtual int switch_link(const Link& link, bool enabled) = 0;

  std::vector<Entity> entities_;
  std::vector<Link> links_;
};

}  // namespace thermal::media
