// SPDX-License-Identifier: LGPL-2.1-or-later

#include "commands.hpp"
#include "common/input_options.hpp"
#include "common/termination.hpp"
#include "control/dialects.hpp"
#include "device/control_device.hpp"
#include "formats/date.hpp"
#include "media/capture_time.hpp"
#include "render/paint/magnifier.hpp"
#include "view/playback.hpp"
#include "view/snapshot.hpp"
#include "view/window.hpp"

namespace thermal::tool {
namespace {

std::vector<Option> view_options() {
  std::vector<Option> options = {
      {"palette", "NAME|FILE", "The colours to begin with"},
      {"magnify", "FACTOR", "Enlarge the picture, from 1 to 8 times. The default suits the screen"},
      {"denoise", "STRENGTH", "Take grain out of the picture, from 0 to 1. The default is 0.5"},
      {"control", "PORT", "A module's serial port, for an FFC. It needs --model"}};
  return options + reading_options() + input_options();
}

/// The model of a USB camera that takes commands. Null for any other input, and for a camera that is not
/// there.
const Model* usb_model_of(const Input& input) {
  if (input.kind != InputKind::Node) return nullptr;
  try {
    // thermalsrc gives the warning.
    const std::string path =
        input.path == v4l2::kAutoDevice
            ? v4l2::auto_camera(input.stream, std::nullopt, [](const std::string&) {}).path
            : input.path;
    return &model_named(ControlDevice(path).target_for(nullptr).model);
  } catch (const Error&) {
    return nullptr;
  }
}

/// Null if there is nothing to send commands to.
GstElement* add_control(InputPipeline& input, const Arguments& arguments, std::string& why_not) {
  const Input& camera = input.input();
  const bool has_port = arguments.has("control");
  if (has_port && !input.input().is_live)
    refuse(cat("--control is for cameras, and ", camera.path, " is none. Leave it out."));
  if (has_port && camera.stream.model == nullptr)
    refuse("--control needs --model, since each model has its own commands.");
  // The simulated module understands any serial dialect.
  const Model* model = has_port                              ? camera.stream.model
                       : camera.kind == InputKind::Simulator ? &model_named("micro3")
                                                             : usb_model_of(camera);
  if (model == nullptr) return nullptr;
  try {
    // A missing permission must not cost the picture.
    const Target target = target_of(model);
    if (!has_port) ControlDevice(camera.path).open(target, {target.dialect->baud_rate, {}, termination()});
  } catch (const Error& error) {
    if (has_port) throw;
    why_not = error.what();
    return nullptr;
  }
  GstElement* control = input.append(make_element("thermalctl", cat("model=", model->name)));
  set_property(control, "device", has_port ? arguments.text("control") : camera.path);
  return control;
}

/// Acts on the keys that thermalpalette leaves over, and writes the caption.
class Viewer {
 public:
  Viewer(InputPipeline& input, Owned<GstElement> sink, const Arguments& arguments)
      : input_(input),
        control_(add_control(input, arguments, why_no_control_)),
        window_(
            input, std::move(sink),
            properties_of("thermalpalette", reading_options() + std::vector<Option>{{"denoise"}}, arguments),
            arguments.has("palette") ? arguments.text("palette") : "",
            static_cast<int>(arguments.integer("magnify", 1, kMaxMagnification, 0))),
        playback_(input, window_.palette(), window_.sink()) {
    say("Press h for help");
  }
  Viewer(const Viewer&) = delete;
  Viewer& operator=(const Viewer&) = delete;
  ~Viewer() { input_.pipeline().stop(); }

  /// Returns whether to go on.
  bool tick() {
    for (const std::string& key : window_.take_keys()) take_key(key.size() == 1 ? lower_case(key) : key);
    if (const std::string text = caption(); text != std::exchange(caption_, text))
      set_property(window_.palette(), "caption", text);
    playback_.tick();
    return !has_quit_ && !window_.is_closed() && !is_terminating();
  }

  void add_to(Report& report, bool as_json);

 private:
  void take_key(const std::string& key);
  void take_snapshot();
  void run_ffc();
  [[nodiscard]] std::string caption() const;
  void say(const std::string& text) {
    notice_ = text;
    notice_end_ = Clock::now() + std::chrono::seconds(3);
  }

  InputPipeline& input_;
  std::string why_no_control_ =
      "An FFC needs a USB camera that takes commands, or --control PORT and --model.";
  GstElement* control_;
  Window window_;
  Playback playback_;
  std::string caption_;
  std::string notice_;
  Clock::time_point notice_end_;
  std::vector<std::string> snapshots_;
  bool shows_help_ = false;
  bool has_quit_ = false;
};

void Viewer::take_key(const std::string& key) {
  using std::chrono::seconds;
  if (key == "q" || key == "Escape") has_quit_ = true;
  if (key == "h") shows_help_ = !shows_help_;
  if (key == "s") take_snapshot();
  if (key == "f") run_ffc();
  // Sinks differ in how they name keys.
  if (key == "space" || key == " ") playback_.toggle_pause();
  if (key == "period" || key == ".") playback_.step(true);
  if (key == "comma" || key == ",") playback_.step(false);
  if (key == "Right") playback_.seek_by(seconds(5));
  if (key == "Left") playback_.seek_by(seconds(-5));
  if (key == "Up") playback_.seek_by(seconds(60));
  if (key == "Down") playback_.seek_by(seconds(-60));
  if (key == "Home") playback_.seek_by(-std::chrono::years(1));
}

void Viewer::take_snapshot() {
  const Owned<GstSample> frame = playback_.frame();
  try {
    if (!frame) return;
    say("Saved " + snapshots_.emplace_back(save_snapshot(frame.get(), window_.palette())));
  } catch (const Error& error) {
    say(cat("Not saved. ", error.what()));
    warn(error.what());
  }
}

void Viewer::run_ffc() {
  gboolean is_queued = FALSE;
  if (control_ != nullptr) g_signal_emit_by_name(control_, "ffc", &is_queued);
  if (control_ == nullptr) warn(why_no_control_);
  say(is_queued ? "FFC" : control_ != nullptr ? "The camera takes no FFC" : why_no_control_);
}

std::string Viewer::caption() const {
  std::vector<std::string> lines;
  if (shows_help_) {
    lines = {"s: snapshot.  Space: pause.  q: quit"};
    if (control_ != nullptr) lines.emplace_back("f: FFC");
    if (playback_.can_seek())
      lines.insert(lines.end(), {"Comma, full stop: one frame back, on",
                                 "Left, Right: 5 s.  Down, Up: 1 min.  Home: start"});
  }
  if (Clock::now() < notice_end_) lines.push_back(notice_);
  const Owned<GstSample> frame = playback_.frame();
  const bool is_paused = playback_.is_paused();
  if (!frame || (input_.input().is_live && !is_paused)) return join(lines, "\n");
  GstBuffer* buffer = gst_sample_get_buffer(frame.get());
  // While it plays, whole seconds are easier to read.
  const double time = static_cast<double>(GST_BUFFER_PTS(buffer)) / GST_SECOND;
  const auto date = date_of(capture_time_of(buffer));
  lines.push_back(cat(is_paused ? "PAUSED   " : "",
                      input_.input().is_live
                          ? ""
                          : cat(is_paused ? format_fixed(time, 2) : cat(static_cast<int64_t>(time)), " s   "),
                      date ? local_text(*date, "%F %T") : ""));
  return join(lines, "\n");
}

void Viewer::add_to(Report& report, bool as_json) {
  if (!window_.readings().empty()) report.add_list("readings", window_.readings());
  if (!snapshots_.empty()) report.add_list("snapshots", snapshots_);
  g_autofree gchar* regions = nullptr;
  g_object_get(window_.palette(), "regions", &regions, nullptr);
  if (regions == nullptr) return;
  if (as_json) return report.add_text("regions", regions);
  report.print(false);
  print(cat("regions=", without_control_characters(Owned<gchar>(g_shell_quote(regions)).get()), "\n"));
}

void view(const Arguments& given, Report& report) {
  termination();
  const Arguments arguments = with_properties_as_options(given, 1, view_options());
  InputPipeline input(input_of(arguments), {}, warn);
  input.keep_up();
  input.allow_picture();
  Viewer viewer(input, open_video_sink(), arguments);
  try {
    input.run(
        termination(), [&] { return viewer.tick(); }, Milliseconds(10));
  } catch (const Error&) {
    // The regions are the user's work.
    viewer.add_to(report, arguments.has("json"));
    throw;
  }
  viewer.add_to(report, arguments.has("json"));
}

}  // namespace

Subcommand view_command() {
  return {"view",
          "INPUT",
          "Show a camera or a recording in a window, and read temperatures with the pointer",
          cat(kInputHelp,
              "In the window, h shows the keys. At the end it prints the regions that you have set.\n"),
          view_options(),
          1,
          1 + view_options().size(),
          view};
}

}  // namespace thermal::tool
