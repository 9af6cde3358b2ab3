// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include "base/bytes.hpp"

// Checks on FFV1 packets (RFC 9043). FFmpeg's decoder hides damage behind the frame before, and does not say
// so.
namespace thermal::ffv1 {

/// Whether each slice ends in a checksum, and all are right. False for a stream that has no checksums.
bool passes_checksums(ByteView packet);
/// Any other packet depends on those since the last key frame.
bool is_key_frame(ByteView packet);

}  // namespace thermal::ffv1
