// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalctl/controller.hpp"

#include <gst/base/gstbasetransform.h>

#include <algorithm>
#include <utility>

#include "base/text.hpp"
#include "control/catalogue.hpp"
#include "control/dialects.hpp"
#include "control/settings_file.hpp"
#include "device/control_device.hpp"
#include "media/upstream.hpp"
#include "thermalctl/debug.hpp"

namespace thermal {
namespace {

Session::Config config_of(const ControlSettings& settings, const Log& log) {
  // The default port is of no use for a USB camera. Only a Boson can also be wired to it.
  std::error_code ignored;
  const bool is_usb = settings.model != nullptr && !settings.model->usb_ids.empty() &&
                      (target_of(settings.model).dialect->link != Link::Serial ||
                       !std::filesystem::exists(kDefaultPort, ignored));
  const auto device = std::make_shared<ControlDevice>(
      is_usb && settings.device == kDefaultPort ? std::string(v4l2::kAutoDevice) : settings.device, log);
  Target target = device->target_for(settings.model);
  if (settings.width != 0) target.width = settings.width;
  if (settings.height != 0) target.height = settings.height;
  const auto open = [target, device](const CommandTransport::Setup& setup) {
    return device->open(target, setup);
  };
  return {target,
          settings.baud_rate != 0 ? settings.baud_rate : target.dialect->baud_rate,
          {Milliseconds(settings.interval_ms), Milliseconds(settings.timeout_ms),
           Milliseconds(settings.startup_ms)},
          Milliseconds(settings.heartbeat_ms),
          open};
}

/// A module without thermometry has other codes for its FFC.
Command adapted(Command command, const Target& target, const ControlSettings& settings) {
  const CommandSpec* spec = target.dialect->find(command.name);
  if (!settings.thermometry && spec != nullptr &&
      std::ranges::find(spec->options, "imaging", &Option::name) != spec->options.end()) {
    command.value = "imaging";
  }
  return command;
}

/// A switch has no value for "unset", so a dialog that writes every default back turns all switches off. That
/// is ignored for a switch which the model lacks.
bool is_ignored(const Command& command, const Target& target) {
  const auto setting = std::ranges::find(setting_catalogue(), command.name, &SettingInfo::name);
  return setting != setting_catalogue().end() && setting->type == ValueType::Switch &&
         command.value == "off" && target.dialect->find(command.name) == nullptr;
}

}  // namespace

Controller::Controller(GstElement* element)
    : element_(element), notifier_(element, [this] {
        const std::scoped_lock lock(mutex_);
        return session_ ? session_->in_force_from() : Clock::time_point();
      }) {}

void Controller::answer_source(bool signal_lost) {
  std::unique_lock lock(mutex_);
  if (!session_) return;
  hears_source_ = true;
  if (signal_lost) session_->restore_settings();
  lock.unlock();
  notifier_.tell_source();
}

void Controller::take_buffer(GstBuffer* buffer) {
  notifier_.retry_event();
  // After a network or another source, a hole in the timestamps is the only sign of a lost signal.
  constexpr GstClockTime kLoss = 2 * GST_SECOND;
  if (hears_source_ || !GST_BUFFER_PTS_IS_VALID(buffer) || !GST_BUFFER_DURATION_IS_VALID(buffer)) return;
  const GstClockTime before = stream_end_.exchange(GST_BUFFER_PTS(buffer) + GST_BUFFER_DURATION(buffer));
  if (!GST_CLOCK_TIME_IS_VALID(before))
    marks_buffers_ = is_upstream_live(GST_BASE_TRANSFORM_SINK_PAD(element_));
  if (!GST_CLOCK_TIME_IS_VALID(before) || GST_BUFFER_PTS(buffer) < before + kLoss) return;
  marks_buffers_ = true;
  pending_.restart_wait();
  const std::scoped_lock lock(mutex_);
  if (session_) session_->restore_settings();
}

bool Controller::must_mark_pending() {
  if (hears_source_ || !marks_buffers_) return false;
  const std::scoped_lock lock(mutex_);
  pending_.set_in_force_from(session_ ? session_->in_force_from() : Clock::time_point());
  return pending_.are_pending(Clock::now());
}

void Controller::set_property(guint id, const GValue* value) {
  const std::scoped_lock lock(mutex_);
  control_properties().set(settings_, id, value);
}

void Controller::get_property(guint id, GValue* value) const {
  const std::scoped_lock lock(mutex_);
  control_properties().get(settings_, id, value);
}

bool Controller::command(Command command) {
  try {
    const std::scoped_lock lock(mutex_);
    if (session_ && !is_ignored(command, session_->target()))
      session_->submit(adapted(command, session_->target(), settings_));
    if (command.name == "factory-reset") wanted_.clear();
    if (command.role == Role::Setting) {
      remember(wanted_, command);
    } else if (!session_) {
      first_actions_.push_back(std::move(command));
    }
    return true;
  } catch (const Error& error) {
    post_warning(element_, error);
    return false;
  }
}

void Controller::unset(const std::string& name) {
  const std::scoped_lock lock(mutex_);
  const bool was_set =
      std::erase_if(wanted_, [&](const Command& command) { return command.name == name; }) > 0;
  if (session_ && was_set) session_->forget(name);
}

std::optional<std::string> Controller::value(const std::string& name) const {
  const std::scoped_lock lock(mutex_);
  if (session_) return session_->value(name);
  const auto command = std::ranges::find(wanted_, name, &Command::name);
  return command != wanted_.end() ? std::optional(command->value) : std::nullopt;
}

bool Controller::connected() const {
  const std::scoped_lock lock(mutex_);
  return session_ && session_->connected();
}

Owned<GstStructure> Controller::info() const {
  const std::scoped_lock lock(mutex_);
  Owned<GstStructure> info(gst_structure_new_empty("thermal-info"));
  if (!session_) return info;
  gst_structure_set(info.get(), "model", G_TYPE_STRING, session_->target().model, nullptr);
  for (const CommandSpec& spec : session_->target().dialect->commands) {
    const auto text = spec.role == Role::Reading ? session_->value(spec.name) : std::nullopt;
    if (!text) continue;
    if (spec.type == WireType::Hundredths || spec.type == WireType::Linear) {
      gst_structure_set(info.get(), spec.name, G_TYPE_DOUBLE, *parse_number(*text), nullptr);
    } else if (spec.type == WireType::Word) {
      gst_structure_set(info.get(), spec.name, G_TYPE_INT, std::stoi(*text), nullptr);
    } else {
      gst_structure_set(info.get(), spec.name, G_TYPE_STRING, text->c_str(), nullptr);
    }
  }
  return info;
}

void Controller::start() {
  std::unique_lock lock(mutex_);
  const Session::Config config = config_of(settings_, log_to(GST_CAT_DEFAULT, element_, GST_LEVEL_DEBUG));
  // A failed start forgets the actions too, or a bad one could never be taken back.
  const std::vector<Command> actions = std::exchange(first_actions_, {});
  std::vector<Command> commands;
  if (!settings_.settings_file.empty()) commands = read_settings_file(settings_.settings_file, config.target);
  for (const Command& command : wanted_) {
    if (!is_ignored(command, config.target)) remember(commands, command);
  }
  for (const Command& action : actions) {
    // Settings come before actions, so that they are what is saved. A reset would undo them, though.
    commands.insert(action.name == "factory-reset" ? commands.begin() : commands.end(),
                    adapted(action, config.target, settings_));
  }
  notifier_.reset();
  flushing_ = hears_source_ = marks_buffers_ = false;
  pending_.restart_wait();
  stream_end_ = GST_CLOCK_TIME_NONE;
  session_ = std::make_unique<Session>(config, commands, notifier_);
  const char* caveat = settings_.model != nullptr ? config.target.dialect->caveat : nullptr;
  lock.unlock();
  if (caveat != nullptr) post_warning(element_, Error(Error::Kind::Settings, caveat));
}

void Controller::stop() {
  std::unique_lock lock(mutex_);
  std::unique_ptr<Session> session = std::move(session_);
  lock.unlock();
  const bool was_connected = session && session->connected();
  if (session && session->is_on_worker()) {
    // A handler of one of the worker's messages has called us, and a thread cannot wait for itself.
    session->request_stop();
    std::thread([stopped = std::move(session),
                 kept = Owned<GstElement>(GST_ELEMENT(gst_object_ref(element_)))]() mutable {
      stopped.reset();
    }).detach();
  }
  session.reset();
  if (const Owned<GstPad> peer{gst_pad_get_peer(GST_BASE_TRANSFORM_SINK_PAD(element_))})
    notifier_.leave(peer.get());
  if (was_connected) notifier_.changed("connected");
}

Session* Controller::session() const {
  const std::scoped_lock lock(mutex_);
  return session_.get();
}

void Controller::finish() {
  // The streaming thread is here, so the element cannot stop meanwhile.
  Session* running = session();
  if (running == nullptr) return;
  const auto problems = running->finish([this] { return flushing_.load(); });
  if (!problems.empty()) post_error(element_, Error(Error::Kind::Io, join(problems, "\n")));
}

}  // namespace thermal
