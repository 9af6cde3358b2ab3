// SPDX-License-Identifier: LGPL-2.1-or-later
// GLib abandons a table of quarks when that is full. It makes the first before main() and the second in
// gst_init(), so LeakSanitizer is told to ignore what is allocated at those two times.
#include <dlfcn.h>
#include <gst/gst.h>

extern "C" void __lsan_disable() __attribute__((weak));
extern "C" void __lsan_enable() __attribute__((weak));

namespace {

void ignore_leaks_of_loading() {
  __lsan_disable();
}
[[gnu::used, gnu::section(".preinit_array")]] void (*const kBeforeLibraries)() = ignore_leaks_of_loading;

[[gnu::constructor]] void watch_for_leaks() {
  __lsan_enable();
}

}  // namespace

extern "C" void gst_init(int* argc, char** argv[]) {  // NOLINT(modernize-avoid-c-arrays)
  static const auto real = reinterpret_cast<decltype(&gst_init)>(dlsym(RTLD_NEXT, "gst_init"));
  __lsan_disable();
  real(argc, argv);
  __lsan_enable();
}
