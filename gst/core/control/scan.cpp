// SPDX-License-Identifier: LGPL-2.1-or-later
#include "control/scan.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "control/dialects.hpp"
#include "control/identity.hpp"

namespace thermal {
namespace {

/// Try twice: bytes sent earlier at a wrong baud rate may have left the module's parser in mid-frame.
constexpr int kTries = 2;

struct Attempt {
  const Target* target;
  int baud_rate;
};

/// Each codec at each of its rates: those from the factory first, then from the fastest down.
std::vector<Attempt> attempts() {
  std::vector<Attempt> all;
  const auto add = [&](const Target& target, int rate) {
    const bool known = std::ranges::any_of(all, [&](const Attempt& attempt) {
      return attempt.target->dialect->codec == target.dialect->codec && attempt.baud_rate == rate;
    });
    if (!known) all.push_back({&target, rate});
  };
  for (const Target& target : targets()) {
    if (target.dialect->link == Link::Serial) add(target, target.dialect->baud_rate);
  }
  const auto from_the_factory = std::ssize(all);
  for (const Target& target : targets()) {
    if (const CommandSpec* change = target.dialect->find("change-baud-rate")) {
      for (const Option& rate : change->options) add(target, std::stoi(rate.name));
    }
  }
  std::ranges::stable_sort(all.begin() + from_the_factory, all.end(), std::greater(), &Attempt::baud_rate);
  return all;
}

bool answers(SerialTransport& transport, const Target& target, const char* reading) {
  return Client(target, transport).read(*target.dialect->find(reading), kTries).succeeded();
}

bool is_there(SerialTransport& transport, const Attempt& attempt) {
  try {
    transport.set_baud_rate(attempt.baud_rate);
  } catch (const Error& error) {
    if (error.kind() != Error::Kind::Settings) throw;
    return false;  // The port lacks this rate.
  }
  const Dialect& dialect = *attempt.target->dialect;
  transport.set_codec(dialect.codec);
  return Client(*attempt.target, transport)
             .read(*dialect.find(dialect.probe_readings.front()), kTries)
             .status != Status::Timeout;
}

std::vector<const Target*> models_with(const Codec* codec, SerialTransport& transport) {
  std::vector<const Target*> possible;
  std::vector<const Target*> likely;
  for (const Target& target : targets()) {
    if (target.dialect->codec != codec) continue;
    if (Client client(target, transport); model_mismatch(target, client)) continue;
    possible.push_back(&target);
    if (std::ranges::all_of(target.dialect->probe_readings,
                            [&](const char* reading) { return answers(transport, target, reading); })) {
      likely.push_back(&target);
    }
  }
  return likely.empty() ? possible : likely;
}

}  // namespace

std::optional<ScanResult> scan(SerialTransport& transport,
                               const std::function<void(size_t, size_t)>& progress) {
  const std::vector<Attempt> all = attempts();
  std::optional<ScanResult> result;
  for (size_t i = 0; i < all.size() && !result; ++i) {
    progress(i, all.size());
    if (is_there(transport, all[i]))
      result = {all[i].baud_rate, models_with(all[i].target->dialect->codec, transport)};
  }
  progress(all.size(), all.size());
  return result;
}

}  // namespace thermal
