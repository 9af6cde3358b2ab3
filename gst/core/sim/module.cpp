// SPDX-License-Identifier: LGPL-2.1-or-later
#include "sim/module.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "control/dialects.hpp"
#include "render/palette/palettes.hpp"

namespace thermal::sim {
namespace {

/// The palettes that we can draw have Hikvision's names, and its table knows the nearest for IRay's.
int drawable_palette(const std::string& name) {
  const Target hikvision = target_of(&model_named("hm-tm5x"));
  const CommandSpec& palette = hikvision.spec("palette", Role::Setting);
  return palette_index(*hikvision.decode(palette, hikvision.encode(palette, name)));
}

void show(ImageSettings& image_settings, const CommandSpec& setting, const std::string& value) {
  const std::string_view name = setting.name;
  const auto centred = [&] { return 2 * *parse_number(value) / setting.max - 1; };
  if (name == "brightness") image_settings.brightness = centred();
  if (name == "contrast") image_settings.contrast = centred();
  if (name == "palette") image_settings.palette = drawable_palette(value);
  if (name == "zoom") image_settings.zoom = *parse_number(value);
  if (name == "freeze") image_settings.frozen = value == "on";
  if (name == "shutter") image_settings.shutter_closed = value == "closed";
  if (name == "mirror") {
    image_settings.mirror_horizontal = value == "horizontal" || value == "both";
    image_settings.mirror_vertical = value == "vertical" || value == "both";
  }
  if (name == "video-format") {
    image_settings.output_on = value != "off";
    if (image_settings.output_on) {
      image_settings.format =
          static_cast<Format>(std::ranges::find(kFormatNames, value) - kFormatNames.begin());
    }
  }
}

}  // namespace

bool is_simulator(std::string_view device) {
  return device == "sim" || device.starts_with("sim:");
}

std::shared_ptr<Module> Module::named(const std::string& device) {
  static std::mutex mutex;
  static std::map<std::string, std::weak_ptr<Module>> modules;
  const std::scoped_lock lock(mutex);
  std::erase_if(modules, [](const auto& entry) { return entry.second.expired(); });
  std::shared_ptr<Module> found = modules[device].lock();
  if (!found) modules[device] = found = std::make_shared<Module>();
  return found;
}

void Module::set(const CommandSpec& setting, const std::string& value) {
  const std::scoped_lock lock(mutex_);
  values_[setting.name] = value;
  show(image_, setting, value);
}

std::optional<std::string> Module::get(const std::string& name) const {
  const std::scoped_lock lock(mutex_);
  return values_.contains(name) ? std::optional(values_.at(name)) : std::nullopt;
}

void Module::run_ffc(Milliseconds time) {
  const std::scoped_lock lock(mutex_);
  ffc_end_ = Clock::now() + time;
}

void Module::save() {
  const std::scoped_lock lock(mutex_);
  saved_values_ = values_;
  saved_image_ = image_;
}

void Module::reset() {
  const std::scoped_lock lock(mutex_);
  values_ = saved_values_ = {};
  image_ = saved_image_ = {};
}

void Module::cut_power(Milliseconds time) {
  const std::scoped_lock lock(mutex_);
  values_ = saved_values_;
  image_ = saved_image_;
  power_on_ = Clock::now() + time;
}

Clock::time_point Module::ffc_end() const {
  const std::scoped_lock lock(mutex_);
  return ffc_end_;
}

Clock::time_point Module::power_on() const {
  const std::scoped_lock lock(mutex_);
  return power_on_;
}

ImageSettings Module::image_settings() const {
  const std::scoped_lock lock(mutex_);
  ImageSettings image_settings = image_;
  image_settings.shutter_closed = image_settings.shutter_closed || Clock::now() < ffc_end_;
  image_settings.output_on = image_settings.output_on && Clock::now() >= power_on_;
  return image_settings;
}

}  // namespace thermal::sim
