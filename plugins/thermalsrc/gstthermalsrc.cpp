// SPDX-License-Identifier: LGPL-2.1-or-later
/**
 * SECTION:element-thermalsrc
 *
 * Captures the stream of a thermal camera module, and splits it into a picture and temperatures.
 *
 * |[
 * gst-launch-1.0 thermalsrc name=t device=sim \
 *   t.image ! videoconvert ! autovideosink \
 *   t.temperature ! thermalpalette ! videoconvert ! autovideosink
 * ]|
 *
 * It is a bin of an input and a demuxer, whose pads have a thread each.
 */
#include "thermalsrc/gstthermalsrc.hpp"

#include <atomic>
#include <memory>
#include <mutex>

#include "sim/module.hpp"
#include "thermalsrc/debug.hpp"
#include "thermalsrc/demux.hpp"
#include "thermalsrc/input/input.hpp"

namespace thermal {
namespace {

class Source {
 public:
  explicit Source(GstElement* element);

  void set_property(guint id, const GValue* value);
  void get_property(guint id, GValue* value) const;
  GstStateChangeReturn change_state(GstStateChange transition, GstElementClass* parent);
  void expect_eos();
  /// Whether an error may leave the bin: only the first of a run does, since the others follow from it.
  bool admit_error() { return !failed_.exchange(true); }

  static guint source_id() { return source_properties().size() + 1; }
  static guint stats_id() { return source_properties().size() + 2; }

 private:
  void start();
  void stop();
  Owned<GstElement> make_input(const SourceSettings& settings, Stream& stream);

  GstElement* element_;
  GstElement* demux_;
  PerPad<GhostedPad> pads_;
  std::atomic<bool> failed_ = false;
  // Only state changes touch these two.
  Owned<GstElement> input_;
  bool live_ = false;

  /// Guards what follows. State changes alone write stream_, so they read it without.
  mutable std::mutex mutex_;
  SourceSettings settings_;
  Owned<GstElement> user_source_;
  std::unique_ptr<Stream> stream_;
  SourceStats last_stats_;
};

GstStructure* structure_of(const SourceStats& stats) {
  // clang-format off
  return gst_structure_new("thermal-stats",
      "frames", G_TYPE_UINT64, stats.frames,
      "dropped", G_TYPE_UINT64, stats.dropped,
      "corrected", G_TYPE_UINT64, stats.corrected,
      "resyncs", G_TYPE_UINT64, stats.resyncs,
      "reconnects", G_TYPE_UINT64, stats.reconnects,
      "image-dropped", G_TYPE_UINT64, stats.pad_dropped[0],
      "temperature-dropped", G_TYPE_UINT64, stats.pad_dropped[1],
      nullptr);
  // clang-format on
}

Source::Source(GstElement* element) : element_(element), demux_(make_demux()) {
  // It is a source even while it has no input, or the pipeline would not send it EOS.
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

void Source::expect_eos() {
  const std::scoped_lock lock(mutex_);
  if (stream_) stream_->expect_eos();
}

Owned<GstElement> Source::make_input(const SourceSettings& settings, Stream& stream) {
  if (const std::scoped_lock lock(mutex_); user_source_) {
    if (!settings.location.empty()) {
      throw Error(Error::Kind::Settings, "Both source and location are set. Set only one of them.");
    }
    return Owned<GstElement>(GST_ELEMENT(gst_object_ref(user_source_.get())));
  }
  std::unique_ptr<Input> input;
  if (!settings.location.empty()) {
    input = open_file(settings);
  } else if (sim::is_simulator(settings.device)) {
    input = open_simulator(settings);
  } else {
    input = open_v4l2(settings, log_to(GST_CAT_DEFAULT, element_, GST_LEVEL_INFO),
                      [&stream](const Error& reason) { stream.lose_signal(reason); });
  }
  if (const auto length = input->length()) stream.set_length(*length);
  return Owned<GstElement>(GST_ELEMENT(gst_object_ref_sink(make_input_element(std::move(input)))));
}

void Source::start() {
  stop();
  failed_ = false;
  std::unique_lock lock(mutex_);
  const SourceSettings settings = settings_;
  lock.unlock();

  auto stream = std::make_unique<Stream>(element_, settings, pads_);
  Owned<GstElement> input = make_input(settings, *stream);
  if (GST_OBJECT_PARENT(input.get()) != nullptr || !gst_bin_add(GST_BIN(element_), input.get())) {
    throw Error(Error::Kind::Settings,
                "The element in source is in a bin already, or is called 'thermal-demux'. Give thermalsrc "
                "one of its own.");
  }
  input_ = std::move(input);
  if (!gst_element_link_pads(input_.get(), nullptr, demux_, "sink")) {
    throw Error(Error::Kind::Settings,
                "The element in source has no free source pad. Give one that has, such as source=\"udpsrc "
                "port=5000\".");
  }
  set_demux_stream(demux_, stream.get());
  lock.lock();
  stream_ = std::move(stream);
}

void Source::stop() {
  // The input goes first, since it reports to the stream.
  if (input_) {
    gst_element_set_state(input_.get(), GST_STATE_NULL);
    gst_bin_remove(GST_BIN(element_), input_.get());
    input_.reset();
  }
  if (!stream_) return;
  gst_element_set_state(demux_, GST_STATE_READY);
  set_demux_stream(demux_, nullptr);
  std::unique_lock lock(mutex_);
  const std::unique_ptr<Stream> stream = std::move(stream_);
  last_stats_ = stream->stats();
  // The watchdog may be posting a message whose handler reads a property, so it is joined unlocked.
  lock.unlock();
}

GstStateChangeReturn Source::change_state(GstStateChange transition, GstElementClass* parent) {
  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED) start();
  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY ||
      (transition == GST_STATE_CHANGE_PLAYING_TO_PAUSED && live_)) {
    stream_->watchdog().expect_frames(false);
  }
  if (transition == GST_STATE_CHANGE_READY_TO_NULL) stop();

  const GstStateChangeReturn result = parent->change_state(element_, transition);

  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED) {
    live_ = result == GST_STATE_CHANGE_NO_PREROLL;
    stream_->output().set_live(live_);
  }
  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY) stop();
  if (result == GST_STATE_CHANGE_FAILURE) return result;
  if (stream_) stream_->output().set_playing(GST_STATE_TRANSITION_NEXT(transition) == GST_STATE_PLAYING);
  // Frames of a live input are due from PLAYING on, and those of others from PAUSED.
  if (transition == (live_ ? GST_STATE_CHANGE_PAUSED_TO_PLAYING : GST_STATE_CHANGE_READY_TO_PAUSED)) {
    stream_->watchdog().expect_frames(true);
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

G_DEFINE_TYPE(GstThermalSrc, gst_thermal_src, GST_TYPE_BIN)

namespace thermal {
namespace {

Source& source_of(gpointer object) {
  return *GST_THERMAL_SRC(object)->source;
}

GstElementClass* parent_class() {
  return GST_ELEMENT_CLASS(gst_thermal_src_parent_class);
}

gboolean post_message(GstElement* element, GstMessage* message) {
  if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_ERROR) {
    if (!source_of(element).admit_error()) {
      gst_message_unref(message);
      return TRUE;
    }
    // Users know the bin, not what is inside.
    message = gst_message_make_writable(message);
    gst_object_replace(&GST_MESSAGE_SRC(message), GST_OBJECT(element));
  }
  return parent_class()->post_message(element, message);
}

}  // namespace
}  // namespace thermal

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
      g_param_spec_boxed(
          "stats", "Stats",
          "Counts since the start: frames delivered and dropped, sync codes corrected, resyncs, reconnects, "
          "and frames that only one pad lost",
          GST_TYPE_STRUCTURE, G_PARAM_READABLE));

  GstElementClass* element = GST_ELEMENT_CLASS(klass);
  gst_element_class_set_static_metadata(
      element, "Thermal camera source", "Source/Video/Hardware",
      "Captures a thermal module's stream as a picture and 16-bit temperatures",
      "The gst-thermal developers");
  gst_element_class_add_static_pad_template(element, pad_template(PadKind::Image));
  gst_element_class_add_static_pad_template(element, pad_template(PadKind::Temperature));
  element->post_message = post_message;
  element->change_state = [](GstElement* self, GstStateChange transition) {
    return guarded(self, GST_STATE_CHANGE_FAILURE,
                   [&] { return source_of(self).change_state(transition, parent_class()); });
  };
  element->send_event = [](GstElement* self, GstEvent* event) {
    if (GST_EVENT_TYPE(event) == GST_EVENT_EOS) source_of(self).expect_eos();
    return parent_class()->send_event(self, event);
  };
}
