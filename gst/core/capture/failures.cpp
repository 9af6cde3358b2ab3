// SPDX-License-Identifier: LGPL-2.1-or-later
#include "capture/failures.hpp"

#include <cerrno>

#include "base/descriptor.hpp"
#include "base/text.hpp"

namespace thermal::v4l2 {

Error open_failure(const std::string& path, int error, bool registered) {
  if (error == ENOENT) {
    return {Error::Kind::NotFound, cat(path, " does not exist. Check that the receiver's driver is loaded; ",
                                       kListNodes, ". To try without a camera, use sim as the device.")};
  }
  if (error == ENODEV && registered) {
    return {
        Error::Kind::NotFound,
        cat("The receiver behind ", path,
            " has no source bound to it. Check the overlay and that thermal-source is loaded. On Rockchip, "
            "boot with initcall_blacklist=rkcif_clr_unready_dev.")};
  }
  return call_failure(path, error, "open");
}

Error start_failure(const std::string& path, int error, const std::string& route) {
  const std::string subject = route.empty() ? path : cat(path, " (", route, ")");
  switch (error) {
    case ENOENT:
      return {Error::Kind::Settings,
              cat(subject,
                  " does not start, because its source names no link frequency. Add link-frequencies to "
                  "the source's endpoint in the device tree, or use the thermal-source driver.")};
    case ENOLINK:
    case EPIPE:
    case EINVAL:
      return {Error::Kind::Settings,
              cat(subject, " does not start: ", system_message(error), ". ",
                  route.empty()
                      ? "If it needs a media graph, make its /dev/media* and /dev/v4l-subdev* accessible"
                      : "Its links and formats agree; check the lanes and bus properties in the overlay",
                  ", and see the kernel's log.")};
    default:
      return call_failure(subject, error, "start streaming from");
  }
}

Error call_failure(const std::string& path, int error, const char* action) {
  switch (error) {
    case ENODEV:
    case ENXIO:
      return {Error::Kind::NotFound, cat("The camera at ", path, " is gone. Check its cable and power.")};
    case EACCES:
    case EPERM:
      return {Error::Kind::Permission,
              cat("No permission to use ", path,
                  ". Join the video group (sudo usermod -aG video $USER) and log in again.")};
    case EBUSY:
      return {Error::Kind::Busy,
              cat(path, " is busy. Close the program or pipeline that uses it; 'fuser -v' names it.")};
    default:
      return {Error::Kind::Io, cat("Cannot ", action, " ", path, ": ", system_message(error),
                                   ". Check the cable and the kernel's log.")};
  }
}

}  // namespace thermal::v4l2
