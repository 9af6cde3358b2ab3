// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <gst/gst.h>

#include "media/handles.hpp"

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

/// In GST_RESOURCE_ERROR.
inline Owned<GError> gerror_of(const std::exception& failure, GstResourceError of_io) {
  const auto* ours = dynamic_cast<const Error*>(&failure);
  return Owned<GError>(g_error_new_literal(
      GST_RESOURCE_ERROR, resource_error_of(ours != nullptr ? ours->kind() : Error::Kind::Io, of_io),
      Owned<gchar>(g_utf8_make_valid(failure.what(), -1)).get()));
}

/// Runs the body of a function of the library. What it throws goes into `error`, and gives null or FALSE.
template <class Body>
auto with_gerror(GError** error, GstResourceError of_io, Body body) noexcept -> decltype(body()) {
  try {
    return body();
  } catch (const std::exception& failure) {
    g_propagate_error(error, gerror_of(failure, of_io).release());
    return {};
  }
}

}  // namespace thermal
