// SPDX-License-Identifier: LGPL-2.1-or-later
// GLib's mutexes are futexes inside an uninstrumented library, which ThreadSanitizer cannot see. These
// wrappers take their place in the test program, and tell it of each lock and unlock.
#include <dlfcn.h>
#include <gst/gst.h>

#include <memory>

// NOLINTBEGIN(readability-redundant-declaration)
extern "C" void __tsan_acquire(void* address) __attribute__((weak));
extern "C" void __tsan_release(void* address) __attribute__((weak));
// NOLINTEND(readability-redundant-declaration)

#define REAL(name) static const auto real = reinterpret_cast<decltype(&(name))>(dlsym(RTLD_NEXT, #name))

#ifdef __clang__
#define UNSEEN __attribute__((disable_sanitizer_instrumentation))
#define JUMP [[clang::musttail]]
#else
#define UNSEEN
#define JUMP
#endif

namespace {
char g_pools;
}  // namespace

extern "C" {

/// A buffer goes back to its pool, and is taken from it again, by atomics inside GStreamer. This ends in a
/// jump, and so the free() of the object is still GStreamer's own.
UNSEEN void gst_mini_object_unref(GstMiniObject* mini_object) {
  REAL(gst_mini_object_unref);
  if (GST_IS_SAMPLE(mini_object) || GST_IS_BUFFER(mini_object)) __tsan_release(&g_pools);
  JUMP return real(mini_object);
}

GstFlowReturn gst_buffer_pool_acquire_buffer(GstBufferPool* pool, GstBuffer** buffer,
                                             GstBufferPoolAcquireParams* params) {
  REAL(gst_buffer_pool_acquire_buffer);
  const GstFlowReturn flow = real(pool, buffer, params);
  __tsan_acquire(&g_pools);
  return flow;
}

void gst_element_call_async(GstElement* element, GstElementCallAsyncFunc func, gpointer user_data,
                            GDestroyNotify destroy_notify) {
  REAL(gst_element_call_async);
  struct Call {
    GstElementCallAsyncFunc func;
    gpointer data;
    GDestroyNotify notify;
  };
  auto* call = new Call{func, user_data, destroy_notify};
  __tsan_release(call);
  const auto run = [](GstElement* called, gpointer data) {
    __tsan_acquire(data);
    const std::unique_ptr<Call> own(static_cast<Call*>(data));
    own->func(called, own->data);
    if (own->notify != nullptr) own->notify(own->data);
  };
  real(element, run, call, nullptr);
}

void g_mutex_lock(GMutex* mutex) {
  REAL(g_mutex_lock);
  real(mutex);
  __tsan_acquire(mutex);
}

gboolean g_mutex_trylock(GMutex* mutex) {
  REAL(g_mutex_trylock);
  const gboolean locked = real(mutex);
  if (locked) __tsan_acquire(mutex);
  return locked;
}

void g_mutex_unlock(GMutex* mutex) {
  REAL(g_mutex_unlock);
  __tsan_release(mutex);
  real(mutex);
}

void g_rec_mutex_lock(GRecMutex* rec_mutex) {
  REAL(g_rec_mutex_lock);
  real(rec_mutex);
  __tsan_acquire(rec_mutex);
}

/// ThreadSanitizer sees the pthread calls of GLib's lock and unlock, which are tail calls, but not this one.
gboolean g_rec_mutex_trylock(GRecMutex* rec_mutex) {
  REAL(g_rec_mutex_trylock);
  auto* mutex = static_cast<pthread_mutex_t*>(rec_mutex->p);
  const bool locked = mutex != nullptr ? pthread_mutex_trylock(mutex) == 0 : real(rec_mutex) != FALSE;
  if (locked) __tsan_acquire(rec_mutex);
  return static_cast<gboolean>(locked);
}

void g_rec_mutex_unlock(GRecMutex* rec_mutex) {
  REAL(g_rec_mutex_unlock);
  __tsan_release(rec_mutex);
  real(rec_mutex);
}

void g_cond_wait(GCond* cond, GMutex* mutex) {
  REAL(g_cond_wait);
  __tsan_release(mutex);
  real(cond, mutex);
  __tsan_acquire(mutex);
}

gboolean g_cond_wait_until(GCond* cond, GMutex* mutex, gint64 end_time) {
  REAL(g_cond_wait_until);
  __tsan_release(mutex);
  const gboolean signalled = real(cond, mutex, end_time);
  __tsan_acquire(mutex);
  return signalled;
}
}
