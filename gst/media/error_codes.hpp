// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <gst/gst.h>

#include "base/error.hpp"

namespace thermal {

/// `of_io` says whether the work at hand reads or writes.
inline GstResourceError resource_error_of(Error::Kind kind, GstResourceError of_io) {
  switch (kind) {
    case Error::Kind::Settings:
      return GST_RESOURCE_ERROR_SETTINGS;
    case Error::Kind::NotFound:
      return GST_RESOURCE_ERROR_NOT_FOUND;
    case Error::Kind::Busy:
      return GST_RESOURCE_ERROR_BUSY;
    case Error::Kind::Permission:
      return GST_RESOURCE_ERROR_NOT_AUTHORIZED;
    case Error::Kind::Stream:
      return GST_RESOURCE_ERROR_READ;
    case Error::Kind::Io:
      break;
  }
  return of_io;
}

}  // namespace thermal
