# A project of its own. It finds gst-thermal where that is installed, or else in subprojects/.
project('monitor', 'cpp')

executable(
  'monitor', 'monitor.cpp',
  dependencies: [dependency('gstreamer-thermal-1.0', fallback: 'gst-thermal'), dependency('gstreamer-app-1.0')],
)
