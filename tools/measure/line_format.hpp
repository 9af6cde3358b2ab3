// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <gst/gst.h>

#include "base/descriptor.hpp"
#include "formats/still.hpp"

namespace thermal::tool {

enum class LineFormat { Table, Csv, Json };

/// One of thermalpalette's messages, with its times.
struct Event {
  const GstStructure* message;
  std::optional<Date> time;
  Nanoseconds seconds;  ///< Since the first frame.
};

/// Whether a message is a reading, an alarm or a status.
bool is_event(const GstStructure* message);
/// Empty for JSON. These texts end in a line break.
std::string heading_of(LineFormat format, const std::string& camera);
std::string line_of(LineFormat format, const Event& event, const std::string& camera);

}  // namespace thermal::tool
