tool_sources = files(
  'arguments.cpp',
  'main.cpp',
  'probe.cpp',
  'report.cpp',
  'stream_options.cpp',
)

thermal_tool = executable(
  'thermal-tool', tool_sources,
  dependencies: [core_dep, dependency('glib-2.0', include_type: 'system')],
  override_options: cpp20,
  install: true,
)
