// SPDX-License-Identifier: LGPL-2.1-or-later
// For LD_PRELOAD. While the working folder has a file called "failing", no folder can be listed. While it has
// one called "hanging", writes to files wait once r-part00000.mkv exists.
#include <dirent.h>
#include <dlfcn.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <unistd.h>

#include <cerrno>

namespace {

template <class Function>
Function* original(const char* name) {
  return reinterpret_cast<Function*>(dlsym(RTLD_NEXT, name));
}

template <class Entry>
Entry* read_folder(const char* name, DIR* folder) {
  const int before = errno;
  const bool fails = access("failing", F_OK) == 0;
  errno = fails ? EIO : before;
  return fails ? nullptr : original<Entry*(DIR*)>(name)(folder);
}

void await_card(int fd) {
  struct stat status {};
  while (fd > STDERR_FILENO && fstat(fd, &status) == 0 && S_ISREG(status.st_mode) &&
         access("hanging", F_OK) == 0 && access("r-part00000.mkv", F_OK) == 0)
    usleep(10'000);
}

}  // namespace

// Meson's -D_FILE_OFFSET_BITS=64 would give both functions one name.
extern "C" dirent64* read_entry(DIR* folder) __asm__("readdir");
extern "C" dirent64* read_entry(DIR* folder) {
  return read_folder<dirent64>("readdir", folder);
}

extern "C" dirent64* readdir64(DIR* folder) {
  return read_folder<dirent64>("readdir64", folder);
}

extern "C" ssize_t write(int fd, const void* bytes, size_t size) {
  await_card(fd);
  return original<decltype(write)>("write")(fd, bytes, size);
}

extern "C" ssize_t writev(int fd, const iovec* parts, int count) {
  await_card(fd);
  return original<decltype(writev)>("writev")(fd, parts, count);
}
