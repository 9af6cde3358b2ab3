// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <functional>
#include <set>

#include "control/command_spec.hpp"
#include "control/transports/transport.hpp"

namespace thermal {

enum class Status { Confirmed, Acknowledged, Refused, Mismatch, Timeout };
inline constexpr std::array kStatusNames = {"confirmed", "acknowledged", "refused", "mismatch", "timeout"};

/// Modules freeze for up to 3 s during an FFC or a switch of palette, and hold their reply meanwhile.
constexpr Milliseconds kSlowReply(3000);

/// A setting to change, or an action to run.
struct Command {
  std::string name;
  Role role = Role::Setting;
  std::string value = {};
};

/// Throws an Error that names the choices, unless the model can carry the command out.
void check(const Target& target, const Command& command);
/// The warning for a command that can be sent, but that the model's manual does not cover.
std::optional<std::string> warning_about(const Target& target, const Command& command);
/// Whether it is a frame for a module in upgrade mode, which answers no ping.
bool is_for_the_bootloader(const Command& command);

struct Outcome {
  Status status;
  std::string value = {};    ///< What the module has now, if that is known; or its reply to send-raw.
  std::string problem = {};  ///< For the user, on failure.

  [[nodiscard]] bool succeeded() const {
    return status == Status::Confirmed || status == Status::Acknowledged;
  }
  [[nodiscard]] const char* status_name() const { return kStatusNames.at(static_cast<size_t>(status)); }
};

/// Operates a module, one call after the other: retries what is safe to repeat, and reads settings back.
class Client {
 public:
  static constexpr int kTries = 3;

  /// The lens motors that may be running.
  using Motors = std::set<const CommandSpec*>;

  Client(const Target& target, CommandTransport& transport) : target_(target), transport_(transport) {}

  /// Whether the module answers and is ready.
  bool ping();
  /// Pings until that succeeds or the startup time is over.
  bool await_start();
  /// `superseded` says that a newer value is waiting, which makes reading back pointless.
  Outcome execute(
      const Command& command, const std::function<bool()>& superseded = [] { return false; });
  Outcome read(const CommandSpec& spec, int tries = kTries);
  /// A read that takes one exchange, whatever comes of it.
  Outcome ask(const CommandSpec& spec) { return outcome_of(spec, request(spec)); }
  std::optional<Reply> request(const CommandSpec& spec) {
    return transport_.exchange(target_.request(spec, spec.read), {});
  }
  [[nodiscard]] const Motors& moving_motors() const { return moving_; }
  /// Sends the stop of each lens motor that may be moving, within 150 ms.
  void stop_motors();

  /// What to tell the user of a module that does not answer.
  [[nodiscard]] std::string silence(const std::string& what) const;

 private:
  [[nodiscard]] Outcome outcome_of(const CommandSpec& spec, const std::optional<Reply>& reply) const;
  /// The first try waits for `extra` longer.
  Outcome write(Request frame, const std::string& what, int tries, Milliseconds extra = {});
  Outcome set(const CommandSpec& spec, const std::string& value, const std::function<bool()>& superseded);
  Outcome read_back(const CommandSpec& spec, const std::string& value,
                    const std::function<bool()>& superseded);
  Outcome act(const CommandSpec& spec, const std::string& argument);
  Outcome change_baud_rate(const CommandSpec& spec, const std::string& rate);
  Outcome send_raw(const std::string& hex);

  Target target_;
  CommandTransport& transport_;
  std::set<const CommandSpec*> written_;
  Motors moving_;
};

}  // namespace thermal
