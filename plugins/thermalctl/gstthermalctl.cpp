// SPDX-License-Identifier: LGPL-2.1-or-later
/**
 * SECTION:element-thermalctl
 *
 * Sends settings and commands to a thermal camera, over a serial port or USB. While it runs, a setting reads
 * as the last value that the camera reported or accepted, and `notify` fires when that changes. Each signal
 * returns whether its action was queued.
 *
 * Pad sink: Any stream. The element also works unlinked.
 *
 * Pad src: The same stream. It never waits for the camera's replies.
 *
 * |[
 * gst-launch-1.0 fakesrc num-buffers=1 ! \
 *   thermalctl device=/dev/ttyUSB0 model=hm-tm5x brightness=70 palette=rainbow ffc=true ! fakesink
 * ]|
 */
#include "thermalctl/gstthermalctl.hpp"

#include <gst/thermal/thermal.h>

#include "base/text.hpp"
#include "common/control_link.hpp"
#include "control/dialects.hpp"
#include "thermalctl/controller.hpp"
#include "thermalctl/debug.hpp"
#include "thermalctl/module_properties.hpp"

GST_DEBUG_CATEGORY(thermalctl_debug);

struct _GstThermalCtl {
  GstBaseTransform parent;
  thermal::Controller* controller;
};

G_DEFINE_TYPE(GstThermalCtl, gst_thermal_ctl, GST_TYPE_BASE_TRANSFORM)

namespace thermal {
namespace {

/// Their ids follow those of control_properties(), and the module's settings follow them.
enum class Extra { Ffc = 1, Connected, Info };

Controller& controller_of(gpointer element) {
  return *GST_THERMAL_CTL(element)->controller;
}

GstBaseTransformClass* parent_class() {
  return GST_BASE_TRANSFORM_CLASS(gst_thermal_ctl_parent_class);
}

guint id_of(Extra extra) {
  return control_properties().size() + static_cast<guint>(extra);
}

void set_property(GObject* self, guint id, const GValue* value, GParamSpec* spec) {
  Controller& controller = controller_of(self);
  if (id <= control_properties().size()) return controller.set_property(id, value);
  if (id == id_of(Extra::Ffc)) {
    if (g_value_get_boolean(value)) controller.command({"ffc", Role::Action});
    return;
  }
  if (const auto text = text_of_value(spec, value)) {
    controller.command({spec->name, Role::Setting, *text});
  } else {
    controller.unset(spec->name);
  }
  // While running, the value changes only once the module has it.
  if (!controller.is_running()) g_object_notify_by_pspec(self, spec);
}

void get_property(GObject* self, guint id, GValue* value, GParamSpec* spec) {
  const Controller& controller = controller_of(self);
  if (id <= control_properties().size()) return controller.get_property(id, value);
  if (id == id_of(Extra::Connected)) return g_value_set_boolean(value, controller.connected());
  if (id == id_of(Extra::Info)) return g_value_take_boxed(value, controller.info().release());
  set_value_from_text(spec, controller.value(spec->name), value);
}

void install_properties(GObjectClass* klass) {
  control_properties().install(klass);
  g_object_class_install_property(
      klass, id_of(Extra::Ffc),
      g_param_spec_boolean("ffc", "FFC", "Set this to true to run one FFC (flat-field correction)", FALSE,
                           static_cast<GParamFlags>(G_PARAM_WRITABLE | GST_PARAM_MUTABLE_PLAYING)));
  g_object_class_install_property(
      klass, id_of(Extra::Connected),
      g_param_spec_boolean("connected", "Connected", "Whether the module answers", FALSE, G_PARAM_READABLE));
  g_object_class_install_property(
      klass, id_of(Extra::Info),
      g_param_spec_boxed("info", "Info",
                         "What the module said of itself on connecting: versions, dates, serial number, and "
                         "its temperatures in degrees Celsius, as far as the model has them",
                         GST_TYPE_STRUCTURE, G_PARAM_READABLE));
  guint id = id_of(Extra::Info);
  for (const SettingInfo& setting : setting_catalogue()) {
    g_object_class_install_property(klass, ++id, make_param_spec(setting));
  }
}

/// The class handler of every action signal. It returns whether the action was queued.
void run_action(GClosure* /*closure*/, GValue* result, guint count, const GValue* values, gpointer hint,
                gpointer /*data*/) {
  Command command{g_signal_name(static_cast<GSignalInvocationHint*>(hint)->signal_id), Role::Action};
  if (count > 1 && G_VALUE_HOLDS_INT(&values[1])) command.value = cat(g_value_get_int(&values[1]));
  if (count > 1 && G_VALUE_HOLDS_STRING(&values[1]) && g_value_get_string(&values[1]) != nullptr) {
    command.value = g_value_get_string(&values[1]);
  }
  gpointer self = g_value_get_object(&values[0]);
  g_value_set_boolean(result, guarded(self, false, [&] { return controller_of(self).command(command); }));
}

void install_signals(GType type) {
  for (const ActionInfo& action : action_catalogue()) {
    GClosure* handler = g_closure_new_simple(sizeof(GClosure), nullptr);
    g_closure_set_marshal(handler, run_action);
    GType argument = action.argument == ActionInfo::Argument::Number ? G_TYPE_INT : G_TYPE_STRING;
    const guint arguments = action.argument == ActionInfo::Argument::None ? 0 : 1;
    g_signal_newv(action.name, type, static_cast<GSignalFlags>(G_SIGNAL_RUN_LAST | G_SIGNAL_ACTION), handler,
                  nullptr, nullptr, nullptr, G_TYPE_BOOLEAN, arguments, arguments > 0 ? &argument : nullptr);
  }
}

gboolean sink_event(GstBaseTransform* self, GstEvent* event) {
  if (GST_EVENT_TYPE(event) == GST_EVENT_FLUSH_START) controller_of(self).set_flushing(true);
  if (GST_EVENT_TYPE(event) == GST_EVENT_FLUSH_STOP) controller_of(self).set_flushing(false);
  // thermalsrc drops the even frames of a closed shutter until it is told, so we cannot wait for a buffer.
  if (GST_EVENT_TYPE(event) == GST_EVENT_CAPS) controller_of(self).notifier().retry_event();
  if (GST_EVENT_TYPE(event) == GST_EVENT_EOS) controller_of(self).finish();
  return parent_class()->sink_event(self, event);
}

GstFlowReturn submit_input_buffer(GstBaseTransform* self, gboolean discont, GstBuffer* buffer) {
  controller_of(self).take_buffer(buffer);
  if (controller_of(self).must_mark_pending()) {
    buffer = gst_buffer_make_writable(buffer);
    GstThermalMeta* meta = gst_buffer_get_thermal_meta(buffer);
    (meta != nullptr ? meta : gst_buffer_add_thermal_meta(buffer))->settings_pending = TRUE;
  }
  return parent_class()->submit_input_buffer(self, discont, buffer);
}

gboolean query(GstBaseTransform* self, GstPadDirection direction, GstQuery* query) {
  if (const auto signal_lost = parse_control_query(query)) controller_of(self).answer_source(*signal_lost);
  if (GST_QUERY_TYPE(query) != GST_QUERY_SCHEDULING) return parent_class()->query(self, direction, query);
  // Only push mode has an EOS event, which we hold back until the commands are through.
  gst_query_add_scheduling_mode(query, GST_PAD_MODE_PUSH);
  return TRUE;
}

GstStateChangeReturn change_state(GstElement* self, GstStateChange transition) {
  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY) controller_of(self).set_flushing(true);
  return change_state_between(
      self, transition, GST_ELEMENT_CLASS(parent_class()), [&] { controller_of(self).start(); },
      [&] { controller_of(self).stop(); });
}

}  // namespace
}  // namespace thermal

static void gst_thermal_ctl_init(GstThermalCtl* self) {
  self->controller = new thermal::Controller(GST_ELEMENT(self));
  gst_base_transform_set_passthrough(GST_BASE_TRANSFORM(self), TRUE);
  gst_base_transform_set_gap_aware(GST_BASE_TRANSFORM(self), TRUE);
  void (*unlinked)(GstPad*, GstPad*, GstThermalCtl*) = [](GstPad*, GstPad* peer, GstThermalCtl* own) {
    if (own->controller->is_running())
      thermal::guarded(own, [&] { own->controller->notifier().leave(peer); });
  };
  g_signal_connect(GST_BASE_TRANSFORM_SINK_PAD(self), "unlinked", G_CALLBACK(unlinked), self);
}

static void gst_thermal_ctl_class_init(GstThermalCtlClass* klass) {
  using namespace thermal;
  thermalctl_debug = add_debug_category(G_TYPE_FROM_CLASS(klass), "thermalctl",
                                        "Thermal control: commands, and the bytes on the port");
  GObjectClass* object = G_OBJECT_CLASS(klass);
  object->set_property = kGuarded<set_property>;
  object->get_property = kGuarded<get_property>;
  object->finalize = [](GObject* self) {
    delete &controller_of(self);
    G_OBJECT_CLASS(parent_class())->finalize(self);
  };
  install_properties(object);
  install_signals(G_TYPE_FROM_CLASS(klass));

  GstElementClass* element = GST_ELEMENT_CLASS(klass);
  gst_element_class_set_static_metadata(
      element, "Thermal camera control", "Generic/Hardware",
      "Sends settings and commands to a thermal camera, over a serial port or USB",
      "The gst-thermal developers");
  // A signal has no description of its own for gst-inspect to print.
  for (const ActionInfo& action : action_catalogue()) {
    const std::string support = describe_support(action.name, action.argument != ActionInfo::Argument::None);
    gst_element_class_add_metadata(
        element, action.name,
        cat("Signal. ", action.description, support.empty() ? "" : ". On ", support).c_str());
  }
  static GstStaticPadTemplate sink =
      GST_STATIC_PAD_TEMPLATE("sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS_ANY);
  static GstStaticPadTemplate source =
      GST_STATIC_PAD_TEMPLATE("src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS_ANY);
  gst_element_class_add_static_pad_template(element, &sink);
  gst_element_class_add_static_pad_template(element, &source);
  element->change_state = change_state;

  GstBaseTransformClass* base = GST_BASE_TRANSFORM_CLASS(klass);
  base->sink_event = kGuarded<sink_event>;
  base->query = kGuarded<query>;
  base->submit_input_buffer = kGuarded<submit_input_buffer, GST_FLOW_ERROR>;
}
