// SPDX-License-Identifier: LGPL-2.1-or-later
#include "support/pipeline.hpp"

#include <algorithm>

#include <gst/app/gstappsrc.h>

namespace thermal::test {
namespace {

std::string text_of(const GValue* value) {
  if (G_VALUE_HOLDS_STRING(value)) {
    return g_value_get_string(value) != nullptr ? g_value_get_string(value) : "";
  }
  if (G_VALUE_HOLDS_ENUM(value)) {
    return g_enum_get_value(G_ENUM_CLASS(g_type_class_peek(G_VALUE_TYPE(value))), g_value_get_enum(value))
        ->value_nick;
  }
  if (G_VALUE_HOLDS_DOUBLE(value)) return format_number(g_value_get_double(value));
  if (GST_VALUE_HOLDS_STRUCTURE(value)) {
    return Owned<gchar>(gst_structure_to_string(gst_value_get_structure(value))).get();
  }
  return Owned<gchar>(gst_value_serialize(value)).get();
}

void read_metas(GstBuffer* buffer, Pipeline::Arrival& arrival) {
  if (const GstThermalMeta* meta = gst_buffer_get_thermal_meta(buffer)) {
    arrival.calibration = meta->calibration;
    arrival.shutter_closed = meta->shutter_closed;
    arrival.repeated = meta->repeated;
    arrival.settings_pending = meta->settings_pending;
    if (meta->extra != nullptr) {
      append(arrival.extra, {static_cast<const uint8_t*>(g_bytes_get_data(meta->extra, nullptr)),
                             g_bytes_get_size(meta->extra)});
    }
  }
  gpointer state = nullptr;
  while (GstMeta* meta =
             gst_buffer_iterate_meta_filtered(buffer, &state, GST_VIDEO_REGION_OF_INTEREST_META_API_TYPE)) {
    const auto* roi = reinterpret_cast<GstVideoRegionOfInterestMeta*>(meta);
    arrival.regions.emplace_back(g_quark_to_string(roi->roi_type),
                                 Rect{static_cast<int>(roi->x), static_cast<int>(roi->y),
                                      static_cast<int>(roi->w), static_cast<int>(roi->h)});
  }
}

}  // namespace

Pipeline::Pipeline(const std::string& description) {
  g_autoptr(GError) error = nullptr;
  GstElement* pipeline =
      gst_parse_launch_full(description.c_str(), nullptr, GST_PARSE_FLAG_FATAL_ERRORS, &error);
  if (pipeline == nullptr) throw std::runtime_error(cat(error->message, ": ", description));
  pipeline_.reset(GST_ELEMENT(gst_object_ref_sink(pipeline)));

  clock_.reset(GST_CLOCK(gst_object_ref_sink(g_object_new(GST_TYPE_SYSTEM_CLOCK, nullptr))));
  if (GST_IS_PIPELINE(pipeline)) gst_pipeline_use_clock(GST_PIPELINE(pipeline), clock_.get());

  const auto keep_message = [](GstBus*, GstMessage* message, gpointer data) {
    auto* self = static_cast<Pipeline*>(data);
    Owned<GstMessage> owned(message);
    if (GST_MESSAGE_TYPE(message) &
        (GST_MESSAGE_ERROR | GST_MESSAGE_WARNING | GST_MESSAGE_ELEMENT | GST_MESSAGE_EOS)) {
      if (self->message_handler_) self->message_handler_(message);
      const std::scoped_lock lock(self->mutex_);
      self->messages_.push_back(std::move(owned));
    }
    return GST_BUS_DROP;
  };
  gst_bus_set_sync_handler(Owned<GstBus>(gst_element_get_bus(pipeline)).get(), keep_message, this, nullptr);

  void (*handoff)(GstElement*, GstBuffer*, GstPad*, Pipeline*) =
      [](GstElement*, GstBuffer* buffer, GstPad* pad, Pipeline* self) { self->keep(pad, buffer); };
  for (const GList* child = GST_BIN_CHILDREN(pipeline); child != nullptr; child = child->next) {
    if (!g_str_equal(G_OBJECT_TYPE_NAME(child->data), "GstFakeSink") ||
        g_str_has_prefix(GST_OBJECT_NAME(child->data), "fakesink")) {
      continue;
    }
    g_object_set(child->data, "signal-handoffs", TRUE, nullptr);
    g_signal_connect(child->data, "handoff", G_CALLBACK(handoff), this);
  }
}

Pipeline::~Pipeline() {
  stop();
}

GstElement* Pipeline::element(const char* name) const {
  GstElement* found = gst_bin_get_by_name(GST_BIN(get()), name);
  if (found != nullptr) gst_object_unref(found);  // The pipeline keeps it.
  return found;
}

Owned<GstPad> Pipeline::pad(const char* element_name, const char* name) const {
  return Owned<GstPad>(gst_element_get_static_pad(element(element_name), name));
}

void Pipeline::set(const char* element_name, const char* property, const std::string& value) const {
  ASSERT_NE(g_object_class_find_property(G_OBJECT_GET_CLASS(element(element_name)), property), nullptr)
      << property;
  gst_util_set_object_arg(G_OBJECT(element(element_name)), property, value.c_str());
}

std::string Pipeline::property(const char* element_name, const char* property) const {
  g_auto(GValue) value = G_VALUE_INIT;
  g_object_get_property(G_OBJECT(element(element_name)), property, &value);
  return text_of(&value);
}

uint64_t Pipeline::stat(const char* name) const {
  GstStructure* stats = nullptr;
  g_object_get(element("t"), "stats", &stats, nullptr);
  return static_cast<uint64_t>(number_of(Owned<GstStructure>(stats).get(), name));
}

void Pipeline::skip_time(Milliseconds time) const {
  GstClockTime internal = 0;
  GstClockTime external = 0;
  gst_clock_get_calibration(clock_.get(), &internal, &external, nullptr, nullptr);
  gst_clock_set_calibration(clock_.get(), internal, external + Nanoseconds(time).count(), 1, 1);
}

std::string Pipeline::wait_for_end() {
  const auto over = [&] {
    const std::scoped_lock lock(mutex_);
    return std::ranges::any_of(
        messages_, [](const auto& message) { return message->type & (GST_MESSAGE_EOS | GST_MESSAGE_ERROR); });
  };
  if (!eventually(over, 90)) return "TIMEOUT";
  return errors().empty() ? "EOS" : errors().front();
}

std::string Pipeline::run() {
  play();
  if (GstElement* source = element("src")) gst_app_src_end_of_stream(GST_APP_SRC(source));
  return wait_for_end();
}

void Pipeline::push(ByteView bytes, GstClockTime pts) const {
  GstBuffer* buffer = gst_buffer_new_memdup(bytes.data(), bytes.size());
  GST_BUFFER_PTS(buffer) = pts;
  push(buffer);
}

void Pipeline::push(GstBuffer* buffer) const {
  gst_app_src_push_buffer(GST_APP_SRC(element("src")), buffer);
}

void Pipeline::keep(GstPad* pad, GstBuffer* buffer) {
  const MappedBuffer mapped(buffer, GST_MAP_READ);
  const Owned<GstCaps> caps(gst_pad_get_current_caps(pad));
  Arrival arrival{{mapped.bytes().begin(), mapped.bytes().end()},
                  Owned<gchar>(gst_caps_to_string(caps.get())).get(),
                  GST_BUFFER_PTS(buffer),
                  GST_BUFFER_DURATION(buffer),
                  GST_BUFFER_OFFSET(buffer),
                  GST_BUFFER_IS_DISCONT(buffer)};
  read_metas(buffer, arrival);
  const std::string sink = GST_OBJECT_NAME(GST_OBJECT_PARENT(pad));
  if (handler_) return handler_(sink, arrival);
  const std::scoped_lock lock(mutex_);
  arrivals_[sink].push_back(std::move(arrival));
}

std::vector<Pipeline::Arrival> Pipeline::arrivals(const char* sink) const {
  const std::scoped_lock lock(mutex_);
  return arrivals_.contains(sink) ? arrivals_.at(sink) : std::vector<Arrival>();
}

size_t Pipeline::count(const char* sink) const {
  const std::scoped_lock lock(mutex_);
  return arrivals_.contains(sink) ? arrivals_.at(sink).size() : 0;
}

Pipeline::Arrival Pipeline::fresh(const char* sink) const {
  const GstClockTime now = gst_element_get_current_running_time(get());
  const GstClockTime after = GST_CLOCK_TIME_IS_VALID(now) ? now : 0;
  Arrival latest{};
  EXPECT_TRUE(eventually([&] {
    const std::scoped_lock lock(mutex_);
    if (!arrivals_.contains(sink) || arrivals_.at(sink).back().pts <= after) return false;
    latest = arrivals_.at(sink).back();
    return true;
  }));
  return latest;
}

bool Pipeline::await_ffc(const char* sink) const {
  return eventually([&] {
    const std::scoped_lock lock(mutex_);
    return arrivals_.contains(sink) && !arrivals_.at(sink).back().shutter_closed &&
           std::ranges::any_of(arrivals_.at(sink), &Arrival::shutter_closed);
  });
}

void Pipeline::forget() {
  const std::scoped_lock lock(mutex_);
  arrivals_.clear();
  messages_.clear();
}

std::vector<std::string> Pipeline::texts(GstMessageType type) const {
  const std::scoped_lock lock(mutex_);
  std::vector<std::string> all;
  for (const auto& message : messages_) {
    if (message->type != type) continue;
    g_autoptr(GError) error = nullptr;
    (type == GST_MESSAGE_ERROR ? gst_message_parse_error : gst_message_parse_warning)(message.get(), &error,
                                                                                      nullptr);
    all.emplace_back(error->message);
  }
  return all;
}

std::vector<const GstStructure*> Pipeline::messages(const char* name) const {
  const std::scoped_lock lock(mutex_);
  std::vector<const GstStructure*> all;
  for (const auto& message : messages_) {
    if (gst_message_has_name(message.get(), name)) all.push_back(gst_message_get_structure(message.get()));
  }
  return all;
}

std::vector<std::string> Pipeline::fields(const char* name, const char* field) const {
  std::vector<std::string> all;
  for (const GstStructure* structure : messages(name)) all.push_back(text_of(structure, field));
  return all;
}

void start_again(const Pipeline& pipeline, const char* pad, const char* element) {
  const Owned<GstPad> inner(GST_PAD(gst_proxy_pad_get_internal(GST_PROXY_PAD(pipeline.pad("t", pad).get()))));
  GST_PAD_STREAM_LOCK(inner.get());
  gst_element_sync_state_with_parent(pipeline.element(element));
  GST_PAD_STREAM_UNLOCK(inner.get());
}

std::string text_of(const GstStructure* structure, const char* field) {
  const GValue* value = gst_structure_get_value(structure, field);
  return value != nullptr ? text_of(value) : "(missing)";
}

double number_of(const GstStructure* structure, const char* field) {
  return std::stod(text_of(structure, field));
}

std::string video_source(const std::string& format, int width, int height, const std::string& more_caps) {
  return cat("appsrc name=src format=time max-bytes=0 caps=\"video/x-raw,framerate=25/1,format=", format,
             ",width=", width, ",height=", height, more_caps, "\"");
}

}  // namespace thermal::test
