// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <gst/gst.h>

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "measure/calibration.hpp"

namespace thermal {

struct Choice {
  std::string nick;
  std::string description;
};

/// Registers an enum whose values count up from `first`.
GType register_enum(const char* name, const std::vector<Choice>& choices, int first = 0);
GType register_enum(const char* name, std::span<const char* const> nicks);
/// Registers flags whose values are 1, 2, 4 and so on.
GType register_flags(const char* name, const std::vector<Choice>& choices);
/// "range-min" gives "Range min".
std::string nick_of(std::string name);

/// Follows pointers to members, from the settings inwards.
template <class Settings, class... Members>
auto& member_of(Settings& settings, Members... members) {
  return (settings.*....*members);
}

/// An element's properties, each spelt out once. A row ends with the member that holds its value, such as
/// `&Settings::loop`, or `&Settings::stream, &Stream::width`. A default is what a new Settings holds.
template <class Settings>
class PropertyTable {
 public:
  using Set = std::function<void(Settings&, const GValue*)>;
  using Get = std::function<void(const Settings&, GValue*)>;

  /// `mutability` is GST_PARAM_MUTABLE_READY or _PLAYING. In the latter case numbers are controllable.
  explicit PropertyTable(int mutability)
      : flags_(static_cast<GParamFlags>(G_PARAM_READWRITE | mutability)),
        number_flags_(static_cast<GParamFlags>(
            flags_ | (mutability == GST_PARAM_MUTABLE_PLAYING ? GST_PARAM_CONTROLLABLE : 0))) {}

  [[nodiscard]] GParamFlags flags() const { return flags_; }

  void add(GParamSpec* spec, Set set, Get get) { rows_.push_back({spec, std::move(set), std::move(get)}); }

  template <class... Members>
  void boolean(const char* name, const std::string& blurb, Members... members) {
    add_plain(g_param_spec_boolean(name, nick_of(name).c_str(), blurb.c_str(),
                                   member_of(defaults_, members...), flags_),
              g_value_get_boolean, g_value_set_boolean, members...);
  }

  template <class... Members>
  void integer(const char* name, const std::string& blurb, int min, int max, Members... members) {
    add_plain(g_param_spec_int(name, nick_of(name).c_str(), blurb.c_str(), min, max,
                               member_of(defaults_, members...), number_flags_),
              g_value_get_int, g_value_set_int, members...);
  }

  template <class... Members>
  void nanoseconds(const char* name, const std::string& blurb, Members... members) {
    add_plain(g_param_spec_uint64(name, nick_of(name).c_str(), blurb.c_str(), 0, G_MAXUINT64,
                                  member_of(defaults_, members...), number_flags_),
              g_value_get_uint64, g_value_set_uint64, members...);
  }

  template <class... Members>
  void number(const char* name, const std::string& blurb, double min, double max, Members... members) {
    add_plain(g_param_spec_double(name, nick_of(name).c_str(), blurb.c_str(), min, max,
                                  member_of(defaults_, members...), number_flags_),
              g_value_get_double, g_value_set_double, members...);
  }

  /// A std::optional<double>, which the value `unset` clears.
  template <class... Members>
  void optional_number(const char* name, const std::string& blurb, double min, double max, double unset,
                       Members... members) {
    add(
        g_param_spec_double(name, nick_of(name).c_str(), blurb.c_str(), min, max, unset, number_flags_),
        [=](Settings& settings, const GValue* value) {
          const double number = g_value_get_double(value);
          member_of(settings, members...) = number == unset ? std::nullopt : std::optional(number);
        },
        [=](const Settings& settings, GValue* value) {
          g_value_set_double(value, member_of(settings, members...).value_or(unset));
        });
  }

  template <class... Members>
  void choice(const char* name, const std::string& blurb, GType type, Members... members) {
    add_plain(g_param_spec_enum(name, nick_of(name).c_str(), blurb.c_str(), type,
                                static_cast<int>(member_of(defaults_, members...)), flags_),
              g_value_get_enum, g_value_set_enum, members...);
  }

  template <class... Members>
  void flag_set(const char* name, const std::string& blurb, GType type, Members... members) {
    add_plain(g_param_spec_flags(name, nick_of(name).c_str(), blurb.c_str(), type,
                                 member_of(defaults_, members...), flags_),
              g_value_get_flags, g_value_set_flags, members...);
  }

  /// A std::string, which is null to the user while it is empty.
  template <class... Members>
  void text(const char* name, const std::string& blurb, Members... members) {
    const auto or_null = [](const std::string& text) { return text.empty() ? nullptr : text.c_str(); };
    add(
        g_param_spec_string(name, nick_of(name).c_str(), blurb.c_str(),
                            or_null(member_of(defaults_, members...)), flags_),
        [=](Settings& settings, const GValue* value) {
          const gchar* text = g_value_get_string(value);
          member_of(settings, members...) = text != nullptr ? text : "";
        },
        [=](const Settings& settings, GValue* value) {
          g_value_set_string(value, or_null(member_of(settings, members...)));
        });
  }

  /// The two properties of a CalibrationOverride called `calibration`.
  void calibration(const std::string& instead_of) {
    constexpr double kLimit = 1e6;
    number("temperature-scale", "Kelvin per count. 0 takes " + instead_of, 0, kLimit, &Settings::calibration,
           &CalibrationOverride::scale);
    optional_number("temperature-offset",
                    "Kelvin at a count of 0. If you set only temperature-scale, the offset is 0", -kLimit,
                    kLimit, -kLimit, &Settings::calibration, &CalibrationOverride::offset);
  }

  /// Gives the properties the ids 1 to size().
  void install(GObjectClass* klass) const {
    for (guint i = 0; i < size(); ++i) g_object_class_install_property(klass, i + 1, rows_[i].spec);
  }
  [[nodiscard]] guint size() const { return rows_.size(); }
  void set(Settings& settings, guint id, const GValue* value) const { rows_.at(id - 1).set(settings, value); }
  void get(const Settings& settings, guint id, GValue* value) const { rows_.at(id - 1).get(settings, value); }

 private:
  struct Row {
    GParamSpec* spec;
    Set set;
    Get get;
  };

  template <class Value, class... Members>
  void add_plain(GParamSpec* spec, Value (*read)(const GValue*), void (*write)(GValue*, Value),
                 Members... members) {
    add(
        spec,
        [=](Settings& settings, const GValue* value) {
          auto& member = member_of(settings, members...);
          member = static_cast<std::remove_reference_t<decltype(member)>>(read(value));
        },
        [=](const Settings& settings, GValue* value) {
          write(value, static_cast<Value>(member_of(settings, members...)));
        });
  }

  GParamFlags flags_;
  GParamFlags number_flags_;
  Settings defaults_;
  std::vector<Row> rows_;
};

}  // namespace thermal
