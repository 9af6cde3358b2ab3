// SPDX-License-Identifier: LGPL-2.1-or-later
#include "capture/node.hpp"

#include <algorithm>

#include <fcntl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "base/error.hpp"
#include "base/text.hpp"
#include "capture/failures.hpp"
#include "capture/pixel_formats.hpp"

namespace thermal::v4l2 {
namespace {

bool is_registered(const std::string& path) {
  struct stat status {};
  return stat(path.c_str(), &status) == 0 && S_ISCHR(status.st_mode) &&
         access(cat("/sys/dev/char/", major(status.st_rdev), ":", minor(status.st_rdev)).c_str(), F_OK) == 0;
}

template <size_t kSize>
std::string text_of(const uint8_t (&field)[kSize]) {
  return printable(std::string(field, std::ranges::find(field, 0)));
}

}  // namespace

std::string NodeFormat::text() const {
  return cat(fourcc_name(fourcc), " ", width, "x", height);
}

Node::Node(std::string path, Log log)
    : path_(std::move(path)),
      log_(std::move(log)),
      file_(open(path_.c_str(), O_RDWR | O_NONBLOCK | O_CLOEXEC | O_NOCTTY)) {
  if (const int error = errno; !file_ && error != EISDIR)
    throw open_failure(path_, error, is_registered(path_));
  v4l2_capability capability{};
  if (call(VIDIOC_QUERYCAP, &capability) != 0) {
    throw Error(Error::Kind::NotFound,
                cat(path_, " is not a V4L2 video node. For a raw capture set location instead of device; ",
                    kListNodes, "."));
  }
  driver_ = text_of(capability.driver);
  card_ = text_of(capability.card);
  bus_ = text_of(capability.bus_info);
  const uint32_t can = (capability.capabilities & V4L2_CAP_DEVICE_CAPS) != 0 ? capability.device_caps
                                                                             : capability.capabilities;
  if ((can & (V4L2_CAP_VIDEO_CAPTURE | V4L2_CAP_VIDEO_CAPTURE_MPLANE)) == 0 ||
      (can & V4L2_CAP_STREAMING) == 0) {
    throw Error(
        Error::Kind::NotFound,
        cat(path_,
            (can & V4L2_CAP_META_CAPTURE) != 0 ? " is a metadata node" : " does not stream captured video",
            ". Use the capture node of '", card_, "', often the one before it; ", kListNodes, "."));
  }
  if ((can & V4L2_CAP_VIDEO_CAPTURE) == 0) type_ = V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE;
  needs_graph_ = (can & V4L2_CAP_IO_MC) != 0;
}

dev_t Node::number() const {
  struct stat status {};
  fstat(file_.get(), &status);
  return status.st_rdev;
}

void Node::check_free() const {
  v4l2_requestbuffers none{0, type_, V4L2_MEMORY_MMAP};
  if (call(VIDIOC_REQBUFS, &none) == EBUSY) throw call_failure(path_, EBUSY, "use");
}

void Node::require(unsigned long request, void* argument, const char* action) const {
  if (const int error = call(request, argument); error != 0) throw call_failure(path_, error, action);
}

std::vector<uint32_t> Node::fourccs(uint32_t bus_code) const {
  std::vector<uint32_t> all;
  for (v4l2_fmtdesc format{.type = type_, .mbus_code = bus_code}; call(VIDIOC_ENUM_FMT, &format) == 0;
       ++format.index) {
    all.push_back(format.pixelformat);
    format.mbus_code = bus_code;
  }
  return all;
}

std::vector<NodeFormat> Node::fixed_sizes(uint32_t fourcc) const {
  std::vector<NodeFormat> all;
  for (v4l2_frmsizeenum size{.pixel_format = fourcc};
       call(VIDIOC_ENUM_FRAMESIZES, &size) == 0 && size.type == V4L2_FRMSIZE_TYPE_DISCRETE; ++size.index) {
    all.push_back({fourcc, size.discrete.width, size.discrete.height});
  }
  return all;
}

v4l2_format Node::to_driver(const NodeFormat& format) const {
  v4l2_format raw{.type = type_};
  const uint32_t height = format.field == V4L2_FIELD_ALTERNATE ? format.height / 2 : format.height;
  if (is_multiplanar()) {
    raw.fmt.pix_mp = {.width = format.width,
                      .height = height,
                      .pixelformat = format.fourcc,
                      .field = format.field,
                      .colorspace = format.colorspace,
                      .num_planes = 1};
    raw.fmt.pix_mp.plane_fmt[0].bytesperline = format.bytes_per_line;
  } else {
    raw.fmt.pix = {format.width,          height, format.fourcc,    format.field,
                   format.bytes_per_line, 0,      format.colorspace};
  }
  return raw;
}

NodeFormat Node::from_driver(const v4l2_format& raw) const {
  const auto& multi = raw.fmt.pix_mp;
  const auto& single = raw.fmt.pix;
  NodeFormat format = is_multiplanar() ? NodeFormat{multi.pixelformat, multi.width, multi.height, multi.field,
                                                    multi.plane_fmt[0].bytesperline}
                                       : NodeFormat{single.pixelformat, single.width, single.height,
                                                    single.field, single.bytesperline};
  if (is_multiplanar() && multi.num_planes > 1)
    format.second_bytes_per_line = multi.plane_fmt[1].bytesperline;
  if (format.field == V4L2_FIELD_ALTERNATE) format.height *= 2;
  return format;
}

NodeFormat Node::format() const {
  v4l2_format raw{.type = type_};
  require(VIDIOC_G_FMT, &raw, "read the format of");
  return from_driver(raw);
}

NodeFormat Node::try_format(const NodeFormat& wanted) const {
  v4l2_format raw = to_driver(wanted);
  const int error = call(VIDIOC_TRY_FMT, &raw);
  // VIDIOC_TRY_FMT is optional. Without it, assume success; VIDIOC_S_FMT will show the truth.
  const NodeFormat granted = error == 0 ? from_driver(raw) : error == ENOTTY ? wanted : format();
  log_("Tried ", wanted.text(), " on ", path_, ": offered ", granted.text());
  return granted;
}

NodeFormat Node::set_format(const NodeFormat& wanted) {
  v4l2_format raw = to_driver(wanted);
  require(VIDIOC_S_FMT, &raw, "set the format of");
  const NodeFormat granted = from_driver(raw);
  log_("Asked ", path_, " for ", wanted.text(), ": granted ", granted.text(), ", ", granted.bytes_per_line,
       " bytes a row");
  return granted;
}

bool Node::stop_scaling(const NodeFormat& format) {
  // A driver may support only one of crop and compose, and may give the height of a field or of a frame.
  const auto differs = [&](uint32_t target) {
    v4l2_selection selection{V4L2_BUF_TYPE_VIDEO_CAPTURE, target};
    if (call(VIDIOC_G_SELECTION, &selection) != 0 || selection.r.width == 0) return false;
    const bool is_field = format.field == V4L2_FIELD_ALTERNATE && selection.r.height * 2 == format.height;
    return selection.r.width != format.width || (selection.r.height != format.height && !is_field);
  };
  const auto is_scaling = [&] { return differs(V4L2_SEL_TGT_CROP) || differs(V4L2_SEL_TGT_COMPOSE); };
  if (!is_scaling()) return true;
  log_("Undoing that ", path_, " crops or scales");
  const NodeFormat before = this->format();
  for (const uint32_t target : {V4L2_SEL_TGT_CROP, V4L2_SEL_TGT_COMPOSE}) {
    v4l2_selection selection{V4L2_BUF_TYPE_VIDEO_CAPTURE, target, 0, {0, 0, format.width, format.height}};
    call(VIDIOC_S_SELECTION, &selection);
  }
  return !is_scaling() && this->format().same_picture(before);
}

std::optional<Rate> Node::rate() const {
  v4l2_streamparm parameters{.type = type_};
  const v4l2_fract& period = parameters.parm.capture.timeperframe;
  return call(VIDIOC_G_PARM, &parameters) == 0 ? Rate::of_period(period.numerator, period.denominator)
                                               : std::nullopt;
}

std::optional<bool> Node::has_525_lines() const {
  v4l2_std_id standard = 0;
  return call(VIDIOC_G_STD, &standard) == 0 && standard != 0
             ? std::optional((standard & V4L2_STD_625_50) == 0)
             : std::nullopt;
}

}  // namespace thermal::v4l2
