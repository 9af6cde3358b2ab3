// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <functional>
#include <map>

#include "media/handles.hpp"

namespace thermal {

/// Throws, with the package to install, if GStreamer has no such element.
void require_element(const std::string& factory);
bool has_element(const std::string& factory);
/// `properties` are written as for gst-launch, without quotes. It skips any that this GStreamer does not
/// have.
Owned<GstElement> make_element(const std::string& factory, const std::string& properties = "");
void set_property(GstElement* element, const std::string& name, const std::string& value);
using Properties = std::map<std::string, std::string>;
void set_properties(GstElement* element, const Properties& properties);
/// The element's property `stats`.
Owned<GstStructure> stats_of(GstElement* element);
/// A field of 64 bits. 0 if there is none.
uint64_t count_in(const GstStructure* structure, const char* field);

/// The text of an error or a warning.
std::string text_of(GstMessage* message);
Error error_of(GstMessage* message);

/// A pipeline that is stopped when it goes out of scope.
class Pipeline {
 public:
  Pipeline();
  Pipeline(const Pipeline&) = delete;
  Pipeline& operator=(const Pipeline&) = delete;
  ~Pipeline() { stop(); }

  /// Adds the element, and links it after `upstream` unless that is null. The pipeline owns what it returns.
  GstElement* add(GstElement* upstream, Owned<GstElement> owned);
  GstElement* add(GstElement* upstream, const std::string& factory, const std::string& properties = "") {
    return add(upstream, make_element(factory, properties));
  }
  /// A failure comes as an error on the bus.
  void play() { gst_element_set_state(get(), GST_STATE_PLAYING); }
  void stop() { gst_element_set_state(get(), GST_STATE_NULL); }

  [[nodiscard]] GstElement* get() const { return pipeline_.get(); }
  [[nodiscard]] GstBus* bus() const { return GST_ELEMENT_BUS(get()); }

 private:
  Owned<GstElement> pipeline_;
};

/// Pushes a stream into an element from the caller's thread. Unlike appsrc, it has no thread or queue of its
/// own.
class FeedPad {
 public:
  /// The element must be playing.
  FeedPad(GstElement* element, GstCaps* caps);

  /// Takes over the event.
  void push(GstEvent* event) { gst_pad_push_event(pad_.get(), event); }
  GstFlowReturn push(Owned<GstBuffer> buffer) { return gst_pad_push(pad_.get(), buffer.release()); }

 private:
  Owned<GstPad> pad_;
};

/// Calls `probe` for what passes a static pad of the element. It must not throw.
void add_probe(GstElement* element, const char* pad, GstPadProbeType type,
               std::function<GstPadProbeReturn(GstPad* pad, GstPadProbeInfo* info)> probe);
/// Calls `probe` for each buffer.
void add_buffer_probe(GstElement* element, const char* pad,
                      std::function<GstPadProbeReturn(GstPad* pad, GstBuffer* buffer)> probe);

}  // namespace thermal
