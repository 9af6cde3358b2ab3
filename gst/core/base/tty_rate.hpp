// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

// Gets and sets any baud rate, standard or not. On a pty, the other end can read the rate that was set.
namespace thermal {

/// 0 if the descriptor is no terminal.
int tty_rate(int descriptor);
void set_tty_rate(int descriptor, int rate);

}  // namespace thermal
