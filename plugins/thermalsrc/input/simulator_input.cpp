// SPDX-License-Identifier: LGPL-2.1-or-later
#include <memory>

#include "sim/module.hpp"
#include "sim/video_output.hpp"
#include "thermalsrc/input/input.hpp"

namespace thermal {
namespace {

class SimulatorInput : public Input {
 public:
  explicit SimulatorInput(const SourceSettings& settings)
      : module_(sim::Module::named(settings.device)),
        output_(settings.stream),
        framerate_(settings.framerate),
        burns_(settings.sim_scene == SimScene::Fire) {}

  Result read(const Context& context) override {
    do {
      if (!await_frame(context)) return {GST_FLOW_FLUSHING};
      sim::ImageSettings image = module_->image_settings();
      if (burns_) image.fire_seconds = std::chrono::duration<double>(rate().time_of(number_)).count();
      bytes_ = output_.frame(number_++, image);
    } while (bytes_.empty());

    Owned<GstBuffer> buffer = lend(bytes_);
    GST_BUFFER_PTS(buffer.get()) = *due_;
    GST_BUFFER_OFFSET(buffer.get()) = number_ - 1;
    GST_BUFFER_OFFSET_END(buffer.get()) = number_;
    const Transport transport = output_.transport();
    return {GST_FLOW_OK, std::move(buffer), TransportFormat{transport, transport.row_bytes, rate()}};
  }

  [[nodiscard]] bool has_backlog() const override { return false; }

 private:
  [[nodiscard]] Rate rate() const { return framerate_.numerator > 0 ? framerate_ : output_.layout().rate; }

  bool await_frame(const Context& context) {
    const GstClockTime period = gst_util_uint64_scale_int(GST_SECOND, rate().denominator, rate().numerator);
    const GstClockTime now = context.running_time();
    // A flush may have set the running time back.
    GstClockTime due = due_ && *due_ < now + period ? *due_ + period : now;
    // Like a real module, it does not wait for a reader that has fallen far behind.
    const uint64_t missed = now > due + GST_SECOND ? (now - due) / period : 0;
    due += missed * period;
    if (!context.interrupt.sleep_until(Clock::now() + std::chrono::nanoseconds(GST_CLOCK_DIFF(now, due)))) {
      return false;
    }
    number_ += missed;
    due_ = due;
    return true;
  }

  std::shared_ptr<sim::Module> module_;
  sim::VideoOutput output_;
  Rate framerate_;
  bool burns_;
  uint64_t number_ = 0;
  std::optional<GstClockTime> due_;
  Bytes bytes_;
};

}  // namespace

std::unique_ptr<Input> open_simulator(const SourceSettings& settings) {
  return std::make_unique<SimulatorInput>(settings);
}

}  // namespace thermal
