// SPDX-License-Identifier: LGPL-2.1-or-later
#include "internal/calibration_tags.hpp"

#include <gst/thermal/thermal.h>

#include <algorithm>

#include "base/text.hpp"

namespace thermal {
namespace {

constexpr std::string_view kTitleStart = "thermalsrc ";
constexpr const char* kUncalibrated = "uncalibrated";

std::vector<std::string> texts_of(const GstTagList* tags, const char* tag) {
  std::vector<std::string> texts;
  const gchar* text = nullptr;
  for (guint i = 0; gst_tag_list_peek_string_index(tags, tag, i, &text); ++i) texts.emplace_back(text);
  return texts;
}

bool is_own_title(std::string_view title) {
  return title.starts_with(kTitleStart) &&
         (from_comment(title) || title.substr(kTitleStart.size()) == kUncalibrated);
}

}  // namespace

Owned<GstTagList> make_temperature_tags(const std::optional<Calibration>& calibration, bool was_calibrated) {
  const std::string text = calibration ? to_comment(*calibration) : kUncalibrated;
  Owned<GstTagList> tags(gst_tag_list_new(GST_TAG_TITLE, cat(kTitleStart, text).c_str(), nullptr));
  if (calibration || was_calibrated) {
    gst_tag_list_add(tags.get(), GST_TAG_MERGE_APPEND, GST_TAG_COMMENT, text.c_str(), nullptr);
  }
  return tags;
}

TemperatureTags parse_temperature_tags(const GstTagList* tags) {
  TemperatureTags parsed{.from_thermalsrc = std::ranges::any_of(texts_of(tags, GST_TAG_TITLE), is_own_title)};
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
