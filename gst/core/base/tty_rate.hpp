// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

// The baud rate of a terminal, which need not be a standard one. A pty keeps it for its other end to read.
namespace thermal {

/// 0 if the descriptor is no terminal.
int tty_rate(int descriptor);
void set_tty_rate(int descriptor, int rate);

}  // namespace thermal
