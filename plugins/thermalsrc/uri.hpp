// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "thermalsrc/output/output_caps.hpp"
#include "thermalsrc/settings.hpp"

// URIs such as thermal://auto, thermal://sim and thermal:///dev/video0?model=c256.
namespace thermal {

/// Returns the settings with the URI's device and the properties of its query. Throws if any of it is wrong.
SourceSettings with_uri(SourceSettings settings, const std::string& uri, GObjectClass* element_class);
/// False if the camera is known to send nothing for that pad.
bool may_carry(const SourceSettings& settings, PadKind kind);

}  // namespace thermal
