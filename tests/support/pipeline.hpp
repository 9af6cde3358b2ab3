// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <gmock/gmock.h>
#include <gst/thermal/thermal.h>

#include <condition_variable>
#include <functional>
#include <map>
#include <mutex>

#include "base/text.hpp"
#include "media/handles.hpp"
#include "support/data.hpp"

namespace thermal::test {

/// A launch line under test. It keeps every message, and what reaches each fakesink that has a name.
class Pipeline {
 public:
  /// A buffer that reached a sink.
  struct Arrival {
    Bytes bytes;
    std::string caps;
    GstClockTime pts;
    GstClockTime duration;
    uint64_t offset;
    bool discont;
    GstThermalCalibration calibration{};
    bool shutter_closed = false;
    bool repeated = false;
    bool settings_pending = false;
    Bytes extra;
    std::vector<std::pair<std::string, Rect>> regions;
  };

  explicit Pipeline(const std::string& description);
  Pipeline(const Pipeline&) = delete;
  Pipeline& operator=(const Pipeline&) = delete;
  ~Pipeline();

  GstElement* get() const { return pipeline_.get(); }
  GstElement* element(const char* name) const;
  Owned<GstPad> pad(const char* element_name, const char* name) const;
  void set(const char* element_name, const char* property, const std::string& value) const;
  /// A property as gst-launch would take it.
  std::string property(const char* element_name, const char* property) const;
  /// A counter in the `stats` of the element called t.
  uint64_t stat(const char* name) const;

  void play() const { gst_element_set_state(get(), GST_STATE_PLAYING); }
  void stop() const { gst_element_set_state(get(), GST_STATE_NULL); }
  /// Moves the clock on, so that what waits for it need not sleep.
  void skip_time(Milliseconds time) const;
  /// Waits for EOS or an error, and gives "EOS", the error's text, or "TIMEOUT".
  std::string wait_for_end();
  /// Plays to the end, ending an appsrc called src first.
  std::string run();
  /// Into the appsrc called src.
  void push(ByteView bytes, GstClockTime pts = GST_CLOCK_TIME_NONE) const;
  void push(GstBuffer* buffer) const;

  std::vector<Arrival> arrivals(const char* sink) const;
  size_t count(const char* sink) const;
  bool await(const char* sink, size_t frames) const {
    return eventually([&] { return count(sink) >= frames; });
  }
  /// The first frame that was made after this call.
  Arrival fresh(const char* sink) const;
  /// Waits until frames of a closed shutter have come, and an open one behind them.
  bool await_ffc(const char* sink) const;
  void forget();
  /// Replaces the keeping of arrivals.
  void on_arrival(std::function<void(const std::string& sink, const Arrival&)> handler) {
    handler_ = std::move(handler);
  }

  /// Runs on the thread that posts each message that is kept. Set it before playing.
  void on_message(std::function<void(GstMessage*)> handler) { message_handler_ = std::move(handler); }

  std::vector<std::string> errors() const { return texts(GST_MESSAGE_ERROR); }
  std::vector<std::string> warnings() const { return texts(GST_MESSAGE_WARNING); }
  /// The element messages of that name.
  std::vector<const GstStructure*> messages(const char* name) const;
  /// One field of each of them, as text.
  std::vector<std::string> fields(const char* name, const char* field) const;

 private:
  void keep(GstPad* pad, GstBuffer* buffer);
  std::vector<std::string> texts(GstMessageType type) const;

  Owned<GstClock> clock_;
  Owned<GstElement> pipeline_;
  std::function<void(const std::string&, const Arrival&)> handler_;
  std::function<void(GstMessage*)> message_handler_;
  mutable std::mutex mutex_;
  std::vector<Owned<GstMessage>> messages_;
  std::map<std::string, std::vector<Arrival>> arrivals_;
};

/// Starts a stopped element between two pushes of `pad`, a pad of thermalsrc t. GStreamer opens the element's
/// pad before it has the sticky events sent again, so a frame that is on its way would arrive without them.
void start_again(const Pipeline& pipeline, const char* pad, const char* element);
/// Whether so many more frames reach the sink.
inline bool goes_on(const Pipeline& pipeline, const char* sink, size_t frames = 5) {
  return pipeline.await(sink, pipeline.count(sink) + frames);
}

std::string text_of(const GstStructure* structure, const char* field);
double number_of(const GstStructure* structure, const char* field);
/// "appsrc name=src ...", for frames in this format at 25 a second.
std::string video_source(const std::string& format, int width, int height, const std::string& more_caps = "");
constexpr const char* kTenthKelvin = ",temperature-scale=0.1,temperature-offset=0.0";

}  // namespace thermal::test
