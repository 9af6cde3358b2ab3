// SPDX-License-Identifier: LGPL-2.1-or-later
#include "common/console.hpp"

#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <climits>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>
#include <utility>

#include "base/text.hpp"
#include "common/termination.hpp"
#include "media/handles.hpp"

namespace thermal::tool {
namespace {

/// It is never destroyed, since its thread may be stuck in a write when the program ends.
class Writer {
 public:
  explicit Writer(int fd) : fd_(fd) {
    std::thread([this] { run(); }).detach();
  }

  void add(std::string text) {
    const std::scoped_lock lock(mutex_);
    texts_.push_back(std::move(text));
    changed_.notify_all();
  }

  size_t backlog() {
    const std::scoped_lock lock(mutex_);
    return texts_.size();
  }

  void await(size_t most) {
    std::unique_lock lock(mutex_);
    while (texts_.size() > most &&
           !(is_terminating() && writing_since_ && Clock::now() > *writing_since_ + Milliseconds(500)))
      changed_.wait_for(lock, Milliseconds(100));
  }

  std::atomic<int> error = 0;

 private:
  void run() {
    for (std::unique_lock lock(mutex_);;) {
      changed_.wait(lock, [&] { return !texts_.empty(); });
      // A pipe keeps so many bytes together, also if another program writes to it.
      std::string bytes;
      size_t count = 0;
      while (count < texts_.size() && (count == 0 || bytes.size() + texts_[count].size() <= PIPE_BUF))
        bytes += texts_[count++];
      writing_since_ = Clock::now();
      lock.unlock();
      write_all(bytes);
      lock.lock();
      texts_.erase(texts_.begin(), texts_.begin() + static_cast<ptrdiff_t>(count));
      writing_since_.reset();
      changed_.notify_all();
    }
  }

  void write_all(std::string_view bytes) {
    while (!bytes.empty() && error == 0) {
      const ssize_t count = write(fd_, bytes.data(), bytes.size());
      if (count >= 0) {
        bytes.remove_prefix(count);
      } else if (pollfd output{fd_, POLLOUT, 0}; errno == EAGAIN || errno == EINTR) {
        poll(&output, 1, -1);
      } else {
        error = errno;
      }
    }
  }

  const int fd_;
  std::mutex mutex_;  ///< Guards what follows. It is not held during a write.
  std::condition_variable changed_;
  std::deque<std::string> texts_;  ///< They stay here until they are written.
  std::optional<Clock::time_point> writing_since_;
};

template <int kFd>
Writer& writer() {
  static auto* const made = new Writer(kFd);
  return *made;
}

/// The longest status line that may be on the screen.
std::atomic<size_t> status_length = 0;
std::atomic<uint64_t> lost_warnings = 0;

std::string erasure() {
  return status_length == 0 ? "" : cat("\r", std::string(status_length, ' '), "\r");
}

void print_error(const std::string& line) {
  constexpr size_t kMostLines = 10'000;
  if (writer<STDERR_FILENO>().backlog() >= kMostLines) {
    ++lost_warnings;
    return;
  }
  const uint64_t lost = lost_warnings.exchange(0);
  writer<STDERR_FILENO>().add(cat(
      erasure(),
      lost > 0 ? cat("thermal-tool: ", lost, " lines were left out here, since nothing read them.\n") : "",
      line));
}

}  // namespace

void print(const std::string& text) {
  static const bool is_terminal = isatty(STDOUT_FILENO) != 0;
  writer<STDOUT_FILENO>().add(is_terminal ? erasure() + text : text);
}

size_t unprinted() {
  return writer<STDOUT_FILENO>().backlog();
}

void await_output(size_t most) {
  writer<STDOUT_FILENO>().await(most);
}

int output_error() {
  return writer<STDOUT_FILENO>().error;
}

void warn(const std::string& text) {
  print_error(cat("thermal-tool: ", without_control_characters(text), "\n"));
}

void show_status_line(const std::string& text) {
  if (isatty(STDERR_FILENO) == 0 || writer<STDERR_FILENO>().backlog() > 4) return;
  status_length = std::max(status_length.load(), text.size());
  writer<STDERR_FILENO>().add(erasure() + text);
}

void end_status_line() {
  if (status_length.exchange(0) > 0) writer<STDERR_FILENO>().add("\n");
  // What standard output gets next must come after it.
  writer<STDERR_FILENO>().await(0);
}

void take_over_debug_log() {
  // With that variable, GStreamer has opened a file of its own.
  if (g_getenv("GST_DEBUG_FILE") != nullptr || gst_debug_remove_log_function(nullptr) == 0) return;
  const GstLogFunction log = [](GstDebugCategory* category, GstDebugLevel level, const gchar* file,
                                const gchar* function, gint line, GObject* object, GstDebugMessage* message,
                                gpointer /*data*/) {
    print_error(
        Owned<gchar>(gst_debug_log_get_line(category, level, file, function, line, object, message)).get());
  };
  gst_debug_add_log_function(log, nullptr, nullptr);
}

void flush_console() {
  await_output();
  if (status_length > 0) writer<STDERR_FILENO>().add(erasure());
  writer<STDERR_FILENO>().await(0);
}

std::string without_control_characters(const std::string& text) {
  std::string safe = Owned<gchar>(g_utf8_make_valid(text.c_str(), -1)).get();
  std::ranges::replace_if(
      safe, [](char c) { return g_ascii_iscntrl(c); }, '?');
  return safe;
}

}  // namespace thermal::tool
