version_parts = meson.project_version().split('.')
public_headers = files('gstthermalcalibration.h', 'gstthermalmeta.h', 'gstthermalrecorder.h',
                       'gstthermalsave.h', 'thermal-prelude.h', 'thermal.h')
public_headers += configure_file(
  input: 'gstthermalversion.h.in',
  output: 'gstthermalversion.h',
  configuration: {'MAJOR': version_parts[0], 'MINOR': version_parts[1], 'MICRO': version_parts[2]},
)
libgstthermal = shared_library(
  'gstthermal-' + api_version,
  'gstthermalcalibration.cpp',
  'gstthermalmeta.cpp',
  'gstthermalrecorder.cpp',
  'gstthermalsave.cpp',
  'gstthermalversion.cpp',
  include_directories: public_include,
  dependencies: media_dep,
  gnu_symbol_visibility: 'inlineshidden',
  link_args: ['-Wl,--version-script=' + meson.current_source_dir() / 'exports.map', own_runtime],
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
  libgstthermal,
  filebase: 'gstreamer-thermal-' + api_version,
  name: 'gstreamer-thermal-' + api_version,
  description: 'Calibration and buffer meta of thermal video in GStreamer',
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

if with_introspection
  # Debian's Python has GObject's bindings, whatever else is on PATH.
  system_python = import('python').find_installation(fs.exists('/usr/bin/python3') ? '/usr/bin/python3' : 'python3',
                                                     required: introspection)
  if system_python.found()
    system_python.install_sources('python/gst_thermal/__init__.py', 'python/gst_thermal/py.typed',
                                  subdir: 'gst_thermal')
  endif
  python_env = environment()
  python_env.prepend('PYTHONPATH', meson.current_source_dir() / 'python')
  meson.add_devenv(python_env)
endif
