// SPDX-License-Identifier: LGPL-2.1-or-later
#include "thermalsrc/watchdog.hpp"

#include <functional>
#include <utility>

#include "base/text.hpp"
#include "common/messages.hpp"

namespace thermal {
namespace {

constexpr Milliseconds kTick(50);
/// A push that takes this long is taken to be stuck rather than slow.
constexpr Milliseconds kStuck(250);
/// A core may send only blanking for its first seven seconds or so.
constexpr Milliseconds kStartAllowance(15000);
constexpr int kChecksBeforeWarning = 8;
constexpr guint kQueuedFrames = 4;
/// More than any encoder looks ahead.
constexpr guint kMaxQueuedFrames = 256;
constexpr guint kMaxQueuedBytes = 512 << 20;

guint uint_property(GstElement* element, const char* name) {
  guint value = 0;
  g_object_get(element, name, &value, nullptr);
  return value;
}

}  // namespace

Watchdog::Watchdog(GstElement* element, const SourceSettings& settings, const std::array<Branch, 2>& branches)
    : element_(element), timeout_(settings.timeout_ms), reconnect_(settings.reconnect), branches_(branches) {
  for (const Branch& branch : branches_) {
    g_object_set(branch.queue, "max-size-buffers", kQueuedFrames, "max-size-bytes", kMaxQueuedBytes,
                 "max-size-time", guint64{0}, nullptr);
  }
  thread_ = std::jthread([this](const std::stop_token& stop) { run(stop); });
}

void Watchdog::expect_frames(bool expect) {
  const std::scoped_lock lock(mutex_);
  if (expect && !expecting_) {
    since_ = Clock::now();
    start_allowance_end_ = since_ + kStartAllowance;
  }
  expecting_ = expect;
}

void Watchdog::end() {
  const std::scoped_lock lock(mutex_);
  ended_ = true;
}

void Watchdog::set_pushing(bool pushing) {
  const std::scoped_lock lock(mutex_);
  pushing_ = pushing;
  ended_ = ended_ && !pushing;
  since_ = Clock::now();
}

bool Watchdog::frame_arrived(const StreamShape& shape, bool embedded_sync) {
  std::unique_lock lock(mutex_);
  explanation_.clear();
  if (lost_ && !reconnect_) return false;
  const bool was_lost = std::exchange(lost_, false);
  reconnects_ += was_lost && locked_ ? 1 : 0;
  if (!was_lost && locked_ == shape.layout) return false;
  const Layout& layout = shape.layout;
  locked_ = layout;
  lock.unlock();

  post_structure(element_,
                 gst_structure_new(
                     "thermal-signal", "state", G_TYPE_STRING, "locked",                             //
                     "model", G_TYPE_STRING, layout.model != nullptr ? layout.model->name : "auto",  //
                     "format", G_TYPE_STRING, name_of(layout.packing->format),                       //
                     "sync", G_TYPE_STRING, embedded_sync ? "embedded" : "external",                 //
                     "width", G_TYPE_INT, layout.width, "height", G_TYPE_INT, layout.height,         //
                     "framerate", GST_TYPE_FRACTION, shape.rate.numerator, shape.rate.denominator, nullptr));
  return was_lost;
}

void Watchdog::data_arrived(bool module_is_starting, const std::function<std::string()>& explain) {
  std::unique_lock lock(mutex_);
  const auto now = Clock::now();
  if (module_is_starting && now < start_allowance_end_) since_ = now;
  if (lost_ || timeout_.count() == 0 || now - since_ < timeout_ / 2 || now - explained_ < timeout_ / 4) {
    return;
  }
  explained_ = now;
  lock.unlock();
  std::string explanation = explain();
  lock.lock();
  explanation_ = std::move(explanation);
}

void Watchdog::lose_signal(const Error& reason) {
  {
    const std::scoped_lock lock(mutex_);
    if (std::exchange(lost_, true)) return;
  }
  const Owned<gchar> text(g_utf8_make_valid(reason.what(), -1));
  post_structure(element_, gst_structure_new("thermal-signal", "state", G_TYPE_STRING, "lost", "reason",
                                             G_TYPE_STRING, text.get(), nullptr));
  if (reconnect_) {
    post_warning(element_, reason);
  } else {
    post_error(element_, reason);
    // Only now may the stream stop, or its own vaguer error could come first.
    failed_ = true;
  }
}

uint64_t Watchdog::reconnects() const {
  const std::scoped_lock lock(mutex_);
  return reconnects_;
}

void Watchdog::run(const std::stop_token& stop) {
  std::unique_lock lock(mutex_);
  while (!wake_.wait_for(lock, stop, kTick, [&] { return stop.stop_requested(); })) {
    const auto waited = Clock::now() - since_;
    if (pushing_ && waited > kStuck) {
      since_ = Clock::now();
      lock.unlock();
      relieve_branches();
      lock.lock();
    } else if (!pushing_ && expecting_ && !ended_ && !lost_ && timeout_.count() > 0 && waited > timeout_) {
      const Error reason(
          Error::Kind::Io,
          cat("No frame for ", timeout_.count(), " ms. ",
              explanation_.empty()
                  ? "Check the module's power and cable and that its video output is on, or raise timeout."
                  : explanation_));
      lock.unlock();
      lose_signal(reason);
      lock.lock();
    }
  }
}

/// An encoder that looks ahead gives a muxer nothing for dozens of frames, and the muxer takes nothing from
/// the other pad meanwhile. Queues that long would only add delay elsewhere, so they grow on demand.
void Watchdog::relieve_branches() {
  for (size_t i = 0; i < branches_.size(); ++i) {
    const Branch& full = branches_.at(i);
    const Branch& starved = branches_.at(1 - i);
    const guint limit = uint_property(full.queue, "max-size-buffers");
    if (!starved.is_linked() || uint_property(starved.queue, "current-level-buffers") > 0 ||
        uint_property(full.queue, "current-level-buffers") < limit) {
      continue;
    }
    if (limit < kMaxQueuedFrames) {
      g_object_set(full.queue, "max-size-buffers", 4 * limit, nullptr);
    } else if (playing_ && ++checks_at_limit_ == kChecksBeforeWarning) {
      post_warning(
          element_,
          Error(Error::Kind::Stream,
                cat("Nothing is taking frames from the ", full.name(), " pad, which holds up the ",
                    starved.name(), " pad too. Read from it, or put 'queue leaky=downstream' behind it.")));
    }
  }
}

}  // namespace thermal
