// SPDX-License-Identifier: LGPL-2.1-or-later
#include <gst/gst.h>
#include <gtest/gtest.h>

#include "media/handles.hpp"

extern "C" void __lsan_disable() __attribute__((weak));
extern "C" void __lsan_enable() __attribute__((weak));

namespace {

// GLib abandons a table of quarks when that is full. It makes the first before main() and the second in
// gst_init(), so LeakSanitizer, if there is one, is told to ignore what is allocated until then.
void ignore_leaks_of_loading() {
  if (__lsan_disable != nullptr) __lsan_disable();
}
[[gnu::used, gnu::section(".preinit_array")]] void (*const kBeforeLibraries)() = ignore_leaks_of_loading;

/// Objects that GStreamer's leaks tracer, if it is on, has seen made and not freed.
guint leaked_objects() {
  guint count = 0;
  GList* tracers = gst_tracing_get_active_tracers();
  for (const GList* item = tracers; item != nullptr; item = item->next) {
    if (!g_str_equal(G_OBJECT_TYPE_NAME(item->data), "GstLeaksTracer")) continue;
    gst_task_cleanup_all();  // A task's thread lets go of it only after it was joined.
    GstStructure* live = nullptr;
    g_signal_emit_by_name(item->data, "get-live-objects", &live);
    count = gst_value_list_get_size(gst_structure_get_value(live, "live-objects-list"));
    if (count > 0) g_printerr("Leaked: %s\n", thermal::Owned<gchar>(gst_structure_to_string(live)).get());
    gst_structure_free(live);
  }
  g_list_free_full(tracers, gst_object_unref);
  return count;
}

}  // namespace

int main(int argc, char** argv) {
  testing::InitGoogleTest(&argc, argv);
  gst_init(nullptr, nullptr);
  if (__lsan_enable != nullptr) __lsan_enable();
  const int result = RUN_ALL_TESTS();
  return leaked_objects() > 0 ? 1 : result;
}
