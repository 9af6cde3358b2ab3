gtest = dependency('gtest', required: get_option('tests'), include_type: 'system')
gmock = dependency('gmock', required: get_option('tests'), include_type: 'system')
if not gtest.found() or not gmock.found()
  subdir_done()
endif

unit_sources = files(
  'unit/agc_test.cpp',
  'unit/boards_test.cpp',
  'unit/calibrator_test.cpp',
  'unit/capture_test.cpp',
  'unit/control_boson_test.cpp',
  'unit/control_client_test.cpp',
  'unit/control_heartbeat_test.cpp',
  'unit/control_manuals_test.cpp',
  'unit/control_matrix_test.cpp',
  'unit/control_scan_test.cpp',
  'unit/control_session_test.cpp',
  'unit/discovery_test.cpp',
  'unit/graph_test.cpp',
  'unit/measure_test.cpp',
  'unit/metadata_rows_test.cpp',
  'unit/overlay_test.cpp',
  'unit/painter_test.cpp',
  'unit/palette_file_test.cpp',
  'unit/plausibility_test.cpp',
  'unit/settings_file_test.cpp',
  'unit/simd_test.cpp',
  'unit/stream_test.cpp',
  'unit/wire_damage_test.cpp',
  'unit/wire_manuals_test.cpp',
  'unit/wire_recognition_test.cpp',
)
element_sources = files(
  'elements/pipelines/conventions_test.cpp',
  'elements/pipelines/frame_status_test.cpp',
  'elements/pipelines/random_chains_test.cpp',
  'elements/pipelines/state_changes_test.cpp',
  'elements/pipelines/stress_test.cpp',
  'elements/thermalctl/commands_test.cpp',
  'elements/thermalctl/power_cuts_test.cpp',
  'elements/thermalpalette/alarm_promise_test.cpp',
  'elements/thermalpalette/alarms_model_test.cpp',
  'elements/thermalpalette/alarms_test.cpp',
  'elements/thermalpalette/blindness_test.cpp',
  'elements/thermalpalette/interactive_test.cpp',
  'elements/thermalpalette/magnify_test.cpp',
  'elements/thermalpalette/picture_test.cpp',
  'elements/thermalpalette/readings_test.cpp',
  'elements/thermalpalette/redraw_test.cpp',
  'elements/thermalsrc/cameras_test.cpp',
  'elements/thermalsrc/delay_limiter_test.cpp',
  'elements/thermalsrc/inputs_test.cpp',
  'elements/thermalsrc/metadata_rows_test.cpp',
  'elements/thermalsrc/pads_test.cpp',
  'elements/thermalsrc/telemetry_test.cpp',
  'elements/thermalsrc/timestamps_test.cpp',
)

test_env = environment()
test_env.set('THERMAL_TEST_DATA', get_option('test-data') != '' ? get_option('test-data')
                                  : meson.project_source_root() / '../shared/data')
# GoogleTest's templates take longest to compile, and gain least from it.
test_options = cpp20 + ['optimization=0', 'debug=false']

support_dep = declare_dependency(
  link_with: static_library('support', 'support/data.cpp', 'support/frames.cpp',
                            dependencies: [core_dep, gtest], override_options: cpp20),
  include_directories: '.',
  dependencies: [core_dep, gtest, gmock],
)

unit_tests = executable(
  'unit-tests', unit_sources, 'support/unit_main.cpp',
  cpp_args: '-DTHERMAL_SOURCE_DIR="@0@"'.format(meson.project_source_root()),
  dependencies: support_dep,
  override_options: test_options,
)
test('unit', unit_tests, env: test_env, protocol: 'gtest', timeout: 900)

subdir('fuzz')

if not with_gstreamer
  subdir_done()
endif

test_env.set('GST_PLUGIN_PATH_1_0', fs.parent(plugin.full_path()))
test_env.set('GST_REGISTRY_1_0', meson.current_build_dir() / 'registry.bin')
# Presets are saved there.
test_env.set('XDG_DATA_HOME', meson.current_build_dir() / 'data-home')
test_env.set('G_DEBUG', 'fatal-warnings')

gst_test_deps = [
  support_dep, media_dep, gstthermal_dep,
  dependency('gstreamer-app-1.0', include_type: 'system'),
  dependency('gstreamer-controller-1.0', include_type: 'system'),
]
pipeline_dep = declare_dependency(
  link_with: static_library('pipeline', 'support/pipeline.cpp', 'support/element_main.cpp',
                            dependencies: gst_test_deps, include_directories: plugin_include,
                            override_options: test_options),
  include_directories: plugin_include,
  dependencies: gst_test_deps,
)

# Only so that every build compiles them.
static_library('sanitizer-support', 'support/lsan_glib.cpp', 'support/tsan_glib.cpp', dependencies: gst_deps,
               override_options: cpp20)

element_tests = executable(
  'element-tests', element_sources, sanitizer_support,
  export_dynamic: true,
  dependencies: pipeline_dep,
  override_options: test_options,
)
foreach name, filter : {'elements': '-Soak.*', 'soak': 'Soak.*'}
  test(name, element_tests, args: '--gtest_filter=' + filter, env: test_env, depends: plugin,
       protocol: 'gtest', timeout: 900)
endforeach

test_env.prepend('PATH', fs.parent(thermal_tool.full_path()), fs.parent(monitor.full_path()))
test_env.set('PYTHONDONTWRITEBYTECODE', '1')
test_env.prepend('PYTHONPATH', meson.current_source_dir() / 'support', meson.current_source_dir() / 'released',
                 meson.project_source_root() / 'gst/thermal/python')
test_env.set('THERMAL_BUILD_DIR', meson.project_build_root())
# The typelib names its library without a folder.
foreach path : ['GI_TYPELIB_PATH', 'LD_LIBRARY_PATH']
  test_env.prepend(path, fs.parent(libgstthermal.full_path()))
endforeach
fake_encoders = shared_module('gstfakeencoders', 'support/fake_encoders.cpp', dependencies: gst_deps,
                              override_options: cpp20)
bad_card = shared_module('badcard', 'support/bad_card.cpp', dependencies: dependency('dl', required: false),
                         override_options: cpp20 + ['b_sanitize=none'])
python = find_program('/usr/bin/python3', 'python3', required: get_option('tests'))
if python.found()
  # The files are in groups, which run side by side. CI runs `tool` and `record` under the sanitizers too.
  cli = meson.current_source_dir() / 'cli'
  groups = {'recipes': ['recipes'], 'damage': ['damage'], 'record': ['record'],
            'tool': ['measure', 'view', 'inputs', 'export', 'recordings', 'probe']}
  selections = {}
  rest = [cli]
  foreach name, subjects : groups
    files = []
    foreach subject : subjects
      files += cli / 'test_@0@.py'.format(subject)
      rest += ['--ignore', files[-1]]
    endforeach
    selections += {name: files}
  endforeach
  foreach name, files : selections + {'cli': rest}
    test(
      name, python, args: ['-m', 'pytest', '--junitxml=@0@.xml'.format(name), files], priority: 1,
      env: test_env, depends: [plugin, thermal_tool, monitor, typelib, fake_encoders, bad_card], timeout: 900,
    )
  endforeach
endif

# The suite "kernel" boots a virtual machine, so it runs only when asked for.
kernel_tests = executable(
  'kernel-tests', 'kernel/capture_test.cpp', 'kernel/serial_test.cpp', 'kernel/vivid.cpp', 'kernel/firmware.cpp',
  'kernel/usb_camera.cpp', 'kernel/usb_descriptors.cpp', 'kernel/usb_capture_test.cpp', 'kernel/usb_control_test.cpp',
  cpp_args: '-DTHERMAL_SOURCE_DIR="@0@"'.format(meson.project_source_root()),
  dependencies: pipeline_dep,
  override_options: test_options,
  build_by_default: false,
)
test('kernel', find_program('kernel/run'), args: meson.project_build_root(), suite: 'kernel',
     depends: [kernel_tests, plugin, thermal_tool], is_parallel: false, timeout: 1200)

subdir('bench')
subdir('boards')
