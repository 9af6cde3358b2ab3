# Each element is a library of its own, since each has its own debug category also in a unity build.
elements = []
foreach name, sources : {
  'thermalctl': files(
    'thermalctl/controller.cpp',
    'thermalctl/gstthermalctl.cpp',
    'thermalctl/module_properties.cpp',
    'thermalctl/notifier.cpp',
    'thermalctl/settings.cpp',
  ),
  'thermalpalette': files(
    'thermalpalette/draw/interaction.cpp',
    'thermalpalette/draw/magnification.cpp',
    'thermalpalette/draw/redraw.cpp',
    'thermalpalette/draw/region_editing.cpp',
    'thermalpalette/draw/renderer.cpp',
    'thermalpalette/gstthermalpalette.cpp',
    'thermalpalette/input/frame_reader.cpp',
    'thermalpalette/input/row_trim.cpp',
    'thermalpalette/input/video_formats.cpp',
    'thermalpalette/measure/meter.cpp',
    'thermalpalette/measure/reporter.cpp',
    'thermalpalette/measure/status_reporter.cpp',
    'thermalpalette/measure/warnings.cpp',
    'thermalpalette/run.cpp',
    'thermalpalette/settings/list_syntax.cpp',
    'thermalpalette/settings/presets.cpp',
    'thermalpalette/settings/settings.cpp',
    'thermalpalette/settings/settings_store.cpp',
  ),
  'thermalsrc': files(
    'thermalsrc/demux.cpp',
    'thermalsrc/gstthermalsrc.cpp',
    'thermalsrc/input/file_input.cpp',
    'thermalsrc/input/input.cpp',
    'thermalsrc/input/input_caps.cpp',
    'thermalsrc/input/input_link.cpp',
    'thermalsrc/input/simulator_input.cpp',
    'thermalsrc/input/v4l2_input.cpp',
    'thermalsrc/input/wire_feed.cpp',
    'thermalsrc/output/advice.cpp',
    'thermalsrc/output/frame_pool.cpp',
    'thermalsrc/output/frame_writer.cpp',
    'thermalsrc/output/output.cpp',
    'thermalsrc/output/output_caps.cpp',
    'thermalsrc/output/pad_pusher.cpp',
    'thermalsrc/output/pad_queue.cpp',
    'thermalsrc/seeking.cpp',
    'thermalsrc/settings.cpp',
    'thermalsrc/signal_state.cpp',
    'thermalsrc/stream.cpp',
    'thermalsrc/uri.cpp',
  ),
}
  elements += static_library(name, sources, dependencies: [media_dep, gstthermal_dep], pic: true,
                             gnu_symbol_visibility: 'inlineshidden', override_options: cpp20)
endforeach

plugin_sources = files(
  'common/messages.cpp',
  'common/model_property.cpp',
  'common/properties.cpp',
  'common/ticker.cpp',
  'deviceprovider/gstthermaldevice.cpp',
  'deviceprovider/gstthermaldeviceprovider.cpp',
  'plugin.cpp',
)

plugin_dir = get_option('libdir') / 'gstreamer-1.0'
plugin = shared_library(
  'gstthermal', plugin_sources,
  link_whole: elements,
  dependencies: [media_dep, gstthermal_dep],
  gnu_symbol_visibility: 'inlineshidden',
  link_args: ['-Wl,--version-script=' + meson.current_source_dir() / 'exports.map', own_runtime],
  link_depends: 'exports.map',
  override_options: cpp20,
  install: true,
  install_dir: plugin_dir,
)
plugin_include = include_directories('.')

devenv = environment()
devenv.prepend('GST_PLUGIN_PATH', meson.current_build_dir())
meson.add_devenv(devenv)
