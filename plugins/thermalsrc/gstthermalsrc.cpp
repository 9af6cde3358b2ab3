// SPDX-License-Identifier: LGPL-2.1-or-later
/**
 * SECTION:element-thermalsrc
 *
 * Captures the stream of a thermal camera, and splits it into a picture and temperatures. Either pad may stay
 * unlinked. Both buffers of a frame have the same timestamp and duration. Their offset is the frame's number.
 * Properties take effect at the next start.
 *
 * It also plays a recording. That can be seeked to the exact frame, forwards at any rate. With
 * `GST_SEEK_FLAG_TRICKMODE` and an interval, only one frame in that time is decoded. A seek that is sent to
 * thermalsrc before it starts is kept until then.
 *
 * Pad image: The camera's own picture. `thermalsrc ! ...` links this pad. Its brightness has the full range,
 * except in BT.656. A recording has no such picture, so the pad then ends at once.
 *
 * Pad temperature: A count for each pixel. With a calibration, the caps have the doubles `temperature-scale`
 * and `temperature-offset`. Live and recorded frames have their capture time in UTC, in a reference timestamp
 * meta with the caps `timestamp/x-unix`.
 *
 * |[
 * gst-launch-1.0 thermalsrc name=t device=sim \
 *   t.image ! videoconvert ! autovideosink \
 *   t.temperature ! thermalpalette ! videoconvert ! autovideosink
 * ]|
 */
#include "thermalsrc/gstthermalsrc.hpp"

#include <memory>
#include <mutex>
#include <set>

#include "common/ticker.hpp"
#include "sim/module.hpp"
#include "thermalsrc/debug.hpp"
#include "thermalsrc/demux.hpp"
#include "thermalsrc/input/input.hpp"
#include "thermalsrc/input/input_link.hpp"
#include "thermalsrc/uri.hpp"

namespace thermal {
namespace {

class Source {
 public:
  explicit Source(GstElement* element);

  void set_property(guint id, const GValue* value);
  void get_property(guint id, GValue* value) const;
  GstStateChangeReturn change_state(GstStateChange transition, GstElementClass* parent);
  void expect_eos();
  /// Keeps a seek for the next start. Returns false if it is running, and so can seek now.
  bool keep_seek(GstEvent* seek);
  /// Throws if the URI is wrong, and then changes nothing.
  void set_uri(const std::string& uri);
  [[nodiscard]] std::string uri() const;
  /// Sees each message that leaves the bin, on the thread that posts it. Returns whether it may pass.
  bool admit(GstMessage* message);
  /// Ends the run, and frees what it used.
  void stop();

  static guint source_id() { return source_properties().size() + 1; }
  static guint stats_id() { return source_properties().size() + 2; }

 private:
  void start();
  [[nodiscard]] bool is_on_streaming_thread() const;
  Owned<GstElement> make_input(const SourceSettings& settings, Stream& stream);

  GstElement* element_;
  GstElement* demux_;
  PerPad<GhostedPad> pads_;
  PerPad<Owned<GstPad>> ghosts_;  ///< Keeps a pad that a URI has taken off the element.
  // Only state changes touch these.
  Owned<GstElement> input_;
  std::optional<InputLink> link_;
  std::optional<Ticker> ticker_;
  bool live_ = false;

  /// Guards what follows. State changes alone write stream_, so they read it without.
  mutable std::mutex mutex_;
  SourceSettings settings_;
  std::string uri_;
  Owned<GstElement> user_source_;
  Owned<GstEvent> first_seek_;
  std::shared_ptr<Stream> stream_;
  std::set<std::thread::id> streaming_threads_;
  SourceStats last_stats_;
};

/**
 * thermalsrc structure stats:
 * @frames, @dropped: (uint64): Frames that were delivered, and frames that were lost or damaged.
 * @image-dropped, @temperature-dropped: (uint64): Frames that only this one pad lost.
 * @corrected: (uint64): Sync codes with one wrong bit.
 * @resyncs: (uint64): How often the start of a frame had to be found again.
 * @skipped: (uint64): Frames before the first that held no temperatures, as while a camera starts.
 * @reconnects: (uint64): How often the camera came back.
 *
 * The value of the property `stats`.
 */
GstStructure* structure_of(const SourceStats& stats) {
  // clang-format off
  return gst_structure_new("thermal-stats",
      "frames", G_TYPE_UINT64, stats.frames,
      "dropped", G_TYPE_UINT64, stats.dropped,
      "corrected", G_TYPE_UINT64, stats.corrected,
      "resyncs", G_TYPE_UINT64, stats.resyncs,
      "skipped", G_TYPE_UINT64, stats.skipped,
      "reconnects", G_TYPE_UINT64, stats.reconnects,
      "image-dropped", G_TYPE_UINT64, stats.pad_dropped[0],
      "temperature-dropped", G_TYPE_UINT64, stats.pad_dropped[1],
      nullptr);
  // clang-format on
}

Source::Source(GstElement* element) : element_(element), demux_(make_demux()) {
  // The pipeline sends EOS only to sources, so the bin must count as one even before it has an input.
  gst_bin_set_suppressed_flags(GST_BIN(element),
                               static_cast<GstElementFlags>(GST_ELEMENT_FLAG_SOURCE | GST_ELEMENT_FLAG_SINK));
  GST_OBJECT_FLAG_SET(element, GST_ELEMENT_FLAG_SOURCE);
  gst_bin_add(GST_BIN(element), demux_);

  for (const PadKind kind : kPadKinds) {
    const char* name = pad_name(kind);
    const Owned<GstPad> pad(gst_element_get_static_pad(demux_, name));
    GstPad* ghost =
        gst_ghost_pad_new_from_template(name, pad.get(), gst_element_get_pad_template(element, name));
    gst_element_add_pad(element, ghost);
    pads_.at(static_cast<size_t>(kind)) = {pad.get(), ghost};
    ghosts_.at(static_cast<size_t>(kind)).reset(GST_PAD(gst_object_ref(ghost)));
  }
}

void Source::set_property(guint id, const GValue* value) {
  const std::scoped_lock lock(mutex_);
  if (id == source_id()) {
    gpointer source = g_value_get_object(value);
    user_source_.reset(source != nullptr ? GST_ELEMENT(gst_object_ref_sink(source)) : nullptr);
  } else {
    source_properties().set(settings_, id, value);
  }
}

void Source::get_property(guint id, GValue* value) const {
  const std::scoped_lock lock(mutex_);
  if (id == source_id()) {
    g_value_set_object(value, user_source_.get());
  } else if (id == stats_id()) {
    g_value_take_boxed(value, structure_of(stream_ ? stream_->stats() : last_stats_));
  } else {
    source_properties().get(settings_, id, value);
  }
}

void Source::set_uri(const std::string& uri) {
  std::unique_lock lock(mutex_);
  if (stream_) refuse("thermalsrc is running. Stop it before you set another URI.");
  const SourceSettings settings = settings_ = with_uri(settings_, uri, G_OBJECT_GET_CLASS(element_));
  uri_ = uri;
  lock.unlock();
  // playbin waits for every pad that it finds, and shows whichever comes first. So a URI has only one.
  const PadKind shown = pad_of_uri(settings);
  for (const PadKind kind : kPadKinds) {
    GstPad* ghost = ghosts_.at(static_cast<size_t>(kind)).get();
    const bool is_there = gst_object_has_as_parent(GST_OBJECT(ghost), GST_OBJECT(element_));
    if ((kind == shown) != is_there)
      (is_there ? gst_element_remove_pad : gst_element_add_pad)(element_, ghost);
  }
}

std::string Source::uri() const {
  const std::scoped_lock lock(mutex_);
  return uri_;
}

void Source::expect_eos() {
  const std::scoped_lock lock(mutex_);
  if (stream_) stream_->expect_eos();
}

bool Source::keep_seek(GstEvent* seek) {
  const std::scoped_lock lock(mutex_);
  if (!stream_) first_seek_.reset(gst_event_ref(seek));
  return !stream_;
}

bool Source::admit(GstMessage* message) {
  std::unique_lock lock(mutex_);
  if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_STREAM_STATUS) {
    GstStreamStatusType status{};
    gst_message_parse_stream_status(message, &status, nullptr);
    if (status == GST_STREAM_STATUS_TYPE_ENTER) streaming_threads_.insert(std::this_thread::get_id());
    if (status == GST_STREAM_STATUS_TYPE_LEAVE) streaming_threads_.erase(std::this_thread::get_id());
  }
  if (GST_MESSAGE_TYPE(message) != GST_MESSAGE_ERROR || !stream_) return true;
  const std::shared_ptr<Stream> stream = stream_;
  lock.unlock();
  if (!stream->is_first_error()) return false;
  // An application stops at an error, so one from the input must not overtake the good frames before it.
  if (GST_MESSAGE_SRC(message) != GST_OBJECT(element_)) stream->output().drain();
  return true;
}

bool Source::is_on_streaming_thread() const {
  const std::scoped_lock lock(mutex_);
  return streaming_threads_.contains(std::this_thread::get_id());
}

Owned<GstElement> Source::make_input(const SourceSettings& settings, Stream& stream) {
  if (const std::scoped_lock lock(mutex_); user_source_) {
    if (!settings.location.empty()) {
      refuse("Both source and location are set. Set only one of them.");
    }
    return Owned<GstElement>(GST_ELEMENT(gst_object_ref(user_source_.get())));
  }
  std::unique_ptr<Input> input;
  if (!stream.takes_bytes()) {
    input = open_steps(settings, [&stream] { return stream.output().position(); });
  } else if (!settings.location.empty()) {
    input = open_file(settings);
  } else if (sim::is_simulator(settings.device)) {
    input = open_simulator(settings);
  } else {
    input = open_v4l2(
        settings, log_to(GST_CAT_DEFAULT, element_, GST_LEVEL_INFO),
        [this](const std::string& text) { post_warning(element_, Error(Error::Kind::Settings, text)); },
        [&stream](const Error& reason) { stream.lose_signal(reason); });
    if (settings.wait_for_device) stream.expect_absence();
  }
  if (const auto length = input->length()) stream.set_length(*length);
  return Owned<GstElement>(GST_ELEMENT(gst_object_ref_sink(make_input_element(std::move(input)))));
}

void Source::start() {
  if (is_on_streaming_thread()) {
    refuse(
        "thermalsrc cannot start again from its own streaming thread. Use a bus watch, or "
        "gst_element_call_async.");
  }
  stop();
  std::unique_lock lock(mutex_);
  const SourceSettings settings = settings_;
  const Owned<GstEvent> first_seek = std::move(first_seek_);
  lock.unlock();

  auto stream = std::make_shared<Stream>(element_, settings, pads_);
  Owned<GstElement> input = make_input(settings, *stream);
  if (GST_OBJECT_PARENT(input.get()) != nullptr || !gst_bin_add(GST_BIN(element_), input.get())) {
    refuse(
        "The element in source is in a bin already, or is called 'thermal-demux'. Give thermalsrc "
        "one of its own.");
  }
  input_ = std::move(input);
  set_demux_stream(demux_, stream.get());
  lock.lock();
  stream_ = stream;
  lock.unlock();
  link_.emplace(input_.get(), demux_);
  if (Seeking* seeking = first_seek ? stream->seeking() : nullptr) {
    if (auto seek = seeking->accept(first_seek.get(), GST_CLOCK_TIME_NONE, false))
      gst_element_send_event(input_.get(), seek.release());
  }
  // Only bytes can fail to come.
  if (!stream->takes_bytes()) return;
  const Milliseconds interval(settings.timeout_ms > 0 ? std::clamp(settings.timeout_ms / 2, 1, 100) : 100);
  ticker_.emplace(element_, interval, [stream] { stream->check_signal(); });
}

void Source::stop() {
  ticker_.reset();
  // A bus handler has called us from inside the stream, which is still in use. The next stop frees it.
  if (is_on_streaming_thread()) return;
  // The input goes first, since it reports to the stream.
  if (input_) {
    gst_element_set_state(input_.get(), GST_STATE_NULL);
    link_.reset();
    gst_bin_remove(GST_BIN(element_), input_.get());
    input_.reset();
  }
  if (!stream_) return;
  gst_element_set_state(demux_, GST_STATE_READY);
  set_demux_stream(demux_, nullptr);
  const std::scoped_lock lock(mutex_);
  last_stats_ = stream_->stats();
  stream_.reset();
}

GstStateChangeReturn Source::change_state(GstStateChange transition, GstElementClass* parent) {
  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED) start();
  if (stream_ && (transition == GST_STATE_CHANGE_PAUSED_TO_READY ||
                  (transition == GST_STATE_CHANGE_PLAYING_TO_PAUSED && live_))) {
    stream_->watchdog().expect_frames(false, Clock::now());
  }
  if (transition == GST_STATE_CHANGE_READY_TO_NULL) stop();

  const GstStateChangeReturn result = parent->change_state(element_, transition);

  if (stream_ && transition == GST_STATE_CHANGE_READY_TO_PAUSED) {
    live_ = result == GST_STATE_CHANGE_NO_PREROLL;
    stream_->output().set_live(live_);
  }
  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY) stop();
  // No later state change follows a failed start, and the ticker's thread holds a reference to the element.
  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED && result == GST_STATE_CHANGE_FAILURE) ticker_.reset();
  if (result == GST_STATE_CHANGE_FAILURE) return result;
  if (stream_) stream_->output().set_playing(GST_STATE_TRANSITION_NEXT(transition) == GST_STATE_PLAYING);
  // Frames of a live input are due from PLAYING on, and those of others from PAUSED.
  if (stream_ &&
      transition == (live_ ? GST_STATE_CHANGE_PAUSED_TO_PLAYING : GST_STATE_CHANGE_READY_TO_PAUSED)) {
    stream_->watchdog().expect_frames(true, Clock::now());
  }
  return result;
}

}  // namespace
}  // namespace thermal

GST_DEBUG_CATEGORY(thermalsrc_debug);

struct _GstThermalSrc {
  GstBin parent;
  thermal::Source* source;
};

static void gst_thermal_src_uri_handler_init(GstURIHandlerInterface* interface, gpointer data);

G_DEFINE_TYPE_WITH_CODE(GstThermalSrc, gst_thermal_src, GST_TYPE_BIN,
                        G_IMPLEMENT_INTERFACE(GST_TYPE_URI_HANDLER, gst_thermal_src_uri_handler_init))

namespace thermal {
namespace {

Source& source_of(gpointer object) {
  return *GST_THERMAL_SRC(object)->source;
}

GstElementClass* parent_class() {
  return GST_ELEMENT_CLASS(gst_thermal_src_parent_class);
}

gboolean post_message(GstElement* element, GstMessage* message) {
  if (!source_of(element).admit(message)) {
    gst_message_unref(message);
    return TRUE;
  }
  if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_ERROR) {
    // The error gets the bin as its source, since users do not know the elements inside.
    message = gst_message_make_writable(message);
    gst_object_replace(&GST_MESSAGE_SRC(message), GST_OBJECT(element));
  }
  return parent_class()->post_message(element, message);
}

}  // namespace
}  // namespace thermal

static void gst_thermal_src_uri_handler_init(GstURIHandlerInterface* interface, gpointer /*data*/) {
  using namespace thermal;
  interface->get_type = [](GType /*type*/) { return GST_URI_SRC; };
  interface->get_protocols = [](GType /*type*/) {
    static constexpr std::array<const gchar*, 2> kProtocols = {"thermal", nullptr};
    return kProtocols.data();
  };
  interface->get_uri = [](GstURIHandler* self) {
    const std::string uri = source_of(self).uri();
    return uri.empty() ? nullptr : g_strdup(uri.c_str());
  };
  interface->set_uri = [](GstURIHandler* self, const gchar* uri, GError** error) -> gboolean {
    try {
      source_of(self).set_uri(uri);
      return TRUE;
    } catch (const std::exception& problem) {
      g_set_error_literal(error, GST_URI_ERROR, GST_URI_ERROR_BAD_URI,
                          Owned<gchar>(g_utf8_make_valid(problem.what(), -1)).get());
      return FALSE;
    }
  };
}

static void gst_thermal_src_init(GstThermalSrc* self) {
  self->source = new thermal::Source(GST_ELEMENT(self));
}

static void gst_thermal_src_class_init(GstThermalSrcClass* klass) {
  using namespace thermal;
  thermalsrc_debug = add_debug_category(G_TYPE_FROM_CLASS(klass), "thermalsrc",
                                        "Thermal capture: formats, drops, pools and flows");
  GObjectClass* object = G_OBJECT_CLASS(klass);
  object->set_property = [](GObject* self, guint id, const GValue* value, GParamSpec*) {
    source_of(self).set_property(id, value);
  };
  object->get_property = [](GObject* self, guint id, GValue* value, GParamSpec*) {
    source_of(self).get_property(id, value);
  };
  object->dispose = [](GObject* self) {
    source_of(self).stop();
    G_OBJECT_CLASS(parent_class())->dispose(self);
  };
  object->finalize = [](GObject* self) {
    delete &source_of(self);
    G_OBJECT_CLASS(parent_class())->finalize(self);
  };
  source_properties().install(object);
  g_object_class_install_property(
      object, Source::source_id(),
      g_param_spec_object("source", "Source",
                          "Element to read from instead of a device, such as libcamerasrc, udpsrc or appsrc",
                          GST_TYPE_ELEMENT, source_properties().flags()));
  g_object_class_install_property(
      object, Source::stats_id(),
      g_param_spec_boxed("stats", "Stats", "Counters since the start, such as delivered and dropped frames",
                         GST_TYPE_STRUCTURE, G_PARAM_READABLE));

  GstElementClass* element = GST_ELEMENT_CLASS(klass);
  gst_element_class_set_static_metadata(
      element, "Thermal camera source", "Source/Video/Hardware",
      "Captures a thermal module's stream, or plays a recording, as a picture and 16-bit temperatures",
      "The gst-thermal developers");
  gst_element_class_add_static_pad_template(element, pad_template(PadKind::Image));
  gst_element_class_add_static_pad_template(element, pad_template(PadKind::Temperature));
  element->post_message = post_message;
  element->change_state = [](GstElement* self, GstStateChange transition) {
    return guarded(self, GST_STATE_CHANGE_FAILURE,
                   [&] { return source_of(self).change_state(transition, parent_class()); });
  };
  element->send_event = [](GstElement* self, GstEvent* event) -> gboolean {
    if (GST_EVENT_TYPE(event) == GST_EVENT_EOS) source_of(self).expect_eos();
    if (GST_EVENT_TYPE(event) != GST_EVENT_SEEK || !source_of(self).keep_seek(event))
      return parent_class()->send_event(self, event);
    gst_event_unref(event);
    return TRUE;
  };
}
