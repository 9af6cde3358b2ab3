// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "thermalsrc/output/output_caps.hpp"
#include "thermalsrc/settings.hpp"

// URIs such as thermal://auto, thermal:///dev/video0?model=c256 and thermal:///path/flight.mkv.
namespace thermal {

/// Returns the settings with the URI's device and the properties of its query. Throws if any of it is wrong.
SourceSettings with_uri(SourceSettings settings, const std::string& uri, GObjectClass* element_class);
/// A URI gives one stream.
PadKind pad_of_uri(const SourceSettings& settings);

}  // namespace thermal
