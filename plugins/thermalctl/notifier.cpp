// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalctl/notifier.hpp"

#include <algorithm>

#include <gst/base/gstbasetransform.h>

#include "common/control_link.hpp"
#include "common/messages.hpp"
#include "control/catalogue.hpp"

namespace thermal {
namespace {

/// How long the shutter counts as closed while the reply is awaited.
constexpr Milliseconds kUntilReply(10000);
/// The shortest freeze that modules show. thermalsrc goes on marking for as long as frames repeat.
constexpr Milliseconds kShortestFfc(600);
constexpr Milliseconds kForGood = std::chrono::hours(24 * 365 * 100);

bool runs_ffc(const Command& command) {
  return command.role == Role::Action && action_info(command.name).runs_ffc;
}

}  // namespace

void Notifier::starting(const Command& command, bool connected) {
  // A module that does not answer will hardly close its shutter.
  announced_ = connected && (runs_ffc(command) || (command.name == "shutter" && command.value == "closed"));
  if (announced_) announce_shutter(kUntilReply);
}

/**
 * thermalctl message thermal-control:
 * @setting: (string): The name of the setting or action.
 * @status: (string): `confirmed`: it was read back. `acknowledged`: the camera took it. `refused`,
 * `mismatch` and `timeout` are failures, and come with a warning.
 * @value: (string): What the camera has now, if that is known. For `send-raw`, the reply in hex.
 *
 * A command has ended.
 */
void Notifier::finished(const Command& command, const Outcome& outcome) {
  const bool moves_shutter = command.name == "shutter" || (command.name == "factory-reset" && kept_closed_);
  if (moves_shutter && outcome.succeeded()) kept_closed_ = command.value == "closed";
  if (announced_ || (outcome.succeeded() && (moves_shutter || runs_ffc(command)))) {
    announce_shutter(outcome.status == Status::Refused ? Milliseconds() : kShortestFfc);
  }
  announced_ = false;

  GstStructure* message = gst_structure_new("thermal-control", "setting", G_TYPE_STRING, command.name.c_str(),
                                            "status", G_TYPE_STRING, outcome.status_name(), nullptr);
  if (!outcome.value.empty()) {
    gst_structure_set(message, "value", G_TYPE_STRING, outcome.value.c_str(), nullptr);
  }
  post_structure(element_, message);
  if (!outcome.succeeded()) {
    warning(
        Error(outcome.status == Status::Timeout ? Error::Kind::Io : Error::Kind::Settings, outcome.problem));
  }
}

void Notifier::changed(const std::string& name) {
  const bool is_property =
      name == "connected" ||
      std::ranges::find(setting_catalogue(), name, &SettingInfo::name) != setting_catalogue().end();
  g_object_notify(G_OBJECT(element_), is_property ? name.c_str() : "info");
}

/**
 * thermalctl message thermal-module-alarm:
 * @type: (string): `fire`, `strong-light` or `grey-scale`.
 * @active: (boolean): Whether the alarm is on.
 * @value, @x, @y: (int): For `grey-scale`: the brightest pixel's value and place, from 0.
 * @left, @top, @width, @height: (int): For `grey-scale`: the box around what was found.
 *
 * The module has raised or ended an alarm of its own.
 */
void Notifier::alarm(const ModuleAlarm& alarm) {
  GstStructure* message =
      gst_structure_new("thermal-module-alarm", "type", G_TYPE_STRING, alarm.type, "active", G_TYPE_BOOLEAN,
                        static_cast<gboolean>(alarm.active), nullptr);
  if (const auto& source = alarm.source) {
    gst_structure_set(message, "value", G_TYPE_INT, source->grey, "x", G_TYPE_INT, source->hottest.x, "y",
                      G_TYPE_INT, source->hottest.y,                                              //
                      "left", G_TYPE_INT, source->bounds.x, "top", G_TYPE_INT, source->bounds.y,  //
                      "width", G_TYPE_INT, source->bounds.width, "height", G_TYPE_INT, source->bounds.height,
                      nullptr);
  }
  post_structure(element_, message);
}

void Notifier::warning(const Error& error) {
  post_warning(element_, error);
}

void Notifier::failed(const std::exception& error) {
  post_error(element_, error);
}

void Notifier::announce_shutter(Milliseconds closed_for) {
  closed_until_ = Clock::now() + (kept_closed_ ? kForGood : closed_for);
  tell_source();
}

void Notifier::tell_source() {
  const Owned<GstPad> peer(gst_pad_get_peer(GST_BASE_TRANSFORM_SINK_PAD(element_)));
  const auto state = [&] { return ControlState{closed_until_, in_force_from_()}; };
  ControlState sent;
  bool heard = false;
  // Two threads may be here at once. Whoever has sent an outdated state sends again.
  do {
    sent = state();
    heard = peer && gst_pad_send_event(peer.get(), new_control_event(sent));
  } while (sent != state());
  if (!heard && std::max(sent.shutter_closed_until, sent.settings_in_force_from) > Clock::now())
    unheard_ = true;
}

void Notifier::leave(GstPad* peer) {
  const Clock::time_point until = closed_until_;
  gst_pad_send_event(
      peer, new_control_event({kept_closed_ ? until : std::min(until, Clock::now() + kShortestFfc)}));
}

void Notifier::retry_event() {
  if (unheard_ && unheard_.exchange(false)) tell_source();
}

void Notifier::reset() {
  kept_closed_ = announced_ = false;
  // With the first buffer, thermalsrc hears that FFCs may come.
  closed_until_ = Clock::time_point();
  unheard_ = true;
}

}  // namespace thermal
