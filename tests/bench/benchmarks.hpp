// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

namespace thermal::bench {

void colouring();
void decoding();
/// Latency, memory, and the times that thermalsrc and thermalctl take to stop.
void behaviour();

}  // namespace thermal::bench
