// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalsrc/input/input.hpp"

#include <atomic>

#include "thermalsrc/debug.hpp"

namespace thermal {
namespace {

struct InputState {
  std::unique_ptr<Input> input;
  Interrupt interrupt;
  std::optional<TransportFormat> caps;
  Clock::time_point started = Clock::now();
  Clock::time_point stale_until;
  GstClockTime resumed_at = 0;  ///< The running time at which the last pause ended.
  std::atomic<bool> was_paused = false;
  // Latency queries come from any thread.
  std::atomic<GstClockTime> frame_duration = 40 * GST_MSECOND;
};

}  // namespace
}  // namespace thermal

G_DECLARE_FINAL_TYPE(GstThermalInput, gst_thermal_input, GST, THERMAL_INPUT, GstPushSrc)

struct _GstThermalInput {
  GstPushSrc parent;
  thermal::InputState* state;
};

G_DEFINE_TYPE(GstThermalInput, gst_thermal_input, GST_TYPE_PUSH_SRC)

namespace thermal {
namespace {

InputState& state_of(gpointer element) {
  return *GST_THERMAL_INPUT(element)->state;
}

void announce(GstBaseSrc* source, const Input::Result& result) {
  InputState& state = state_of(source);
  state.caps = result.caps;
  if (const Rate rate = result.caps->rate; rate.numerator > 0) {
    state.frame_duration = gst_util_uint64_scale_int(GST_SECOND, rate.denominator, rate.numerator);
  }
  gst_base_src_set_caps(source, caps_of(*result.caps).get());
  gst_element_post_message(GST_ELEMENT(source), gst_message_new_latency(GST_OBJECT(source)));
}

/// What the input has kept through a pause would pass for the present.
GstFlowReturn mark_if_stale(GstBaseSrc* source, GstBuffer* buffer) {
  // Reading a backlog takes no longer than this. With timestamps, it is known exactly.
  constexpr Milliseconds kDrainTime(100);
  InputState& state = state_of(source);
  // The base class would wait too, but only after the buffer has left us.
  const GstFlowReturn flow = gst_base_src_wait_playing(source);
  if (state.was_paused.exchange(false)) {
    const GstClockTime now = gst_element_get_current_running_time(GST_ELEMENT(source));
    state.resumed_at = GST_CLOCK_TIME_IS_VALID(now) ? now : 0;
    state.stale_until = Clock::now() + kDrainTime;
  }
  if (Clock::now() < state.stale_until || GST_BUFFER_PTS(buffer) < state.resumed_at) {
    GST_BUFFER_FLAG_SET(buffer, kBufferIsStale);
  } else {
    state.resumed_at = 0;
  }
  return flow;
}

GstFlowReturn create(GstPushSrc* source, GstBuffer** buffer) {
  return guarded(source, GST_FLOW_ERROR, [&] {
    InputState& state = state_of(source);
    const auto running_time = [&]() -> GstClockTime {
      const GstClockTime time = gst_element_get_current_running_time(GST_ELEMENT(source));
      return GST_CLOCK_TIME_IS_VALID(time) ? time
                                           : std::chrono::nanoseconds(Clock::now() - state.started).count();
    };
    Input::Result result = state.input->read({state.interrupt, running_time});
    // In GStreamer 1.26 a pause interrupts the read too. If we gave up after the pause had already ended, the
    // base class would stop its task for good. So only a real flush ends the wait.
    while (result.flow == GST_FLOW_FLUSHING && state.input->is_live() &&
           gst_base_src_wait_playing(GST_BASE_SRC(source)) == GST_FLOW_OK) {
      result = state.input->read({state.interrupt, running_time});
    }
    if (result.caps && result.caps != state.caps) announce(GST_BASE_SRC(source), result);
    if (result.buffer && state.input->has_backlog())
      result.flow = mark_if_stale(GST_BASE_SRC(source), result.buffer.get());
    if (result.flow == GST_FLOW_OK) *buffer = result.buffer.release();
    return result.flow;
  });
}

gboolean query_input(GstBaseSrc* source, GstQuery* query) {
  if (GST_QUERY_TYPE(query) != GST_QUERY_LATENCY || !gst_base_src_is_live(source)) {
    return GST_BASE_SRC_CLASS(gst_thermal_input_parent_class)->query(source, query);
  }
  // A frame is stamped when it starts, and is complete one frame later.
  const InputState& state = state_of(source);
  gst_query_set_latency(query, TRUE, state.frame_duration, GST_CLOCK_TIME_NONE);
  return TRUE;
}

}  // namespace

GstElement* make_input_element(std::unique_ptr<Input> input) {
  auto state = std::make_unique<InputState>();
  state->input = std::move(input);
  auto* element = GST_THERMAL_INPUT(g_object_new(gst_thermal_input_get_type(), "name", "input", nullptr));
  gst_base_src_set_live(GST_BASE_SRC(element), state->input->is_live());
  gst_base_src_set_format(GST_BASE_SRC(element),
                          state->input->has_timestamps() ? GST_FORMAT_TIME : GST_FORMAT_BYTES);
  element->state = state.release();
  return GST_ELEMENT(element);
}

}  // namespace thermal

static void gst_thermal_input_init(GstThermalInput* /*self*/) {}

static void gst_thermal_input_class_init(GstThermalInputClass* klass) {
  G_OBJECT_CLASS(klass)->finalize = [](GObject* object) {
    delete GST_THERMAL_INPUT(object)->state;
    G_OBJECT_CLASS(gst_thermal_input_parent_class)->finalize(object);
  };
  static GstStaticPadTemplate src =
      GST_STATIC_PAD_TEMPLATE("src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS_ANY);
  gst_element_class_add_static_pad_template(GST_ELEMENT_CLASS(klass), &src);

  GST_ELEMENT_CLASS(klass)->change_state = [](GstElement* element, GstStateChange transition) {
    // GStreamer 1.26 calls unlock for a pause, but not unlock_stop when the pause ends.
    if (transition == GST_STATE_CHANGE_PAUSED_TO_PLAYING) thermal::state_of(element).interrupt.clear();
    const auto result = GST_ELEMENT_CLASS(gst_thermal_input_parent_class)->change_state(element, transition);
    if (transition == GST_STATE_CHANGE_PLAYING_TO_PAUSED) thermal::state_of(element).was_paused = true;
    return result;
  };

  GstBaseSrcClass* base = GST_BASE_SRC_CLASS(klass);
  base->negotiate = [](GstBaseSrc* /*source*/) -> gboolean { return TRUE; };
  base->query = thermal::query_input;
  base->is_seekable = [](GstBaseSrc* source) -> gboolean {
    return thermal::state_of(source).input->can_seek();
  };
  base->do_seek = [](GstBaseSrc* /*source*/, GstSegment* segment) -> gboolean {
    // A seek that only changes the rate goes on where the stream is.
    segment->start = segment->time = segment->position;
    segment->offset = 0;
    return TRUE;
  };
  base->unlock = [](GstBaseSrc* source) -> gboolean {
    thermal::state_of(source).interrupt.raise();
    return TRUE;
  };
  base->unlock_stop = [](GstBaseSrc* source) -> gboolean {
    thermal::state_of(source).interrupt.clear();
    return TRUE;
  };
  GST_PUSH_SRC_CLASS(klass)->create = thermal::create;
}
