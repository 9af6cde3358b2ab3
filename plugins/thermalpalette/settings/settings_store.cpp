// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalpalette/settings/settings_store.hpp"

#include <algorithm>
#include <utility>

#include "base/text.hpp"
#include "common/messages.hpp"
#include "render/palette/palette_file.hpp"
#include "thermalpalette/settings/list_syntax.hpp"

namespace thermal {
namespace {

std::optional<Error> crossed_range(const AgcSettings& agc) {
  if (!agc.range_min || !agc.range_max || *agc.range_min < *agc.range_max) return std::nullopt;
  return Error(Error::Kind::Settings, cat("range-min (", *agc.range_min, ") must be below range-max (",
                                          *agc.range_max, "). To reverse the colours, set invert=true."));
}

std::optional<Error> outside(const ParsedSettings& parsed, const Rect& picture) {
  std::vector<Region> regions = parsed.regions;
  regions.push_back({"agc-region", parsed.agc_region});
  for (const Point dead : parsed.dead_pixels.all())
    regions.push_back({"dead-pixels", Rect{dead.x, dead.y, 1, 1}});
  for (const Region& region : regions) {
    const auto& area = region.rect;
    if (!area || area->inside(picture.width, picture.height)) continue;
    return Error(Error::Kind::Settings,
                 cat("The region '", region.name, "' (", area->width, "x", area->height, " at ", area->x, ",",
                     area->y, ") is outside the ", picture.width, "x", picture.height,
                     " picture. Move it in; x and y count from 0."));
  }
  return std::nullopt;
}

bool has_coordinates(const ParsedSettings& parsed) {
  const auto has_rect = [](const Region& region) { return region.rect.has_value(); };
  return std::ranges::any_of(parsed.regions, has_rect) || parsed.agc_region ||
         !parsed.dead_pixels.all().empty();
}

/// Keeps warnings, and posts them when it goes. Declare it before a lock, which is then free by that time.
class DeferredWarnings {
 public:
  explicit DeferredWarnings(GstElement* element) : post_(warn_on(element)) {}
  DeferredWarnings(const DeferredWarnings&) = delete;
  DeferredWarnings& operator=(const DeferredWarnings&) = delete;
  ~DeferredWarnings() { std::ranges::for_each(texts_, post_); }

  void operator()(const std::string& text) { texts_.push_back(text); }

 private:
  Warn post_;
  std::vector<std::string> texts_;
};

void parse_text(std::string_view property, const std::string& text, ParsedSettings& to, const Warn& warn) {
  if (property == "palette-file")
    to.palette = text.empty() ? std::nullopt : std::optional(read_palette_file(text, warn));
  if (property == "agc-region") to.agc_region = parse_agc_region(text, warn);
  if (property == "isotherms") to.isotherms = parse_isotherms(text, warn);
  if (property == "regions") to.regions = parse_regions(text, warn);
  if (property == "dead-pixels") to.dead_pixels = parse_dead_pixels(text);
}

}  // namespace

SettingsStore::Batch::Batch(SettingsStore& store) : store_(store) {
  const std::scoped_lock lock(store_.mutex_);
  ++store_.open_batches_;
}

SettingsStore::Batch::~Batch() {
  const std::scoped_lock lock(store_.mutex_);
  --store_.open_batches_;
}

void SettingsStore::set(guint id, const GValue* value, GParamSpec* spec) {
  try {
    if (std::ranges::count(kTextProperties, std::string_view(spec->name)) > 0)
      return set_text(id, value, spec->name);
    const std::scoped_lock lock(mutex_);
    palette_properties().set(settings_, id, value);
    changed_ = true;
  } catch (const Error& error) {
    post_warning(element_, error);
  }
}

void SettingsStore::set_text(guint id, const GValue* value, std::string_view property) {
  DeferredWarnings warn(element_);
  const std::string text = g_value_get_string(value) != nullptr ? g_value_get_string(value) : "";
  const std::scoped_lock one_at_a_time(text_mutex_);
  std::unique_lock lock(mutex_);
  if (is_running_) {
    ParsedSettings parsed = settings_.parsed;
    lock.unlock();
    parse_text(property, text, parsed, std::ref(warn));
    lock.lock();
    // Only what is being set is judged: another region may have been outside since the size changed.
    const ParsedSettings areas{.agc_region = property == "agc-region" ? parsed.agc_region : std::nullopt,
                               .regions = property == "regions" ? parsed.regions : std::vector<Region>(),
                               .dead_pixels = property == "dead-pixels" ? parsed.dead_pixels : DeadPixels()};
    if (const auto error = picture_ ? outside(areas, *picture_) : std::nullopt) throw Error(*error);
    settings_.parsed = std::move(parsed);
  }
  palette_properties().set(settings_, id, value);
  changed_ = true;
}

void SettingsStore::get(guint id, GValue* value) const {
  const std::scoped_lock lock(mutex_);
  palette_properties().get(settings_, id, value);
}

bool SettingsStore::has_readings() const {
  const std::scoped_lock lock(mutex_);
  return settings_.has_readings();
}

void SettingsStore::start() {
  DeferredWarnings warn(element_);
  const std::scoped_lock lock(text_mutex_, mutex_);
  if (const auto error = crossed_range(settings_.agc)) throw Error(*error);
  parse_text("palette-file", settings_.palette_file, settings_.parsed, std::ref(warn));
  parse_text("agc-region", settings_.agc_region, settings_.parsed, std::ref(warn));
  parse_text("isotherms", settings_.isotherms, settings_.parsed, std::ref(warn));
  parse_text("regions", settings_.regions, settings_.parsed, std::ref(warn));
  parse_text("dead-pixels", settings_.dead_pixels, settings_.parsed, std::ref(warn));
  in_use_ = std::make_shared<PaletteSettings>(settings_);
  is_running_ = true;
}

void SettingsStore::set_picture_size(int width, int height, bool is_first) {
  std::unique_lock lock(mutex_);
  if (is_first) picture_.reset();
  const Rect picture{0, 0, width, height};
  auto error = outside(settings_.parsed, picture);
  if (error && !picture_) throw Error(*error);
  if (!error && picture_ && picture_ != picture && has_coordinates(settings_.parsed)) {
    error =
        Error(Error::Kind::Settings,
              cat("The picture has changed from ", picture_->width, "x", picture_->height, " to ", width, "x",
                  height,
                  ", so regions now cover other things. Set them again, or fix the size with a capsfilter "
                  "before thermalpalette, and scale after it."));
  }
  picture_ = picture;
  in_use_ = std::make_shared<PaletteSettings>(*in_use_);
  lock.unlock();
  if (error) post_warning(element_, *error);
}

void SettingsStore::stop() {
  const std::scoped_lock lock(mutex_);
  is_running_ = false;
  picture_.reset();
}

std::shared_ptr<const PaletteSettings> SettingsStore::for_frame() {
  std::unique_lock lock(mutex_);
  if (!changed_ || open_batches_ > 0) return in_use_;
  changed_ = false;
  auto next = std::make_shared<PaletteSettings>(settings_);
  // The range is checked here and not when it is set, since it may be crossed for a moment while an
  // application sets one end after the other.
  const auto error = crossed_range(next->agc);
  if (error) {
    next->agc.range_min = in_use_->agc.range_min;
    next->agc.range_max = in_use_->agc.range_max;
  }
  in_use_ = next;
  const bool warn = error && !warned_of_range_;
  warned_of_range_ = error.has_value();
  lock.unlock();
  if (warn) post_warning(element_, *error);
  return next;
}

}  // namespace thermal
