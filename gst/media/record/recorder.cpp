// SPDX-License-Identifier: LGPL-2.1-or-later
#include "media/record/recorder.hpp"

#include <cstring>
#include <utility>

#include "base/text.hpp"
#include "media/error_codes.hpp"

namespace thermal {
namespace {

Error failure_of(GstMessage* message, const std::string& path) {
  g_autoptr(GError) error = nullptr;
  g_autofree gchar* details = nullptr;
  gst_message_parse_error(message, &error, &details);
  if (g_error_matches(error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NO_SPACE_LEFT))
    return write_error(path, ENOSPC);
  // filesink gives any other errno only as text.
  for (const int number : {ENOSPC, EDQUOT, EFBIG, EIO, EROFS}) {
    if (details != nullptr && std::strstr(details, g_strerror(number)) != nullptr)
      return write_error(path, number);
  }
  return {Error::Kind::Io, cat("Recording has failed in ", GST_MESSAGE_SRC_NAME(message), ": ",
                               error->message, " Check the medium, or try --no-preview.")};
}

}  // namespace

Recorder::Recorder(GstElement* element, const RecorderSettings& settings)
    : settings_(settings), files_(settings.files), element_(element) {}

void Recorder::post(const std::function<GstMessage*(GstObject* source)>& make) {
  std::unique_lock lock(mutex_);
  const Owned<GstElement> element(element_ != nullptr ? GST_ELEMENT(gst_object_ref(element_)) : nullptr);
  lock.unlock();
  if (element) gst_element_post_message(element.get(), make(GST_OBJECT(element.get())));
}

void Recorder::fail(const std::exception& failure) {
  if (has_failed_.exchange(true)) return;
  post([&](GstObject* source) {
    return gst_message_new_error(source, gerror_of(failure, GST_RESOURCE_ERROR_WRITE).get(), nullptr);
  });
}

void Recorder::warn(const std::string& text) {
  post([&](GstObject* source) {
    return gst_message_new_warning(
        source, gerror_of(Error(Error::Kind::Io, text), GST_RESOURCE_ERROR_WRITE).get(), nullptr);
  });
}

bool Recorder::attempt(const std::function<void()>& body) noexcept {
  try {
    body();
    return true;
  } catch (const std::exception& failure) {
    fail(failure);
    return false;
  }
}

Owned<GstStructure> Recorder::stats() const {
  Owned<GstStructure> stats(gst_structure_new("thermal-recording", "written", G_TYPE_UINT64, written_.load(),
                                              "dropped", G_TYPE_UINT64, dropped_.load(), nullptr));
  const std::scoped_lock lock(mutex_);
  for (const auto& [name, text] :
       {std::pair("first", files_.first()), {"location", files_.last()}, {"preview", preview_encoder_}}) {
    if (!text.empty())
      gst_structure_set(stats.get(), name, G_TYPE_STRING,
                        Owned<gchar>(g_utf8_make_valid(text.c_str(), -1)).get(), nullptr);
  }
  return stats;
}

std::optional<std::string> Recorder::next_file() {
  std::optional<std::string> path;
  if (!has_failed_) attempt([&] { path = files_.create_next([&](const std::string& text) { warn(text); }); });
  return path;
}

void Recorder::take_message(GstMessage* message) {
  if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_ERROR) fail(failure_of(message, files_.last()));
  const bool opens = gst_message_has_name(message, "splitmuxsink-fragment-opened");
  if (has_failed_ || !(opens || gst_message_has_name(message, "splitmuxsink-fragment-closed"))) return;
  if (!opens && !attempt([&] { files_.check(); })) return;
  post([&](GstObject* source) {
    Owned<GstStructure> fields = stats();
    gst_structure_set(fields.get(), "state", G_TYPE_STRING, opens ? "opened" : "closed", nullptr);
    return gst_message_new_element(source, fields.release());
  });
}

void Recorder::expect_end() {
  Clock::time_point unset = Clock::time_point::max();
  // No backlog takes this long.
  deadline_.compare_exchange_strong(unset, Clock::now() + std::chrono::seconds(60));
}

bool Recorder::gives_up() {
  if (Clock::now() > deadline_.load()) {
    fail(Error(Error::Kind::Io,
               cat("The end of ", settings_.files.name, " could not be written. Check the medium.")));
  }
  return has_failed_;
}

void Recorder::watch_files() {
  for (bool goes_on = true; goes_on;) {
    std::unique_lock lock(mutex_);
    goes_on = !changed_.wait_for(lock, Milliseconds(500), [&] { return is_closing_; });
    lock.unlock();
    if (!goes_on) muxer_.reset();
    attempt([&] {
      files_.check();
      if (syncs_) files_.sync();
    });
  }
  announce(is_synced_);
}

/// A Matroska track has one size, so another size needs another file.
void Recorder::start_muxer(const FramePacker::Packed& frame) {
  if (!watcher_.joinable()) watcher_ = std::thread([self = shared_from_this()] { self->watch_files(); });
  if (muxer_) muxer_->finish();
  if (has_failed_) return;
  if (muxer_ && !settings_.files.is_numbered) {
    throw Error(Error::Kind::Stream, cat("The picture's size has changed, so ", files_.last(),
                                         " ends here. With --split, a new file would begin."));
  }
  muxer_.reset();
  muxer_ =
      std::make_unique<Muxer>(settings_.muxer, frame.info, frame.calibration, static_cast<Listener&>(*this));
  const std::scoped_lock lock(mutex_);
  preview_encoder_ = muxer_->preview_encoder();
}

void Recorder::take_frame(GstBuffer* frame) noexcept {
  if (has_failed_) return;
  if (dropped_ > 0 && !std::exchange(warned_of_drops_, true)) {
    warn(
        "Frames are dropped, since the disk or an encoder is too slow. Try a faster disk, --no-preview or "
        "--codec huffyuv.");
  }
  attempt([&] {
    FramePacker::Packed packed = packer_.pack(frame);
    if (!packed.buffer) return;
    const auto shape_of = [](const GstVideoInfo& info) {
      return std::tuple(info.finfo, info.width, info.height);
    };
    if (!muxer_ || shape_of(muxer_->info()) != shape_of(packed.info)) start_muxer(packed);
    if (!has_failed_) muxer_->write(std::move(packed.buffer));
  });
}

void Recorder::announce(bool& flag) {
  const std::scoped_lock lock(mutex_);
  flag = true;
  changed_.notify_all();
}

bool Recorder::await(const bool& flag) {
  std::unique_lock lock(mutex_);
  return changed_.wait_until(lock, deadline_.load(), [&] { return flag; });
}

void Recorder::close() noexcept {
  expect_end();
  if (watcher_.joinable()) {
    if (muxer_) muxer_->finish();
    announce(is_closing_);
    if (await(is_synced_)) {
      watcher_.join();
    } else {
      gives_up();
      watcher_.detach();
    }
  }
  announce(is_closed_);
}

void Recorder::await_end() {
  if (!await(is_closed_)) gives_up();
  const std::scoped_lock lock(mutex_);
  element_ = nullptr;
}

}  // namespace thermal
