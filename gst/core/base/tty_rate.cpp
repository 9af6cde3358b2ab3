// SPDX-License-Identifier: LGPL-2.1-or-later
#include "base/tty_rate.hpp"

// The kernel's termios2 cannot share a file with the C library's <termios.h>.
#include <asm/termbits.h>
#include <sys/ioctl.h>

namespace thermal {

int tty_rate(int descriptor) {
  termios2 settings{};
  return ioctl(descriptor, TCGETS2, &settings) == 0 ? static_cast<int>(settings.c_ospeed) : 0;
}

void set_tty_rate(int descriptor, int rate) {
  termios2 settings{};
  if (ioctl(descriptor, TCGETS2, &settings) != 0) return;
  settings.c_cflag = (settings.c_cflag & ~(CBAUD | CIBAUD)) | BOTHER;
  settings.c_ispeed = settings.c_ospeed = rate;
  ioctl(descriptor, TCSETS2, &settings);
}

}  // namespace thermal
