// SPDX-License-Identifier: LGPL-2.1-or-later
#include "media/calibration_tags.hpp"

#include <gst/thermal/thermal.h>

#include <algorithm>

#include "base/text.hpp"

namespace thermal {
namespace {

constexpr std::string_view kTitleStart = "thermalsrc ";
constexpr const char* kUncalibrated = "uncalibrated";
constexpr std::string_view kRowsKey = " metadata-rows:";

std::vector<std::string> texts_of(const GstTagList* tags, const char* tag) {
  std::vector<std::string> texts;
  const gchar* text = nullptr;
  for (guint i = 0; gst_tag_list_peek_string_index(tags, tag, i, &text); ++i) texts.emplace_back(text);
  return texts;
}

/// matroskamux writes a title in GStreamer's own quoting, and other muxers copy that.
std::string unquoted(std::string title) {
  if (title.starts_with('"')) std::erase_if(title, [](char c) { return c == '"' || c == '\\'; });
  return title;
}

bool is_own_title(const std::string& tag) {
  const std::string title = unquoted(tag);
  return title.starts_with(kTitleStart) &&
         (from_comment(title) ||
          title.substr(kTitleStart.size(), title.find(kRowsKey) - kTitleStart.size()) == kUncalibrated);
}

std::optional<Rect> size_with_rows_in(const std::string& title) {
  const size_t key = title.find(kRowsKey);
  if (key == std::string::npos) return std::nullopt;
  const auto sides = split(std::string_view(title).substr(key + kRowsKey.size()), "x ");
  const auto side = [&](size_t index) {
    const double value = index < sides.size() ? parse_number(sides[index]).value_or(0) : 0;
    return value >= 1 && value <= UINT16_MAX ? static_cast<int>(value) : 0;
  };
  return side(0) > 0 && side(1) > 0 ? std::optional(Rect{0, 0, side(0), side(1)}) : std::nullopt;
}

}  // namespace

Owned<GstTagList> make_temperature_tags(const std::optional<Calibration>& calibration, bool was_calibrated,
                                        const std::optional<Rect>& size_with_rows) {
  const std::string text = calibration ? to_comment(*calibration) : kUncalibrated;
  const std::string rows =
      size_with_rows ? cat(kRowsKey, size_with_rows->width, "x", size_with_rows->height) : "";
  Owned<GstTagList> tags(gst_tag_list_new(GST_TAG_TITLE, cat(kTitleStart, text, rows).c_str(), nullptr));
  if (calibration || was_calibrated) {
    gst_tag_list_add(tags.get(), GST_TAG_MERGE_APPEND, GST_TAG_COMMENT, text.c_str(), nullptr);
  }
  return tags;
}

TemperatureTags parse_temperature_tags(const GstTagList* tags) {
  TemperatureTags parsed;
  for (const std::string& title : texts_of(tags, GST_TAG_TITLE)) {
    if (!is_own_title(title)) continue;
    parsed.from_thermalsrc = true;
    if (!parsed.size_with_rows) parsed.size_with_rows = size_with_rows_in(unquoted(title));
  }
  if (GstThermalCalibration found{}; gst_thermal_calibration_from_tags(&found, tags)) {
    parsed.calibration = {found.scale, found.offset};
  } else {
    parsed.uncalibrated =
        parsed.from_thermalsrc || std::ranges::count(texts_of(tags, GST_TAG_COMMENT), kUncalibrated) > 0;
  }
  return parsed;
}

Owned<GstTagList> without_temperature_tags(const GstTagList* tags) {
  Owned<GstTagList> rest(gst_tag_list_copy(tags));
  for (const char* tag : {GST_TAG_COMMENT, GST_TAG_TITLE}) {
    gst_tag_list_remove_tag(rest.get(), tag);
    for (const std::string& text : texts_of(tags, tag)) {
      if (from_comment(text) || is_own_title(text)) continue;
      gst_tag_list_add(rest.get(), GST_TAG_MERGE_APPEND, tag, text.c_str(), nullptr);
    }
  }
  return rest;
}

}  // namespace thermal
