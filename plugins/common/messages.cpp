// SPDX-License-Identifier: LGPL-2.1-or-later
#include "common/messages.hpp"

GST_DEBUG_CATEGORY(thermal_debug);

namespace thermal {
namespace {

std::pair<GQuark, int> code_of(Error::Kind kind) {
  switch (kind) {
    case Error::Kind::Settings:
      return {GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS};
    case Error::Kind::NotFound:
      return {GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_FOUND};
    case Error::Kind::Busy:
      return {GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_BUSY};
    case Error::Kind::Permission:
      return {GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_AUTHORIZED};
    case Error::Kind::Stream:
      return {GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT};
    case Error::Kind::Io:
      break;
  }
  return {GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_READ};
}

void post(GstElement* element, GstMessageType type, const std::exception& problem) {
  const auto* ours = dynamic_cast<const Error*>(&problem);
  const auto [domain, code] =
      ours != nullptr ? code_of(ours->kind()) : std::pair<GQuark, int>(GST_CORE_ERROR, GST_CORE_ERROR_FAILED);
  const Error::Origin origin = ours != nullptr ? ours->origin() : Error::Origin{__FILE__, __func__, __LINE__};
  GST_WARNING_OBJECT(element, "%s", problem.what());
  // The text may quote a file's name or content, which need not be UTF-8.
  gst_element_message_full(element, type, domain, code, g_utf8_make_valid(problem.what(), -1), nullptr,
                           origin.file, origin.function, origin.line);
}

}  // namespace

void post_error(GstElement* element, const std::exception& error) {
  post(element, GST_MESSAGE_ERROR, error);
}

void post_warning(GstElement* element, const Error& warning) {
  post(element, GST_MESSAGE_WARNING, warning);
}

void post_structure(GstElement* element, GstStructure* structure) {
  gst_element_post_message(element, gst_message_new_element(GST_OBJECT(element), structure));
}

}  // namespace thermal
