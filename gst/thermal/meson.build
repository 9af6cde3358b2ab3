# The core knows nothing of GStreamer. It is linked into whatever uses it, and exports nothing.
core_sources = files(
  'agc/agc.cpp',
  'agc/curve.cpp',
  'agc/equaliser.cpp',
  'agc/histogram.cpp',
  'agc/sample.cpp',
  'base/descriptor.cpp',
  'base/devices.cpp',
  'base/input_file.cpp',
  'base/named_values.cpp',
  'base/output_file.cpp',
  'base/text.cpp',
  'base/text_file.cpp',
  'capture/board.cpp',
  'capture/cameras.cpp',
  'capture/capture.cpp',
  'capture/carriers.cpp',
  'capture/failures.cpp',
  'capture/field_weaver.cpp',
  'capture/frame_builder.cpp',
  'capture/frame_counter.cpp',
  'capture/negotiation.cpp',
  'capture/node.cpp',
  'capture/route.cpp',
  'capture/streamer.cpp',
  'control/alarms.cpp',
  'control/catalogue.cpp',
  'control/channel.cpp',
  'control/command.cpp',
  'control/dialects.cpp',
  'control/dialects_hikvision.cpp',
  'control/dialects_iray.cpp',
  'control/framing.cpp',
  'control/heartbeat.cpp',
  'control/identity.cpp',
  'control/logged_port.cpp',
  'control/order_queue.cpp',
  'control/port.cpp',
  'control/remote.cpp',
  'control/scan.cpp',
  'control/session.cpp',
  'control/settings_file.cpp',
  'control/upgrade.cpp',
  'export/flir_block.cpp',
  'export/flir_jpeg.cpp',
  'export/metadata.cpp',
  'export/still.cpp',
  'export/still_encoder.cpp',
  'export/tiff_directory.cpp',
  'graph/bus_codes.cpp',
  'graph/graph.cpp',
  'graph/kernel_graph.cpp',
  'graph/path_setup.cpp',
  'graph/paths.cpp',
  'measure/calibration.cpp',
  'measure/calibrator.cpp',
  'measure/conversion.cpp',
  'measure/dead_pixels.cpp',
  'measure/planck.cpp',
  'measure/plausibility.cpp',
  'measure/radiance.cpp',
  'measure/region_monitor.cpp',
  'measure/sight.cpp',
  'measure/thermometer.cpp',
  'model/models.cpp',
  'overlay/labels.cpp',
  'overlay/overlay.cpp',
  'overlay/typesetter.cpp',
  'paint/canvas.cpp',
  'paint/isotherm.cpp',
  'paint/magnifier.cpp',
  'paint/painter.cpp',
  'paint/steepener.cpp',
  'paint/surface.cpp',
  'palette/binary_table.cpp',
  'palette/colour_list.cpp',
  'palette/number_table.cpp',
  'palette/palette_file.cpp',
  'palette/palette_text.cpp',
  'palette/palettes.cpp',
  'palette/png_strip.cpp',
  'palette/row_kinds.cpp',
  'palette/source_array.cpp',
  'palette/text_table.cpp',
  'sim/bootloader.cpp',
  'sim/camera.cpp',
  'sim/encoder.cpp',
  'sim/module.cpp',
  'sim/responder.cpp',
  'sim/scene.cpp',
  'sim/uart.cpp',
  'sim/video_output.cpp',
  'simd/dispatch.cpp',
  'simd/plain.cpp',
  'simd/window_table.cpp',
  'wire/codes.cpp',
  'wire/decoder.cpp',
  'wire/diagnosis.cpp',
  'wire/filler.cpp',
  'wire/frame_assembler.cpp',
  'wire/layout.cpp',
  'wire/line_scanner.cpp',
  'wire/plain_cutter.cpp',
  'wire/recognition.cpp',
  'wire/unpacker.cpp',
)
# These cannot share a unit with others: one has the kernel's termios, and the other includes itself.
lone_sources = files('base/tty_rate.cpp')
core_deps = [dependency('threads'), dependency('libserialport', include_type: 'system')]

core_args = []

pango = dependency('pangocairo', required: get_option('pango'), include_type: 'system')
if pango.found()
  core_deps += pango
  core_args += '-DTHERMAL_HAVE_PANGO'
endif

jpeg = dependency('libjpeg', required: get_option('jpeg'), include_type: 'system')
if jpeg.found()
  core_deps += jpeg
  core_args += '-DTHERMAL_HAVE_JPEG'
endif

highway = dependency('libhwy', version: '>= 1.0.3', required: get_option('simd'), include_type: 'system')
if highway.found()
  lone_sources += files('simd/highway.cpp')
  core_deps += highway
  core_args += '-DTHERMAL_HAVE_HIGHWAY'
endif

lone = static_library('thermallone', lone_sources, dependencies: core_deps, pic: true,
                      gnu_symbol_visibility: 'inlineshidden', override_options: cpp20 + ['unity=off'])
core = static_library(
  'thermalcore', core_sources,
  objects: lone.extract_all_objects(recursive: false),
  cpp_args: core_args,
  dependencies: core_deps,
  gnu_symbol_visibility: 'inlineshidden',
  override_options: cpp20,
  pic: true,
)
core_dep = declare_dependency(link_with: core, include_directories: '.', dependencies: core_deps)

if not with_gstreamer
  subdir_done()
endif

version_parts = meson.project_version().split('.')
public_headers = files('gstthermalcalibration.h', 'gstthermalmeta.h', 'gstthermalsave.h',
                       'thermal-prelude.h', 'thermal.h')
public_headers += configure_file(
  input: 'gstthermalversion.h.in',
  output: 'gstthermalversion.h',
  configuration: {'MAJOR': version_parts[0], 'MINOR': version_parts[1], 'MICRO': version_parts[2]},
)
public_include = include_directories('../..')
libgstthermal = shared_library(
  'gstthermal-' + api_version,
  'gstthermalcalibration.cpp',
  'gstthermalmeta.cpp',
  'gstthermalsave.cpp',
  'gstthermalversion.cpp',
  include_directories: public_include,
  dependencies: [core_dep, gst_deps],
  gnu_symbol_visibility: 'inlineshidden',
  link_args: '-Wl,--version-script=' + meson.current_source_dir() / 'exports.map',
  link_depends: 'exports.map',
  override_options: cpp20,
  soversion: 0,
  version: meson.project_version(),
  install: true,
)
gstthermal_dep = declare_dependency(
  link_with: libgstthermal,
  include_directories: public_include,
  dependencies: gst_deps,
)
meson.override_dependency('gstreamer-thermal-' + api_version, gstthermal_dep)

install_headers(public_headers, subdir: 'gstreamer-' + api_version / 'gst/thermal')
import('pkgconfig').generate(
  name: 'gstreamer-thermal-' + api_version,
  description: 'Calibration and buffer meta of thermal video in GStreamer',
  libraries: ['-L${libdir}', '-lgstthermal-' + api_version],
  requires: ['gstreamer-1.0', 'gstreamer-video-1.0'],
  subdirs: 'gstreamer-' + api_version,
)

# The scanner runs a program that loads the library, which fails for a foreign or an instrumented one.
scannable = not meson.is_cross_build() and get_option('b_sanitize') == 'none'
introspection = get_option('introspection').disable_auto_if(not scannable or meson.is_subproject())
with_introspection = (find_program('g-ir-scanner', required: introspection).found() and
                      dependency('gobject-introspection-1.0', required: introspection).found())
typelib = []
if with_introspection
  # That program registers the meta, which needs GStreamer but none of its plugins.
  start_gstreamer = ('extern void gst_init(int*, char***); g_setenv("GST_REGISTRY_DISABLE", "yes", TRUE); ' +
                     'gst_init(NULL, NULL);')
  typelib = import('gnome').generate_gir(
    libgstthermal,
    sources: public_headers,
    namespace: 'GstThermal',
    nsversion: api_version,
    identifier_prefix: 'GstThermal',
    # The second is for gst_buffer_get_thermal_meta and its like.
    symbol_prefix: ['gst_thermal', 'gst'],
    header: 'gst/thermal/thermal.h',
    export_packages: 'gstreamer-thermal-' + api_version,
    includes: 'Gst-1.0',
    include_directories: public_include,
    dependencies: dependency('gstreamer-1.0'),
    extra_args: '--add-init-section=' + start_gstreamer,
    fatal_warnings: get_option('werror'),
    install: true,
  )[1]
endif
