// SPDX-License-Identifier: LGPL-2.1-or-later
#include "common/messages.hpp"

#include "media/error_codes.hpp"
#include "media/handles.hpp"

GST_DEBUG_CATEGORY(thermal_debug);

namespace thermal {
namespace {

std::pair<GQuark, int> code_of(Error::Kind kind) {
  if (kind == Error::Kind::Stream) return {GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT};
  return {GST_RESOURCE_ERROR, resource_error_of(kind, GST_RESOURCE_ERROR_READ)};
}

GQuark category_quark() {
  return g_quark_from_static_string("thermal-debug-category");
}

/// The element's own category if that would show the level, and otherwise the common one.
GstDebugCategory* category_for(GstElement* element, GstDebugLevel level) {
  auto* own = static_cast<GstDebugCategory*>(g_type_get_qdata(G_OBJECT_TYPE(element), category_quark()));
  return own != nullptr && gst_debug_category_get_threshold(own) >= level ? own : thermal_debug;
}

void post(GstElement* element, GstMessageType type, const std::exception& problem) {
  const auto* ours = dynamic_cast<const Error*>(&problem);
  const auto [domain, code] =
      ours != nullptr ? code_of(ours->kind()) : std::pair<GQuark, int>(GST_CORE_ERROR, GST_CORE_ERROR_FAILED);
  const Error::Origin origin = ours != nullptr ? ours->origin() : Error::Origin{__FILE__, __func__, __LINE__};
  GST_CAT_WARNING_OBJECT(category_for(element, GST_LEVEL_WARNING), element, "%s", problem.what());
  // The text may quote a file's name or content, which need not be UTF-8.
  gst_element_message_full(element, type, domain, code, g_utf8_make_valid(problem.what(), -1), nullptr,
                           origin.file, origin.function, origin.line);
}

}  // namespace

GstDebugCategory* add_debug_category(GType type, const char* name, const char* description) {
  GstDebugCategory* category = nullptr;
  GST_DEBUG_CATEGORY_INIT(category, name, 0, description);
  g_type_set_qdata(type, category_quark(), category);
  return category;
}

Log log_to(GstDebugCategory* category, GstElement* element, GstDebugLevel level) {
  return Log(
      [=](const std::string& line) { GST_CAT_LEVEL_LOG(category, level, element, "%s", line.c_str()); });
}

void post_error(GstElement* element, const std::exception& error) {
  post(element, GST_MESSAGE_ERROR, error);
}

void post_warning(GstElement* element, const Error& warning) {
  post(element, GST_MESSAGE_WARNING, warning);
}

Warn warn_on(GstElement* element) {
  return [element](const std::string& text) { post_warning(element, Error(Error::Kind::Settings, text)); };
}

void post_structure(GstElement* element, GstStructure* structure) {
  // Readings come many times a second.
  const GstDebugLevel level =
      gst_structure_has_name(structure, "thermal-measurement") ? GST_LEVEL_LOG : GST_LEVEL_INFO;
  const Owned<GstMessage> message(gst_message_new_element(GST_OBJECT(element), structure));
  // The log comes second, since it may be slow.
  gst_element_post_message(element, gst_message_ref(message.get()));
  GST_CAT_LEVEL_LOG(category_for(element, level), level, element, "%" GST_PTR_FORMAT, structure);
}

}  // namespace thermal
