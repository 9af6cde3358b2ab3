// SPDX-License-Identifier: LGPL-2.1-or-later
#include "device/control_device.hpp"

#include "control/dialects.hpp"
#include "control/transports/logged_port.hpp"
#include "control/transports/serial.hpp"
#include "control/transports/usb.hpp"
#include "sim/uart.hpp"

namespace thermal {

bool ControlDevice::names_camera() const {
  std::error_code ignored;
  return name_ == v4l2::kAutoDevice || name_.starts_with("/dev/v4l/") ||
         std::filesystem::weakly_canonical(name_, ignored).string().starts_with("/dev/video");
}

/// Commands go only to a camera whose USB id is the model's, since they could harm any other device.
v4l2::Camera ControlDevice::find_camera(const Target* target) {
  const auto fits = [&](const v4l2::Camera& camera) {
    return camera.usb && camera.model != nullptr && camera.model->dialect != nullptr &&
           std::ranges::count(camera.model->usb_ids, camera.usb->id()) > 0 &&
           (target == nullptr || camera.model->name == target->model);
  };
  std::optional<v4l2::Camera> camera;
  if (name_ == v4l2::kAutoDevice) {
    v4l2::Survey found = v4l2::survey();
    if (std::ranges::any_of(found.cameras, fits)) std::erase_if(found.cameras, std::not_fn(fits));
    camera = v4l2::the_camera(found, camera_);
  } else {
    camera = v4l2::usb_camera(v4l2::Node(name_));
  }
  if (!camera || !fits(*camera)) {
    refuse(cat(camera ? camera->path : name_, " is no USB camera whose commands are known",
               target != nullptr ? cat(" as those of model ", target->model) : "",
               ". Check model; for a module on a serial port, set device to that port."));
  }
  return *(camera_ = camera);
}

Target ControlDevice::target_for(const Model* model) {
  if (model == nullptr && sim::is_simulator(name_)) model = &models().front();
  return target_of(model == nullptr && names_camera() ? find_camera(nullptr).model : model);
}

std::unique_ptr<Port> ControlDevice::open_port(const Target& target, int baud_rate) {
  log_("Opening ", name_, " at ", baud_rate, " baud, for ", target.model);
  if (sim::is_simulator(name_))
    return with_log(sim::open_port({target, sim::Module::named(name_)}, baud_rate), log_);
  const auto path = names_camera() ? find_camera(&target).usb->serial_port() : name_;
  if (!path)
    throw Error(Error::Kind::NotFound, cat("The camera at ", camera_->path,
                                           " has no serial port. Load the kernel's module cdc_acm."));
  try {
    return with_log(thermal::open_port(*path, baud_rate), log_);
  } catch (const Error& error) {
    if (error.kind() != Error::Kind::Permission || !camera_) throw;
    throw Error(
        error.kind(),
        cat(error.what(), " For the user at the screen, the udev rule 70-gst-thermal.rules is enough."));
  }
}

std::unique_ptr<CommandTransport> ControlDevice::open(const Target& target,
                                                      const CommandTransport::Setup& setup) {
  const Dialect& dialect = *target.dialect;
  if (dialect.link == Link::Serial)
    return std::make_unique<SerialTransport>(open_port(target, setup.baud_rate), dialect.codec, setup);
  if (!names_camera()) {
    refuse(cat("Model ", target.model, " takes its commands over USB, and ", name_,
               " is no camera. Set device to auto, or to its video node."));
  }
  const v4l2::Camera camera = find_camera(&target);
  log_("Opening ", camera.path, ", for ", target.model);
  return dialect.link == Link::UvcExtension ? open_uvc_extension(camera.path, *camera.usb, setup, log_)
                                            : open_usb_vendor(*camera.usb, setup, log_);
}

}  // namespace thermal
