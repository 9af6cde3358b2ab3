// SPDX-License-Identifier: LGPL-2.1-or-later
// Input: two bytes that choose the model and the size of the pieces; then what is on the line. Both ends
// read it: the host as replies to each of its commands, and the simulator as requests.
#include <cstdlib>
#include <memory>
#include <tuple>

#include "control/alarms.hpp"
#include "control/dialects.hpp"
#include "sim/responder.hpp"

namespace {

using namespace thermal;

void read_as_host(const Target& target, const Packet& packet) {
  as_alarm(packet);
  if (target.dialect->upgradable) std::ignore = upgrade_codec().as_reply({&upgrade_codec(), {0xEE}}, packet);
  for (const CommandSpec& spec : target.dialect->commands) {
    if (spec.read == nullptr) continue;
    Request request = target.request(spec, spec.read);
    request.sequence = packet.sequence;
    if (const auto reply = request.codec->as_reply(request, packet)) {
      std::ignore = target.decode(spec, reply->data);
      read_heat_sources(reply->data);
    }
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (size < 2) return 0;
  static const std::vector<Target> serial = serial_targets();
  const Target& target = serial[data[0] % serial.size()];
  PacketReader host(target.dialect->codec, Sender::Module);
  PacketReader module(target.dialect->codec, Sender::Host);
  sim::Responder responder(target, std::make_shared<sim::Module>(), {});
  for (ByteView line(data + 2, size - 2); !line.empty();) {
    const ByteView piece = line.first(std::min<size_t>(line.size(), 1 + data[1]));
    line = line.subspan(piece.size());
    host.feed(piece);
    while (const auto packet = host.next()) read_as_host(target, *packet);
    module.feed(piece);
    while (const auto packet = module.next()) {
      // Whatever it is asked, the simulator answers with a valid frame.
      const auto reply = responder.answer(*packet, false);
      PacketReader check(target.dialect->codec, Sender::Module);
      check.feed(reply.value_or(Bytes()));
      if (reply && !check.next()) std::abort();
    }
  }
  from_hex({reinterpret_cast<const char*>(data), size});
  return 0;
}
