// SPDX-License-Identifier: LGPL-2.1-or-later
#include <gst/gst.h>
#include <gtest/gtest.h>

#include "media/handles.hpp"

namespace {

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
  const int result = RUN_ALL_TESTS();
  return leaked_objects() > 0 ? 1 : result;
}
