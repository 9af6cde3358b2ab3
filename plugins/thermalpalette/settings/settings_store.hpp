// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <memory>
#include <mutex>

#include "thermalpalette/settings/settings.hpp"

namespace thermal {

/// The properties whose text is parsed.
inline constexpr std::array kTextProperties{"palette-file", "agc-region", "isotherms", "regions",
                                            "dead-pixels"};

/// thermalpalette's settings, between the threads that change them and the one that streams. A bad setting
/// is an error at the start; later it is a warning, and the last good one stays.
class SettingsStore {
 public:
  /// While this lives, frames see none of the changes, and afterwards all.
  class Batch {
   public:
    explicit Batch(SettingsStore& store);
    Batch(const Batch&) = delete;
    Batch& operator=(const Batch&) = delete;
    ~Batch();

   private:
    SettingsStore& store_;
  };

  explicit SettingsStore(GstElement* element) : element_(element) {}

  void set(guint id, const GValue* value, GParamSpec* spec);
  void get(guint id, GValue* value) const;

  /// Throws if a setting is bad.
  void start();
  void stop();
  /// Throws if a region lies outside the first picture. A later change of size under regions is a warning.
  void set_picture_size(int width, int height, bool is_first);
  [[nodiscard]] bool has_readings() const;
  /// The settings for the next frame. They stay as they are while it is worked on.
  std::shared_ptr<const PaletteSettings> for_frame();

 private:
  void set_text(guint id, const GValue* value, std::string_view property);

  GstElement* element_;
  /// Lets one thread at a time parse a text. It is taken before mutex_, and never by the streaming thread.
  std::mutex text_mutex_;
  /// Guards what follows. It is never held while posting a message, or reading a file for a running stream.
  mutable std::mutex mutex_;
  PaletteSettings settings_;
  std::optional<Rect> picture_;
  int open_batches_ = 0;
  bool changed_ = true;
  bool warned_of_range_ = false;
  bool is_running_ = false;
  /// It outlasts a stop, since a bus handler may stop the element in the middle of a frame.
  std::shared_ptr<const PaletteSettings> in_use_;
};

}  // namespace thermal
