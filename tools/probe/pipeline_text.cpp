// SPDX-License-Identifier: LGPL-2.1-or-later
#include "probe/pipeline_text.hpp"

#include <algorithm>

#include <glib.h>

#include "base/text.hpp"

namespace thermal::tool {
namespace {

/// Once for gst-launch's parser, and once for the shell.
std::string quoted_twice(const std::string& value) {
  const auto plain = [](char c) {
    return g_ascii_isalnum(c) || std::string_view("/._-+").find(c) != std::string_view::npos;
  };
  if (std::ranges::all_of(value, plain)) return value;
  std::string escaped;
  for (const char c : value) escaped += c == '"' || c == '\\' ? std::string{'\\', c} : std::string{c};
  g_autofree gchar* quoted = g_shell_quote(("\"" + escaped + "\"").c_str());
  return quoted;
}

}  // namespace

std::string viewing_command(const std::string& input, const std::string& path,
                            const std::vector<Layout>& layouts, const StreamSettings& settings) {
  std::string line = cat("gst-launch-1.0 thermalsrc name=t ", input, "=", quoted_twice(path));
  if (layouts.size() == 1) line += " " + layouts.front().properties();
  if (settings.sync != Sync::Auto) line += cat(" sync=", kSyncNames.at(static_cast<size_t>(settings.sync)));
  if (settings.stride != 0) line += cat(" stride=", settings.stride);
  if (settings.byte_swap) line += " byte-swap=true";
  if (settings.bit_shift != 0) line += cat(" bit-shift=", settings.bit_shift);
  const bool temperature = std::ranges::all_of(layouts, &Layout::has_temperature);
  return line + (temperature ? " t.temperature ! thermalpalette" : " t.image") +
         " ! videoconvert ! autovideosink";
}

}  // namespace thermal::tool
