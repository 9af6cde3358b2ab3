tool_sources = files(
  'common/arguments.cpp',
  'common/capture_reader.cpp',
  'common/module_connection.cpp',
  'common/report.cpp',
  'common/stream_options.cpp',
  'control_commands.cpp',
  'export/command.cpp',
  'export/destination.cpp',
  'export/exporter.cpp',
  'export/ffv1_guard.cpp',
  'export/name_pattern.cpp',
  'export/read_recording.cpp',
  'main.cpp',
  'probe/command.cpp',
  'probe/stream_survey.cpp',
  'scan.cpp',
  'simulate.cpp',
  'upgrade.cpp',
)

thermal_tool = executable(
  'thermal-tool', tool_sources,
  dependencies: [internal_dep, gstthermal_dep],
  override_options: cpp20,
  install: true,
)
install_man('thermal-tool.1')
