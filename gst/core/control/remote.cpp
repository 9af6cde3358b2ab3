// SPDX-License-Identifier: LGPL-2.1-or-later
#include "control/remote.hpp"

#include <algorithm>
#include <functional>
#include <tuple>
#include <utility>

#include "base/error.hpp"
#include "base/text.hpp"
#include "control/catalogue.hpp"
#include "model/models.hpp"

namespace thermal {
namespace {

constexpr size_t kMaxRawBytes = 1024;

std::string spelt(const Command& command, const std::string& value) {
  return value.empty() ? command.name : cat(command.name, "=", value);
}

Milliseconds time_to_switch(const Command& setting) {
  return std::string_view(setting.name) == "palette" ? kSlowReply : Milliseconds();
}

}  // namespace

void check(const Target& target, const Order& order) {
  if (order.role != Role::Action || order.name != "send-raw") {
    std::ignore = target.encode(target.command(order.name, order.role), order.value);
  } else if (const auto bytes = from_hex(order.value);
             !bytes || bytes->empty() || bytes->size() > kMaxRawBytes) {
    throw Error(Error::Kind::Settings, cat("send-raw takes 1 to ", kMaxRawBytes,
                                           " bytes in hex, such as 'F0 05 36 78 02 01 00 B1 FF'."));
  }
}

std::optional<std::string> doubt_about(const Target& target, const Order& order) {
  if (order.name != "video-format" || order.value == "off" || order.value == "false") return std::nullopt;
  std::vector<std::string> formats;
  for (const Mode& mode : model_named(target.model).modes) {
    const char* format = name_of(mode.packing->format);
    if (order.value == format) return std::nullopt;
    const auto& options = target.command(order.name, Role::Setting).options;
    if (std::ranges::find(options, format, &Option::name) != options.end()) formats.emplace_back(format);
  }
  return cat("The manual of model ", target.model, " lists no ", order.value,
             " output. video-format is sent all the same; if the picture goes, set it to one of: ",
             join(formats), ".");
}

bool is_for_the_bootloader(const Order& order) {
  const auto bytes = order.name == "send-raw" ? from_hex(order.value) : std::nullopt;
  return bytes && !bytes->empty() && bytes->front() == frame_request(Framing::Upgrade, {}).front();
}

bool Remote::greet() {
  const Command& greeting = *target_.dialect->find(target_.dialect->greeting);
  const auto reply = request(greeting);
  return reply && (!reply->error.empty() || target_.decode(greeting, reply->data) != kStateWhileStarting);
}

bool Remote::await_start() {
  const auto deadline = Clock::now() + channel_.timing().startup;
  while (!greet()) {
    if (Clock::now() >= deadline) return false;
    channel_.await_gap(Milliseconds(20));
  }
  return true;
}

Outcome Remote::carry_out(const Order& order, const std::function<bool()>& superseded) {
  if (order.name == "send-raw") return send_raw(order.value);
  const Command& command = target_.command(order.name, order.role);
  if (order.name == "change-baud-rate") return change_baud_rate(command, order.value);
  return order.role == Role::Setting ? set(command, order.value, superseded) : act(command, order.value);
}

Outcome Remote::write(Request frame, const std::string& what, int tries, Milliseconds extra) {
  frame.is_write = true;
  Outcome outcome{Status::Timeout, "", silence(what)};
  for (; tries > 0; --tries) {
    const auto reply = channel_.exchange(frame, std::exchange(extra, {}));
    if (!reply) continue;
    if (reply->is_acknowledgement()) return {Status::Acknowledged};
    // One refusal can be a stray reply, or a command damaged on the way. Two are the module's word.
    if (outcome.status == Status::Refused) break;
    outcome = {Status::Refused, "",
               cat("The module refused ", what, reply->error.empty() ? "" : ": ", reply->error,
                   ". Check that it is a ", target_.model, ", and the value in its manual.")};
  }
  return outcome;
}

Outcome Remote::set(const Command& command, const std::string& value,
                    const std::function<bool()>& superseded) {
  written_.insert(&command);
  Outcome outcome =
      write(target_.write_request(command, value), spelt(command, value), kTries, time_to_switch(command));
  if (outcome.succeeded() && command.then != nullptr) {
    outcome = write(target_.request(command, command.then), spelt(command, value), kTries);
  }
  if (!outcome.succeeded()) return outcome;
  return command.read != nullptr ? read_back(command, value, superseded)
                                 : Outcome{Status::Acknowledged, value};
}

/// An acknowledgement means received, not applied, and the value may take a while to follow.
Outcome Remote::read_back(const Command& command, const std::string& value,
                          const std::function<bool()>& superseded) {
  const auto wanted = target_.decode(command, target_.encode(command, value));
  Outcome outcome{Status::Acknowledged, value};
  const auto start = Clock::now();
  const auto end = start + Milliseconds(1000) + channel_.timing().timeout + time_to_switch(command);
  for (Milliseconds pause{}; Clock::now() < end;
       pause = std::clamp(2 * pause, Milliseconds(100), Milliseconds(400))) {
    channel_.await_gap(pause);
    if (superseded()) return {Status::Acknowledged, value};
    const Outcome found = read(command, 2);
    if (found.status == Status::Timeout && Clock::now() < start + time_to_switch(command)) continue;
    if (!found.succeeded()) break;
    if (found.value == wanted) return {Status::Confirmed, value};
    outcome = {Status::Mismatch, found.value,
               cat("The module took ", spelt(command, value), ", but reports ", found.value,
                   ". Check whether another of its settings overrides this one.")};
  }
  return outcome;
}

Outcome Remote::read(const Command& command, int tries) {
  Outcome outcome = outcome_of(command, std::nullopt);
  // A late or doubled acknowledgement has the bytes of the value 1, so that value must come twice.
  bool doubt = written_.contains(&command);
  while (tries > 0 && !outcome.succeeded()) {
    const auto reply = request(command);
    if (reply && reply->data == Bytes{1} && std::exchange(doubt, false)) continue;
    --tries;
    if (reply) outcome = outcome_of(command, reply);
  }
  return outcome;
}

Outcome Remote::outcome_of(const Command& command, const std::optional<Reply>& reply) const {
  const std::string what = cat("the read of ", command.name);
  if (!reply) return {Status::Timeout, "", silence(what)};
  if (const auto value = reply->error.empty() ? target_.decode(command, reply->data) : std::nullopt) {
    return {Status::Confirmed, *value};
  }
  return {Status::Refused, "",
          cat("The module refused ", what, ": ",
              reply->error.empty() ? "it sent '" + to_hex(reply->data) + "'" : reply->error,
              ". Check that it is a ", target_.model, ".")};
}

Outcome Remote::act(const Command& command, const std::string& argument) {
  const bool motor = std::ranges::find(command.options, "stop", &Option::name) != command.options.end();
  if (motor) moving_.insert(&command);
  // An action that went unanswered may have happened. Only a stop is harmless to repeat.
  Outcome outcome =
      write(target_.write_request(command, argument), spelt(command, argument),
            argument == "stop" ? kTries : 1, action_info(command.name).slow ? kSlowReply : Milliseconds());
  if (argument == "stop" && outcome.succeeded()) moving_.erase(&command);
  return outcome;
}

/// The manuals give both 0 and 1 for success, so only asking at each rate tells what happened.
Outcome Remote::change_baud_rate(const Command& command, const std::string& rate) {
  const int old_rate = channel_.baud_rate();
  // A rate that the port lacks would lose the module.
  try {
    channel_.set_baud_rate(std::stoi(rate));
  } catch (const Error& error) {
    return {Status::Refused, cat(old_rate), error.what()};
  }
  channel_.set_baud_rate(old_rate);
  channel_.exchange(target_.write_request(command, rate));
  channel_.set_baud_rate(std::stoi(rate));
  if (greet() || greet()) return {Status::Confirmed, rate};
  channel_.set_baud_rate(old_rate);
  if (greet() || greet()) {
    return {Status::Refused, cat(old_rate),
            cat("The module stays at ", old_rate, " baud. Check in its manual that it has ", rate, ".")};
  }
  return {Status::Timeout, "",
          cat("The module answers neither at ", rate, " nor at ", old_rate, " baud. Switch it off and on.")};
}

Outcome Remote::send_raw(const std::string& hex) {
  const auto packet = channel_.exchange_raw(*from_hex(hex));
  return packet ? Outcome{Status::Acknowledged, to_hex(packet->bytes)}
                : Outcome{Status::Timeout, "", silence("send-raw")};
}

void Remote::stop_motors() {
  for (const Command* motor : moving_) {
    channel_.send_last(target_.write_request(*motor, "stop"), Milliseconds(150) / moving_.size());
  }
  moving_.clear();
}

std::string Remote::silence(const std::string& what) const {
  return cat("No answer to ", what,
             ". Check the module's power, that TX and RX are crossed, their voltage level, and that it is a ",
             target_.model, " at ", channel_.baud_rate(), " baud.");
}

}  // namespace thermal
