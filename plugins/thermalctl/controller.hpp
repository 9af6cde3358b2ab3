// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <atomic>
#include <memory>
#include <mutex>

#include "media/handles.hpp"
#include "stream/pending_settings.hpp"
#include "thermalctl/notifier.hpp"
#include "thermalctl/settings.hpp"

namespace thermal {

/// thermalctl's state: what the user has set, and while it runs, the Session that applies it.
/// Any thread may call it, and only finish() waits for the module.
class Controller {
 public:
  explicit Controller(GstElement* element);

  void set_property(guint id, const GValue* value);
  void get_property(guint id, GValue* value) const;

  /// While running, a bad command gives a warning and false. Before that, it is kept, and start() checks it.
  bool command(Command command);
  /// The setting is no longer sent.
  void unset(const std::string& name);
  /// While running, what the module has; otherwise what the user set.
  [[nodiscard]] std::optional<std::string> value(const std::string& name) const;
  [[nodiscard]] bool is_running() const { return session() != nullptr; }
  [[nodiscard]] bool connected() const;
  [[nodiscard]] Owned<GstStructure> info() const;

  /// Throws if the port does not open or a command is bad.
  void start();
  void stop();
  /// Waits for the commands given so far, and posts an error if one fails.
  void finish();
  /// While set, finish() returns at once.
  void set_flushing(bool flushing) { flushing_ = flushing; }
  /// thermalsrc asks for the state of the module, which may have lost its power if the signal was lost.
  void answer_source(bool signal_lost);
  /// For each buffer, on the streaming thread.
  void take_buffer(GstBuffer* buffer);
  /// Whether that buffer came before the settings were in force, and no thermalsrc has marked it so.
  bool must_mark_pending();
  Notifier& notifier() { return notifier_; }

 private:
  [[nodiscard]] Session* session() const;

  GstElement* element_;
  Notifier notifier_;
  std::atomic<bool> flushing_ = false;
  std::atomic<bool> hears_source_ = false;
  std::atomic<bool> marks_buffers_ = false;  ///< False for a file, which no setting changes.
  PendingSettings pending_;
  std::atomic<GstClockTime> stream_end_ = GST_CLOCK_TIME_NONE;  ///< Of the last buffer.

  /// Guards what follows. It is taken before the session's lock, and never held while posting a message or
  /// while the session stops, since handlers of its messages may use properties.
  mutable std::mutex mutex_;
  ControlSettings settings_;
  std::vector<Command> wanted_;
  std::vector<Command> first_actions_;
  std::unique_ptr<Session> session_;
};

}  // namespace thermal
