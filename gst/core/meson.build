# The core knows nothing of GStreamer. It is linked into whatever uses it, and exports nothing.
# Each folder is one unit, so that a change rebuilds little and a program links only the folders that it uses.
core_sources = {
  'base': files(
    'base/descriptor.cpp',
    'base/devices.cpp',
    'base/file_kind.cpp',
    'base/hex.cpp',
    'base/input_file.cpp',
    'base/name_pattern.cpp',
    'base/named_values.cpp',
    'base/output_file.cpp',
    'base/text.cpp',
  ),
  'capture': files(
    'capture/cameras.cpp',
    'capture/capture.cpp',
    'capture/failures.cpp',
    'capture/field_weaver.cpp',
    'capture/frame_builder.cpp',
    'capture/frame_counter.cpp',
    'capture/graph/bus_codes.cpp',
    'capture/graph/graph.cpp',
    'capture/graph/kernel_graph.cpp',
    'capture/graph/path_setup.cpp',
    'capture/graph/paths.cpp',
    'capture/negotiation.cpp',
    'capture/node.cpp',
    'capture/pixel_formats.cpp',
    'capture/route.cpp',
    'capture/streamer.cpp',
    'capture/usb_device.cpp',
  ),
  'control': files(
    'control/alarms.cpp',
    'control/catalogue.cpp',
    'control/client.cpp',
    'control/codecs/boson.cpp',
    'control/codecs/codec.cpp',
    'control/codecs/hikvision.cpp',
    'control/codecs/iray.cpp',
    'control/command_queue.cpp',
    'control/command_spec.cpp',
    'control/dialects.cpp',
    'control/dialects/boson.cpp',
    'control/dialects/hikvision.cpp',
    'control/dialects/iray.cpp',
    'control/dialects/lepton.cpp',
    'control/dialects/rows.cpp',
    'control/dialects/tiny1.cpp',
    'control/heartbeat.cpp',
    'control/identity.cpp',
    'control/scan.cpp',
    'control/session.cpp',
    'control/settings_file.cpp',
    'control/transports/logged_port.cpp',
    'control/transports/port.cpp',
    'control/transports/serial.cpp',
    'control/transports/usb.cpp',
    'control/transports/usb_vendor.cpp',
    'control/transports/uvc_extension.cpp',
    'control/upgrade.cpp',
  ),
  'device': files(
    'device/control_device.cpp',
    'device/likely_layouts.cpp',
  ),
  'formats': files(
    'formats/block_scanner.cpp',
    'formats/ebml.cpp',
    'formats/ffv1.cpp',
    'formats/flir_block.cpp',
    'formats/flir_jpeg.cpp',
    'formats/matroska.cpp',
    'formats/metadata.cpp',
    'formats/still.cpp',
    'formats/still_encoder.cpp',
    'formats/track_index.cpp',
    'formats/track_reader.cpp',
  ),
  'measure': files(
    'measure/calibration.cpp',
    'measure/calibrator.cpp',
    'measure/conversion.cpp',
    'measure/dead_pixels.cpp',
    'measure/planck.cpp',
    'measure/plausibility.cpp',
    'measure/radiance.cpp',
    'measure/region_monitor.cpp',
    'measure/thermometer.cpp',
  ),
  'model': files(
    'model/models.cpp',
  ),
  'render': files(
    'render/agc/agc.cpp',
    'render/agc/curve.cpp',
    'render/agc/equaliser.cpp',
    'render/agc/histogram.cpp',
    'render/agc/sample.cpp',
    'render/overlay/labels.cpp',
    'render/overlay/overlay.cpp',
    'render/overlay/text_renderer.cpp',
    'render/paint/canvas.cpp',
    'render/paint/denoiser.cpp',
    'render/paint/isotherm.cpp',
    'render/paint/magnifier.cpp',
    'render/paint/painter.cpp',
    'render/paint/sharpener.cpp',
    'render/paint/surface.cpp',
    'render/palette/colour_list.cpp',
    'render/palette/number_table.cpp',
    'render/palette/palette_file.cpp',
    'render/palette/palette_text.cpp',
    'render/palette/palettes.cpp',
    'render/palette/png_strip.cpp',
    'render/palette/row_kinds.cpp',
    'render/palette/source_array.cpp',
    'render/palette/text_table.cpp',
  ),
  'sim': files(
    'sim/bootloader.cpp',
    'sim/camera.cpp',
    'sim/encoder.cpp',
    'sim/module.cpp',
    'sim/responder.cpp',
    'sim/scene.cpp',
    'sim/uart.cpp',
    'sim/video_output.cpp',
  ),
  'simd': files(
    'simd/dispatch.cpp',
    'simd/plain.cpp',
  ),
  'stream': files(
    'stream/blindness.cpp',
    'stream/frame_pipeline.cpp',
    'stream/metadata_rows.cpp',
    'stream/output_timeline.cpp',
    'stream/row_reader.cpp',
    'stream/shutter.cpp',
    'stream/telemetry_unit.cpp',
    'stream/watchdog.cpp',
    'stream/wire_stream.cpp',
  ),
  'wire': files(
    'wire/codes.cpp',
    'wire/data_lines.cpp',
    'wire/decoder.cpp',
    'wire/diagnosis.cpp',
    'wire/filler.cpp',
    'wire/frame_assembler.cpp',
    'wire/layout.cpp',
    'wire/line_scanner.cpp',
    'wire/plain_cutter.cpp',
    'wire/recognition.cpp',
    'wire/telemetry.cpp',
    'wire/unpacker.cpp',
  ),
}
# These cannot share a unit with others: one has the kernel's termios, and the other includes itself.
lone_sources = files('base/tty_rate.cpp')
core_deps = [dependency('threads'), dependency('libserialport', include_type: 'system'),
             dependency('zlib', include_type: 'system')]

# Some 32-bit processors, such as ARMv6, have 64-bit atomics only in libatomic. The library, the plugin and the
# tool get it from here.
cpp = meson.get_compiler('cpp')
atomic_program = '''
  #include <atomic>
  std::atomic<unsigned long long> count;
  int main() { return count.fetch_add(1) + count.exchange(2) != count.load(); }
'''
if not cpp.links(atomic_program, name: '64-bit atomics without libatomic')
  core_deps += cpp.find_library('atomic')
endif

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
elif not get_option('simd').disabled()
  warning('Highway 1.0.3 or later was not found, so the build has no SIMD and is slower.',
          'Install it (libhwy-dev), or accept that with -Dsimd=disabled.')
endif

lone = static_library('thermallone', lone_sources, dependencies: core_deps, pic: true,
                      gnu_symbol_visibility: 'inlineshidden', override_options: cpp20 + ['unity=off'])
core_libraries = [lone]
foreach name, sources : core_sources
  core_libraries += static_library('thermalcore-' + name, sources, cpp_args: core_args, dependencies: core_deps,
                                   gnu_symbol_visibility: 'inlineshidden', override_options: cpp20, pic: true)
endforeach
core_dep = declare_dependency(link_with: core_libraries, include_directories: '.', dependencies: core_deps)
