// SPDX-License-Identifier: LGPL-2.1-or-later
#include <functional>
#include <memory>
#include <tuple>
#include <utility>

#include "capture/cameras.hpp"
#include "capture/capture.hpp"
#include "capture/pixel_formats.hpp"
#include "thermalsrc/input/input.hpp"

namespace thermal {
namespace {

constexpr Milliseconds kReopenPause(250);

class V4l2Input : public Input {
 public:
  V4l2Input(const SourceSettings& settings, const Log& log, Warn warn,
            std::function<void(const Error&)> on_loss)
      : device_(settings.device),
        config_{settings.stream,
                settings.pixel_format.empty() ? std::nullopt
                                              : std::optional(v4l2::fourcc_named(settings.pixel_format)),
                settings.configure_graph, log},
        reconnect_(settings.reconnect),
        // Longer than the timeout, so that a module which is slow to start is not restarted for ever.
        timeout_(settings.reconnect && settings.timeout_ms > 0
                     ? Milliseconds(settings.timeout_ms) + Milliseconds(2000)
                     : std::chrono::hours(24)),
        waits_(settings.wait_for_device),
        warn_(std::move(warn)),
        on_loss_(std::move(on_loss)) {
    try {
      open();
    } catch (const Error& error) {
      if (!is_worth_waiting_for(error)) throw;
    }
  }

  Result read(const Context& context) override {
    while (!context.interrupt.is_raised()) {
      try {
        if (!capture_) open();
        if (const auto frame = capture_->next(Clock::now() + timeout_, context.interrupt)) {
          return result_of(*frame, context);
        }
        // Receivers that have lost their sync often find it only when started anew.
        if (context.interrupt.is_raised()) break;
        close();
        has_streamed_ = true;
      } catch (const Error& error) {
        // If the device has never streamed, the setup is wrong, and waiting will not mend that.
        has_streamed_ = has_streamed_ || (capture_ && capture_->is_streaming());
        if (!has_streamed_ && !is_worth_waiting_for(error)) throw;
        config_.log("Closing the device: ", error.what());
        close();
        on_loss_(error);
        if (!reconnect_) return {GST_FLOW_ERROR};
        std::ignore = context.interrupt.sleep_until(Clock::now() + kReopenPause);
      }
    }
    return {GST_FLOW_FLUSHING};
  }

 private:
  /// For a device that has never streamed.
  bool is_worth_waiting_for(const Error& error) {
    if (waits_ && error.kind() == Error::Kind::NotFound) {
      absent_at_ = Clock::now();
      return true;
    }
    // A new node belongs to root until udev has set its permissions.
    return error.kind() == Error::Kind::Permission && absent_at_ &&
           Clock::now() < *absent_at_ + std::chrono::seconds(3);
  }

  void open() {
    // A camera that returns may have another number.
    if (device_ == v4l2::kAutoDevice) camera_ = v4l2::auto_camera(config_.stream, camera_, warn_);
    capture_.emplace(camera_ ? camera_->path : device_, config_, known_format_);
  }

  void close() {
    capture_.reset();
    first_of_capture_ = true;
  }

  Result result_of(const v4l2::Capture::CapturedFrame& frame, const Context& context) {
    Owned<GstBuffer> buffer = frame.bytes.empty() ? Owned<GstBuffer>(gst_buffer_new()) : lend(frame.bytes);
    if (frame.bytes.empty()) GST_BUFFER_FLAG_SET(buffer.get(), GST_BUFFER_FLAG_CORRUPTED);
    const auto now = static_cast<GstClockTimeDiff>(context.running_time());
    GST_BUFFER_PTS(buffer.get()) =
        std::max<GstClockTimeDiff>(0, now - std::chrono::nanoseconds(frame.age).count());

    if (first_of_capture_) {
      first_of_capture_ = false;
      GST_BUFFER_FLAG_SET(buffer.get(), GST_BUFFER_FLAG_DISCONT);
      number_offset_ = next_number_ - frame.number;
      known_format_ = capture_->format();
      // Caps stay as they are across a reconnect, unless the rate has really changed.
      const Rate rate =
          input_caps_ && input_caps_->rate.is_near(capture_->rate()) ? input_caps_->rate : capture_->rate();
      input_caps_ = {capture_->transport(), capture_->stride(), rate};
    }
    GST_BUFFER_OFFSET(buffer.get()) = frame.number + number_offset_;
    GST_BUFFER_OFFSET_END(buffer.get()) = next_number_ = frame.number + number_offset_ + 1;
    return {GST_FLOW_OK, std::move(buffer), input_caps_};
  }

  std::string device_;
  v4l2::Config config_;
  bool reconnect_;
  Milliseconds timeout_;
  bool waits_;
  std::optional<Clock::time_point> absent_at_;
  Warn warn_;
  std::function<void(const Error&)> on_loss_;
  std::optional<v4l2::Camera> camera_;
  std::optional<v4l2::Capture> capture_;
  std::optional<v4l2::NodeFormat> known_format_;
  std::optional<TransportFormat> input_caps_;
  bool has_streamed_ = false;
  bool first_of_capture_ = true;
  uint64_t number_offset_ = 0;
  uint64_t next_number_ = 0;
};

}  // namespace

std::unique_ptr<Input> open_v4l2(const SourceSettings& settings, const Log& log, Warn warn,
                                 std::function<void(const Error&)> on_loss) {
  return std::make_unique<V4l2Input>(settings, log, std::move(warn), std::move(on_loss));
}

}  // namespace thermal
