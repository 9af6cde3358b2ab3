// SPDX-License-Identifier: LGPL-2.1-or-later
#include "record/recorder.hpp"

#include <utility>

#include "base/text.hpp"
#include "common/report.hpp"
#include "media/input_plane.hpp"
#include "media/stream_info.hpp"

namespace thermal::tool {

Recorder::Recorder(const MuxerSettings& settings, FileSeries& files) : settings_(settings), files_(files) {
  Muxer::require_elements(settings);
}

std::shared_ptr<Muxer> Recorder::muxer() const {
  const std::scoped_lock lock(mutex_);
  return muxer_;
}

/// A Matroska track has one size, so another size needs another file.
std::shared_ptr<Muxer> Recorder::muxer_for(GstPad* pad, GstBuffer* frame) {
  const Owned<GstCaps> caps(gst_pad_get_current_caps(pad));
  const GstVideoInfo info = grey16_info(caps.get()).value();
  std::shared_ptr<Muxer> current = muxer();
  if (current && current->info().width == info.width && current->info().height == info.height) return current;
  if (current) current->finish();
  if (current && !files_.is_numbered()) {
    throw Error(Error::Kind::Stream, cat("The picture's size has changed, so ", files_.last(),
                                         " ends here. With --split, a new file would begin."));
  }
  StreamInfo stream;
  stream.take_caps(caps.get());
  current = std::make_shared<Muxer>(settings_, files_, info, stream.describe(frame).calibration, written_);
  const std::scoped_lock lock(mutex_);
  muxer_ = current;
  return current;
}

void Recorder::take(GstPad* pad, GstBuffer* frame) noexcept {
  try {
    if (const std::scoped_lock lock(mutex_); failure_) return;
    const std::shared_ptr<Muxer> current = muxer_for(pad, frame);
    if (current->write(frame)) return;
    current->check();
    ++dropped_;
    if (!std::exchange(warned_of_drops_, true))
      warn(
          "Frames are dropped, since the disk or an encoder is too slow. Try a faster disk, --no-preview or "
          "--codec huffyuv.");
  } catch (...) {
    const std::scoped_lock lock(mutex_);
    failure_ = std::current_exception();
  }
}

void Recorder::check() {
  const std::shared_ptr<Muxer> current = muxer();
  try {
    if (current) current->check();
    files_.check();
    if (const std::scoped_lock lock(mutex_); failure_) std::rethrow_exception(failure_);
  } catch (...) {
    std::unique_lock lock(mutex_);
    failure_ = std::current_exception();
    lock.unlock();
    if (current) current->abort();
    throw;
  }
}

void Recorder::finish() {
  check();
  if (const auto current = muxer()) current->finish();
}

std::string Recorder::preview_encoder() const {
  const auto current = muxer();
  return current ? current->preview_encoder() : "";
}

}  // namespace thermal::tool
