// SPDX-License-Identifier: LGPL-2.1-or-later
#include "sim/responder.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include <map>

#include "base/error.hpp"
#include "base/text.hpp"
#include "control/catalogue.hpp"

namespace thermal::sim {
namespace {

constexpr Milliseconds kLag(300);
constexpr Milliseconds kPaletteSwitch(2000);

Bytes text_bytes(std::string text, size_t size) {
  text.resize(size);
  return {text.begin(), text.end()};
}

/// Versions and dates are the manuals' examples.
Bytes identity(const Target& target, const CommandSpec& spec) {
  const std::string_view name = spec.name;
  const int size = name == "width" ? target.width : target.height;
  switch (spec.type) {
    case WireType::Version:
      return {0x05, 0x01, 0x12};
    case WireType::YearMonthDay:
      return name.ends_with("ware-date") || name == "fpga-date" ? Bytes{0x20, 0x14, 0x08, 0x20}
                                                                : Bytes{0x20, 0x17, 0x01, 0x01};
    case WireType::Text:
      return target.dialect->codec != &hikvision_codec() ? text_bytes("SIMULATED", 20)
                                                         : text_bytes("SIMUL", 5);
    case WireType::ThreeNumbers:
      return *from_hex("00000003 00000000 00000001");
    case WireType::Linear:
      return {0x01, 0x7C};
    case WireType::Choice:
      return spec.options.back().bytes;
    case WireType::Count:
      return {0, 0, 0, 5};
    case WireType::Hundredths:
      return {0xCB, 0x11};
    case WireType::Word:
      return {static_cast<uint8_t>(size), static_cast<uint8_t>(size >> 8)};
    default:
      return {0x00, 0x52, 0x71, 0x00, 0x00};
  }
}

std::string factory_value(const CommandSpec& setting) {
  static const std::map<std::string, std::string> known = {{"ffc-interval", "10"},
                                                           {"ffc-temperature-step", "5"},
                                                           {"emissivity", "1"},
                                                           {"distance", "1"},
                                                           {"reflected-temperature", "25"},
                                                           {"air-temperature", "25"},
                                                           {"cursor-x", "321"},
                                                           {"cursor-y", "257"},
                                                           {"cursor-position", "321,257"},
                                                           {"ffc-mode", "auto"}};
  if (known.contains(setting.name)) return known.at(setting.name);
  return setting.type == WireType::Choice ? setting.options.front().name : cat(std::ceil(setting.max / 2));
}

}  // namespace

const std::vector<FaultInfo>& fault_catalogue() {
  static const std::vector<FaultInfo> faults = {
      {"noise", &Faults::noise, "random bytes before each reply"},
      {"false-header", &Faults::false_header, "a header that promises bytes which never come"},
      {"split", &Faults::split, "replies arrive byte by byte"},
      {"doubled", &Faults::doubled, "each reply comes twice"},
      {"then-error", &Faults::then_error, "an error follows each reply"},
      {"bad-checksum", &Faults::bad_checksum, "every third reply is damaged"},
      {"late", &Faults::late, "every third reply comes after the next request"},
      {"booting", &Faults::booting, "noise instead of replies for the first 1.5 s"},
      {"mute", &Faults::mute, "no replies"},
      {"lagging", &Faults::lagging, "values take effect 300 ms after their acknowledgement"},
      {"stubborn", &Faults::stubborn, "writes are acknowledged and ignored"},
      {"refusing", &Faults::refusing, "writes are refused"},
      {"fragile", &Faults::fragile, "it freezes if two requests come within 20 ms"},
      {"slow-shutter", &Faults::slow_shutter, "replies are held until an FFC is over"},
      {"alarms", &Faults::alarms, "unasked fire alarms (f384, f640)"},
      {"refused-blocks", &Faults::refused_blocks, "every fourth block of an upgrade is refused"},
      {"bad-flash", &Faults::bad_flash, "every block of an upgrade is refused"},
      {"slow-palette", &Faults::slow_palette, "a palette takes effect 2 s after its acknowledgement"},
  };
  return faults;
}

Responder::Responder(const Target& target, std::shared_ptr<Module> module, const Faults& faults,
                     int baud_rate)
    : target_(target),
      module_(std::move(module)),
      faults_(faults),
      bootloader_(faults.bad_flash        ? 1
                  : faults.refused_blocks ? 4
                                          : 0),
      baud_rate_(baud_rate != 0 ? baud_rate : target.dialect->baud_rate) {}

std::optional<Bytes> Responder::answer(const Packet& request, bool booting) {
  if (target_.dialect->upgradable && !booting) {
    if (auto frame = bootloader_.answer(request); frame || bootloader_.is_active()) return frame;
  }
  bool known_address = false;
  for (const CommandSpec& spec : target_.dialect->commands) {
    if (spec.read != nullptr && request.body == from_hex(spec.read)) {
      // Only the HM-TM5X's state can be read while the module starts.
      if (booting && std::string_view(spec.name) != "state") return std::nullopt;
      return reply(request, spec, data_of(spec, booting));
    }
    if (spec.write == nullptr || booting) continue;
    const Bytes start = *from_hex(spec.write);
    if (!starts_with(request.body, start)) continue;
    known_address = known_address || !start.empty();
    if (const auto value = value_in(request, spec); value && !faults_.refusing) {
      if (!faults_.stubborn) execute(spec, *value);
      return acknowledgement(request, spec);
    }
  }
  for (const CommandSpec& spec : target_.dialect->commands) {
    if (spec.then != nullptr && request.body == from_hex(spec.then) && !booting) {
      return acknowledgement(request, spec);
    }
  }
  return booting ? std::nullopt : std::optional(error_for(request, known_address));
}

std::optional<std::string> Responder::value_in(const Packet& request, const CommandSpec& spec) const {
  auto value = target_.decode(spec, ByteView(request.body).subspan(from_hex(spec.write)->size()));
  try {
    if (value) std::ignore = target_.encode(spec, *value);
    return value;
  } catch (const Error&) {
    return std::nullopt;
  }
}

void Responder::execute(const CommandSpec& spec, const std::string& value) {
  const std::string_view name = spec.name;
  if (is_about_the_cursor(name)) return move_cursor(name, value);
  if (spec.role == Role::Setting) {
    const bool is_slow = faults_.slow_palette && name == "palette";
    lagging_.push_back({Clock::now() + (is_slow           ? kPaletteSwitch
                                        : faults_.lagging ? kLag
                                                          : Milliseconds()),
                        &spec, value});
    catch_up();
    return;
  }
  if (action_info(name).runs_ffc) module_->run_ffc();
  if (name == "save-settings") module_->save();
  if (name == "factory-reset") module_->reset();
  if (name == "change-baud-rate") baud_rate_ = std::stoi(value);
}

void Responder::move_cursor(std::string_view name, const std::string& value) {
  const CommandSpec* position = target_.dialect->find("cursor-position");
  if (position == nullptr) return;
  std::string text = module_->get(position->name).value_or(factory_value(*position));
  if (name == position->name) text = value;
  if (value == "center") text = factory_value(*position);
  const auto along = [&](const char* axis, const std::string& now, const char* less, const char* more,
                         double most) {
    const int moved = std::stoi(name == axis ? value : now) + (value == more ? 1 : value == less ? -1 : 0);
    std::string place = cat(std::clamp(moved, 1, static_cast<int>(most)));
    module_->set(*target_.dialect->find(axis), place);
    return place;
  };
  module_->set(*position,
               cat(along("cursor-x", text, "left", "right", position->min), ",",
                   along("cursor-y", text.substr(text.find(',') + 1), "up", "down", position->max)));
}

void Responder::catch_up() {
  const auto is_due = [now = Clock::now()](const Lagging& change) { return change.due <= now; };
  for (const Lagging& change : lagging_) {
    if (is_due(change)) module_->set(*change.setting, change.value);
  }
  std::erase_if(lagging_, is_due);
}

Bytes Responder::data_of(const CommandSpec& spec, bool booting) const {
  const std::string_view name = spec.name;
  if (name == "state") return {!booting};
  if (name == "alarms") {
    // The scene's hot motor bearing: grey 7900 at 538,348 within 508,316 to 568,380, counted from 1.
    return module_->get("grey-detection") == "on" ? *from_hex("11 1E DC 86 95 C7 F1 3C 8E 17 C0") : Bytes{0};
  }
  if (spec.role == Role::Reading) return identity(target_, spec);
  try {
    return target_.encode(spec, module_->get(spec.name).value_or(factory_value(spec)));
  } catch (const Error&) {
    return target_.encode(spec, factory_value(spec));  // It was set in a dialect with another range.
  }
}

Bytes Responder::reply(const Packet& request, const CommandSpec& spec, ByteView data) const {
  return target_.dialect->codec->frame_answer(
      request, *from_hex(spec.answered_as != nullptr ? spec.answered_as : ""), data);
}

Bytes Responder::acknowledgement(const Packet& request, const CommandSpec& spec) const {
  return reply(request, spec, target_.dialect->codec == &boson_codec() ? Bytes() : Bytes{1});
}

Bytes Responder::error_for(const Packet& request, bool out_of_range) const {
  return target_.dialect->codec->frame_refusal(request, out_of_range);
}

}  // namespace thermal::sim
