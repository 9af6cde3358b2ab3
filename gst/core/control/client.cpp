// SPDX-License-Identifier: LGPL-2.1-or-later
#include "control/client.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include "base/error.hpp"
#include "base/text.hpp"
#include "control/catalogue.hpp"
#include "model/models.hpp"

namespace thermal {
namespace {

constexpr size_t kMaxRawBytes = 1024;

std::string spelt(const CommandSpec& spec, const std::string& value) {
  return value.empty() ? spec.name : cat(spec.name, "=", value);
}

Milliseconds time_to_switch(const CommandSpec& setting) {
  return std::string_view(setting.name) == "palette" ? kSlowReply : setting.takes;
}

}  // namespace

void check(const Target& target, const Command& command) {
  if (command.role != Role::Action || command.name != "send-raw") {
    std::ignore = target.encode(target.spec(command.name, command.role), command.value);
    return;
  }
  const auto bytes = from_hex(command.value);
  if (target.dialect->check_raw != nullptr) target.dialect->check_raw(bytes.value_or(Bytes()));
  if (!bytes || bytes->empty() || bytes->size() > kMaxRawBytes)
    refuse(cat("send-raw takes 1 to ", kMaxRawBytes, " bytes in hex, such as 'F0 05 36 78 02 01 00 B1 FF'."));
}

std::optional<std::string> warning_about(const Target& target, const Command& command) {
  const CommandSpec* spec = target.dialect->find(command.name);
  if (const char* text = spec != nullptr && spec->warning != nullptr ? spec->warning(command.value) : nullptr)
    return text;
  if (command.name != "video-format" || command.value == "off" || command.value == "false")
    return std::nullopt;
  std::vector<std::string> formats;
  for (const Mode& mode : model_named(target.model).modes) {
    const char* format = name_of(mode.packing->format);
    if (command.value == format) return std::nullopt;
    const auto& options = target.spec(command.name, Role::Setting).options;
    if (std::ranges::find(options, format, &Option::name) != options.end()) formats.emplace_back(format);
  }
  return cat("The manual of model ", target.model, " lists no ", command.value,
             " output. video-format is sent all the same; if the picture goes, set it to one of: ",
             join(formats), ".");
}

bool is_for_the_bootloader(const Command& command) {
  const auto bytes = command.name == "send-raw" ? from_hex(command.value) : std::nullopt;
  return bytes && !bytes->empty() && bytes->front() == upgrade_codec().frame_request({}).front();
}

bool Client::ping() {
  const CommandSpec& ping_command = *target_.dialect->find(target_.dialect->ping_command);
  const auto reply = request(ping_command);
  return reply && (!reply->error.empty() || target_.decode(ping_command, reply->data) != kStateWhileStarting);
}

bool Client::await_start() {
  const auto deadline = transport_.now() + transport_.timing().startup;
  while (!ping()) {
    if (transport_.now() >= deadline) return false;
    transport_.await_gap(Milliseconds(20));
  }
  return true;
}

Outcome Client::execute(const Command& command, const std::function<bool()>& superseded) {
  if (command.name == "send-raw") return send_raw(command.value);
  const CommandSpec& spec = target_.spec(command.name, command.role);
  if (command.name == "change-baud-rate") return change_baud_rate(spec, command.value);
  return command.role == Role::Setting ? set(spec, command.value, superseded) : act(spec, command.value);
}

Outcome Client::write(Request frame, const std::string& what, int tries, Milliseconds extra) {
  frame.is_write = true;
  Outcome outcome{Status::Timeout, "", silence(what)};
  for (; tries > 0; --tries) {
    const auto reply = transport_.exchange(frame, std::exchange(extra, {}));
    if (!reply) continue;
    if (reply->is_acknowledgement()) return {Status::Acknowledged};
    // One refusal can be a stray reply, or a command damaged on the way. Two refusals are believed.
    if (outcome.status == Status::Refused) break;
    outcome = {Status::Refused, "",
               cat("The module refused ", what, reply->error.empty() ? "" : ": ", reply->error,
                   ". Check that it is a ", target_.model, ", and the value in its manual.")};
  }
  return outcome;
}

Outcome Client::set(const CommandSpec& spec, const std::string& value,
                    const std::function<bool()>& superseded) {
  written_.insert(&spec);
  Outcome outcome =
      write(target_.write_request(spec, value), spelt(spec, value), kTries, time_to_switch(spec));
  if (outcome.succeeded() && spec.then != nullptr) {
    outcome = write(target_.request(spec, spec.then), spelt(spec, value), kTries);
  }
  if (!outcome.succeeded()) return outcome;
  return spec.read != nullptr ? read_back(spec, value, superseded) : Outcome{Status::Acknowledged, value};
}

/// An acknowledgement means received, not applied, and the value may take a while to follow.
Outcome Client::read_back(const CommandSpec& spec, const std::string& value,
                          const std::function<bool()>& superseded) {
  const auto wanted = target_.decode(spec, target_.encode(spec, value));
  Outcome outcome{Status::Acknowledged, value};
  const auto start = transport_.now();
  const auto end = start + Milliseconds(1000) + transport_.timing().timeout + time_to_switch(spec);
  for (Milliseconds pause{}; transport_.now() < end;
       pause = std::clamp(2 * pause, Milliseconds(100), Milliseconds(400))) {
    transport_.await_gap(pause);
    if (superseded()) return {Status::Acknowledged, value};
    const Outcome found = read(spec, 2);
    if (found.status == Status::Timeout && transport_.now() < start + time_to_switch(spec)) continue;
    if (!found.succeeded()) break;
    if (found.value == wanted) return {Status::Confirmed, value};
    outcome = {Status::Mismatch, found.value,
               cat("The module took ", spelt(spec, value), ", but reports ", found.value,
                   ". Check whether another of its settings overrides this one.")};
  }
  return outcome;
}

Outcome Client::read(const CommandSpec& spec, int tries) {
  Outcome outcome = outcome_of(spec, std::nullopt);
  // A late or doubled acknowledgement has the bytes of the value 1, so that value must come twice.
  bool warning = written_.contains(&spec);
  while (tries > 0 && !outcome.succeeded()) {
    const auto reply = request(spec);
    if (reply && reply->data == Bytes{1} && std::exchange(warning, false)) continue;
    --tries;
    if (reply) outcome = outcome_of(spec, reply);
  }
  return outcome;
}

Outcome Client::outcome_of(const CommandSpec& spec, const std::optional<Reply>& reply) const {
  const std::string what = cat("the read of ", spec.name);
  if (!reply) return {Status::Timeout, "", silence(what)};
  if (const auto value = reply->error.empty() ? target_.decode(spec, reply->data) : std::nullopt) {
    return {Status::Confirmed, *value};
  }
  return {Status::Refused, "",
          cat("The module refused ", what, ": ",
              reply->error.empty() ? "it sent '" + to_hex(reply->data) + "'" : reply->error,
              ". Check that it is a ", target_.model, ".")};
}

Outcome Client::act(const CommandSpec& spec, const std::string& argument) {
  const bool motor = std::ranges::find(spec.options, "stop", &Option::name) != spec.options.end();
  if (motor) moving_.insert(&spec);
  // An action that went unanswered may have happened. Only a stop is harmless to repeat.
  Outcome outcome =
      write(target_.write_request(spec, argument), spelt(spec, argument), argument == "stop" ? kTries : 1,
            action_info(spec.name).slow ? kSlowReply : Milliseconds());
  if (outcome.succeeded() && spec.then != nullptr)
    outcome = write(target_.request(spec, spec.then), spec.name, 1, kSlowReply);
  if (outcome.status == Status::Timeout && spec.may_lose_reply && await_start())
    outcome = {Status::Acknowledged};
  if (argument == "stop" && outcome.succeeded()) moving_.erase(&spec);
  return outcome;
}

/// The manuals give both 0 and 1 for success, so only asking at each rate tells what happened.
Outcome Client::change_baud_rate(const CommandSpec& spec, const std::string& rate) {
  const int old_rate = transport_.baud_rate();
  // A rate that the port lacks would lose the module.
  try {
    transport_.set_baud_rate(std::stoi(rate));
  } catch (const Error& error) {
    return {Status::Refused, cat(old_rate), error.what()};
  }
  transport_.set_baud_rate(old_rate);
  transport_.exchange(target_.write_request(spec, rate), {});
  transport_.set_baud_rate(std::stoi(rate));
  if (ping() || ping()) return {Status::Confirmed, rate};
  transport_.set_baud_rate(old_rate);
  if (ping() || ping()) {
    return {Status::Refused, cat(old_rate),
            cat("The module stays at ", old_rate, " baud. Check in its manual that it has ", rate, ".")};
  }
  return {Status::Timeout, "",
          cat("The module answers neither at ", rate, " nor at ", old_rate, " baud. Switch it off and on.")};
}

Outcome Client::send_raw(const std::string& hex) {
  const auto reply = transport_.exchange_raw(*from_hex(hex));
  if (!reply) return {Status::Timeout, "", silence("send-raw")};
  if (!reply->error.empty())
    return {Status::Refused, "", cat("The module refused send-raw: ", reply->error, ". Check the bytes.")};
  return {Status::Acknowledged, to_hex(reply->data)};
}

void Client::stop_motors() {
  for (const CommandSpec* motor : moving_) {
    transport_.send_last(target_.write_request(*motor, "stop"), Milliseconds(150) / moving_.size());
  }
  moving_.clear();
}

std::string Client::silence(const std::string& what) const {
  return cat("No answer to ", what, ". Check ", transport_.checklist(target_.model), ".");
}

}  // namespace thermal
