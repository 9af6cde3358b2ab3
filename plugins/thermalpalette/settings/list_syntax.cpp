// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalpalette/settings/list_syntax.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "base/text.hpp"
#include "media/handles.hpp"

namespace thermal {
namespace {

constexpr size_t kMaxEntries = 256;
constexpr size_t kMaxNameBytes = 256;
constexpr double kMaxCoordinate = 1 << 20;

/// The first separator that is not between quotes, or the end.
size_t find_unquoted(std::string_view text, char separator) {
  bool quoted = false;
  for (size_t i = 0; i < text.size(); ++i) {
    if (text[i] == separator && !quoted) return i;
    if (text[i] == '"') quoted = !quoted;
  }
  return text.size();
}

/// GstStructure would read "x=010" as an octal 8.
std::string without_leading_zeros(const std::string& fields) {
  g_autoptr(GRegex) zeros = g_regex_new(R"(([=)][\s"+-]*)0+(?=\d))", {}, {}, nullptr);
  return Owned<gchar>(g_regex_replace(zeros, fields.c_str(), -1, 0, "\\1", {}, nullptr)).get();
}

/// One entry. Its fields are a GstStructure's, but its name may be any text, which a structure's may not.
class Entry {
 public:
  Entry(const char* property, std::string_view text, const std::vector<std::string>& keys, const Warn& warn)
      : property_(property), text_(text) {
    if (!g_utf8_validate(text_.c_str(), -1, nullptr)) fail("it is not UTF-8. Check the terminal's encoding");
    const size_t comma = find_unquoted(text, ',');
    const std::string_view head = trim(text.substr(0, comma));
    const bool quoted = head.size() >= 2 && head.front() == '"' && head.back() == '"';
    name_ = quoted ? head.substr(1, head.size() - 2) : head;
    if (name_.empty() || name_.size() > kMaxNameBytes ||
        (!quoted && name_.find_first_of("=\"") != std::string::npos)) {
      fail(cat("it must begin with a name of up to ", kMaxNameBytes,
               " bytes and a comma, as in 'motor,x=10,y=20' or 'frame,above=80'"));
    }

    const std::string serialised = cat("entry", without_leading_zeros(std::string(text.substr(comma))));
    gchar* end = nullptr;
    fields_.reset(gst_structure_from_string(serialised.c_str(), &end));
    if (!fields_ || *end != '\0') {
      fail(cat("write it as name,key=value,key=value with the keys ", join(keys),
               keys.back() == "color" ? " (as 0xAARRGGBB)" : ""));
    }
    for (int i = 0; i < gst_structure_n_fields(fields_.get()); ++i) {
      const char* key = gst_structure_nth_field_name(fields_.get(), i);
      if (std::ranges::find(keys, key) == keys.end()) {
        fail(cat("there is no key '", key, "'. Choose from ", join(keys)));
      }
    }
    std::set<std::string_view> given;
    for (const std::string_view field : split(text.substr(comma), ",")) {
      const std::string_view key = trim(field.substr(0, field.find('=')));
      if (!key.empty() && !given.insert(key).second)
        warn(describe(cat(key, " is given twice, and only the last counts. Remove one")));
    }
  }

  [[nodiscard]] std::string describe(const std::string& cause) const {
    return cat("In ", property_, ", '", text_.substr(0, 2 * kMaxNameBytes), "': ", cause, ".");
  }

  [[noreturn]] void fail(const std::string& cause) const { refuse(describe(cause)); }

  [[nodiscard]] const std::string& name() const { return name_; }

  [[nodiscard]] std::optional<double> number(const char* key) const {
    const GValue* value = gst_structure_get_value(fields_.get(), key);
    if (value == nullptr) return std::nullopt;
    GValue converted = G_VALUE_INIT;
    g_value_init(&converted, G_TYPE_DOUBLE);
    if (G_VALUE_HOLDS_BOOLEAN(value) || !g_value_transform(value, &converted) ||
        !std::isfinite(g_value_get_double(&converted))) {
      fail(cat(key, " must be a number"));
    }
    return g_value_get_double(&converted);
  }

  [[nodiscard]] std::optional<int> pixels(const char* key, int least) const {
    const auto value = number(key);
    if (value && (*value != std::floor(*value) || *value < least || *value > kMaxCoordinate)) {
      fail(cat(key, " must be a whole number of pixels, from ", least));
    }
    return value ? std::optional(static_cast<int>(*value)) : std::nullopt;
  }

  [[nodiscard]] std::optional<Rect> rect() const {
    const auto x = pixels("x", 0);
    const auto y = pixels("y", 0);
    const auto width = pixels("width", 1);
    const auto height = pixels("height", 1);
    if (!x && !y && !width && !height) return std::nullopt;
    if (!x || !y || width.has_value() != height.has_value()) {
      fail("give x and y, and either width and height or, for a spot, neither");
    }
    return Rect{*x, *y, width.value_or(1), height.value_or(1)};
  }

 private:
  const char* property_;
  std::string text_;
  std::string name_;
  Owned<GstStructure> fields_;
};

std::vector<Entry> entries_of(const char* property, std::string_view text,
                              const std::vector<std::string>& keys, const Warn& warn) {
  std::vector<Entry> entries;
  for (const std::string& part : split_entries(text)) {
    entries.emplace_back(property, part, keys, warn);
    if (entries.size() > kMaxEntries) {
      entries.back().fail(cat("there are more than ", kMaxEntries, " entries. Remove some"));
    }
  }
  return entries;
}

}  // namespace

std::vector<std::string> split_entries(std::string_view text) {
  std::vector<std::string> entries;
  while (!text.empty()) {
    const size_t end = find_unquoted(text, ';');
    if (const std::string_view part = trim(text.substr(0, end)); !part.empty()) entries.emplace_back(part);
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return entries;
}

std::vector<Region> parse_regions(const std::string& text, const Warn& warn) {
  std::vector<Region> regions;
  for (const Entry& entry :
       entries_of("regions", text,
                  {"x", "y", "width", "height", "above", "below", "hysteresis", "duration", "area"}, warn)) {
    Region region{entry.name(), entry.rect(), entry.number("above"), entry.number("below")};
    region.hysteresis = entry.number("hysteresis").value_or(region.hysteresis);
    region.duration = entry.number("duration").value_or(region.duration);
    region.area = entry.pixels("area", 1).value_or(region.area);
    if (region.rect && region.area > int64_t{region.rect->width} * region.rect->height) {
      entry.fail("area must not be more than the region's pixels, or no alarm would ever start");
    }
    if (region.rect.has_value() == (region.name == kWholeFrame)) {
      entry.fail("the region called frame is the whole picture, and every other needs x and y");
    }
    if (region.above && region.below && *region.below >= *region.above) {
      entry.fail("below must be less than above, or the alarm would never end");
    }
    if (region.hysteresis < 0 || region.duration < 0) {
      entry.fail("hysteresis and duration must not be negative");
    }
    if (std::ranges::find(regions, region.name, &Region::name) != regions.end()) {
      entry.fail("another region has that name. Give each its own");
    }
    regions.push_back(region);
  }
  return regions;
}

std::vector<Isotherm> parse_isotherms(const std::string& text, const Warn& warn) {
  std::vector<Isotherm> isotherms;
  for (const Entry& entry : entries_of("isotherms", text, {"min", "max", "color"}, warn)) {
    // GstStructure reads 0xffff0000 as a negative int.
    const double number = entry.number("color").value_or(0xFF00FF00);
    const auto argb = static_cast<uint32_t>(static_cast<int64_t>(std::clamp(number, -0x1p31, 0x1p32)));
    if (argb >> 24 == 0) {
      entry.fail("color must be 0xAARRGGBB with an alpha above 0, such as 0xffff0000 for red");
    }
    const Isotherm isotherm{
        entry.number("min"), entry.number("max"), {Rgb::from_hex(argb), static_cast<uint8_t>(argb >> 24)}};
    if (!isotherm.min && !isotherm.max) entry.fail("give min, max or both");
    if (isotherm.min && isotherm.max && *isotherm.min > *isotherm.max) {
      entry.fail("min must not be above max");
    }
    isotherms.push_back(isotherm);
  }
  return isotherms;
}

DeadPixels parse_dead_pixels(const std::string& text) {
  constexpr size_t kMost = 16384;
  const auto coordinate = [](std::string_view digits) {
    const double number = parse_number(trim(digits)).value_or(-1);
    return number == std::floor(number) && number >= 0 && number <= kMaxCoordinate ? static_cast<int>(number)
                                                                                   : -1;
  };
  std::vector<Point> pixels;
  for (const std::string_view entry : split(text, ";\r\n")) {
    if (trim(entry).empty()) continue;
    const auto parts = split(entry, ",");
    const Point pixel = parts.size() == 2 ? Point{coordinate(parts[0]), coordinate(parts[1])} : Point{-1, -1};
    if (pixel.x < 0 || pixel.y < 0) {
      refuse(cat("In dead-pixels, '", printable(entry.substr(0, 64)),
                 "' is not x,y. Write them as, for example, 10,20;31,7."));
    }
    if (pixels.size() == kMost) {
      refuse(cat("dead-pixels takes at most ", kMost, ". Correct the others in the camera."));
    }
    pixels.push_back(pixel);
  }
  return DeadPixels(std::move(pixels));
}

std::optional<Rect> parse_agc_region(const std::string& text, const Warn& warn) {
  const std::string_view bare =
      trim(text.starts_with('<') && text.ends_with('>') ? std::string_view(text).substr(1, text.size() - 2)
                                                        : text);
  if (bare.empty()) return std::nullopt;
  const auto parts = split(bare, ",");
  const bool keyed = bare.find('=') != std::string_view::npos;
  if (keyed || parts.size() == 4) {
    const std::string fields =
        keyed ? std::string(bare)
              : cat("x=", parts[0], ",y=", parts[1], ",width=", parts[2], ",height=", parts[3]);
    const bool named = keyed && parts[0].find('=') == std::string_view::npos;
    return Entry("agc-region", named ? fields : "region," + fields, {"x", "y", "width", "height"}, warn)
        .rect();
  }
  refuse(cat("agc-region '", text, "' is not x,y,width,height. Write it as, for example, 0,96,256,96."));
}

}  // namespace thermal
