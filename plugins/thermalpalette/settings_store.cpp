// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalpalette/settings_store.hpp"

#include <memory>
#include <utility>

#include "base/text.hpp"
#include "common/messages.hpp"

namespace thermal {
namespace {

std::optional<Error> crossed_range(const AgcSettings& agc) {
  if (!agc.range_min || !agc.range_max || *agc.range_min < *agc.range_max) return std::nullopt;
  return Error(Error::Kind::Settings, cat("range-min (", *agc.range_min, ") must be below range-max (",
                                          *agc.range_max, "). To reverse the colours, set invert=true."));
}

}  // namespace

void SettingsStore::set(guint id, const GValue* value) {
  const std::scoped_lock lock(mutex_);
  palette_properties().set(settings_, id, value);
  changed_ = true;
}

void SettingsStore::get(guint id, GValue* value) const {
  const std::scoped_lock lock(mutex_);
  palette_properties().get(settings_, id, value);
}

void SettingsStore::start() {
  const std::scoped_lock lock(mutex_);
  if (const auto error = crossed_range(settings_.agc)) throw Error(*error);
  in_use_ = std::make_shared<PaletteSettings>(settings_);
}

void SettingsStore::stop() {
  const std::scoped_lock lock(mutex_);
  in_use_.reset();
}

std::shared_ptr<const PaletteSettings> SettingsStore::for_frame() {
  std::unique_lock lock(mutex_);
  if (!std::exchange(changed_, false)) return in_use_;
  auto next = std::make_shared<PaletteSettings>(settings_);
  // The ends are judged here, not as they are set, since a range may be crossed between its two ends'
  // changes.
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
