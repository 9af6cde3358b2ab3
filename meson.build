project(
  'gst-thermal', 'c', 'cpp',
  version: '0.4.0',
  license: 'LGPL-2.1-or-later',
  meson_version: '>= 0.61',
  # GStreamer does not look for plugins under /usr/local.
  default_options: ['cpp_std=c++20', 'buildtype=debugoptimized', 'warning_level=2', 'prefix=/usr'],
)

api_version = '1.0'
fs = import('fs')
# Aggregates rely on their members' defaults.
add_project_arguments('-Wno-missing-field-initializers', '-Wshadow', language: 'cpp')
add_project_arguments('-DTHERMAL_VERSION="@0@"'.format(meson.project_version()), language: 'cpp')
# GStreamer's own macros mix enums.
add_project_arguments(meson.get_compiler('cpp').get_supported_arguments('-Wno-deprecated-enum-enum-conversion'),
                      language: 'cpp')
# In a unity build, GCC takes every source for a header.
if get_option('unity') != 'off'
  add_project_arguments(meson.get_compiler('cpp').get_supported_arguments('-Wno-subobject-linkage'), language: 'cpp')
endif
# Older Meson does not give a subproject its own cpp_std.
cpp20 = ['cpp_std=c++20']

with_gstreamer = get_option('gstreamer')
if with_gstreamer
  gst_version = '>= 1.20'
  gst_deps = [
    dependency('gstreamer-1.0', version: gst_version, include_type: 'system'),
    dependency('gstreamer-base-1.0', version: gst_version, include_type: 'system'),
    dependency('gstreamer-video-1.0', version: gst_version, include_type: 'system'),
  ]
endif

# The plugin and the library have their own C++ runtime. GStreamer loads libunwind, which replaces GCC's
# unwinder. In a program that has loaded libstdc++ before, as Python does with "import cv2", our exceptions
# would mix the two and abort. The sanitizers need the shared runtime.
own_runtime = ['-static-libstdc++', '-static-libgcc']
if not get_option('static-runtime') or get_option('b_sanitize') != 'none'
  own_runtime = []
elif not meson.get_compiler('cpp').has_multi_link_arguments(own_runtime)
  warning('There is no static libstdc++. Python programs must import gi.repository.Gst before cv2 and other C++ modules.')
  own_runtime = []
endif

subdir('gst/core')
if with_gstreamer
  public_include = include_directories('.')
  subdir('gst/media')
  subdir('gst/thermal')
  subdir('plugins')
  subdir('tools')
  # All that `meson devenv` needs, without the tests.
  alias_target('product', plugin, thermal_tool, typelib)
  # Known to the build, so that the tests can run it and clang-tidy finds its flags.
  monitor = executable('monitor', 'examples/monitor/monitor.cpp', build_by_default: false,
                       dependencies: [gstthermal_dep, dependency('gstreamer-app-1.0', include_type: 'system')])
endif
if not meson.is_subproject()
  subdir('tests')
endif
