tool_sources = files(
  'common/arguments.cpp',
  'common/input_options.cpp',
  'common/module_connection.cpp',
  'common/console.cpp',
  'common/report.cpp',
  'common/stream_options.cpp',
  'common/termination.cpp',
  'control_commands.cpp',
  'export/command.cpp',
  'export/destination.cpp',
  'export/exporter.cpp',
  'input/input.cpp',
  'input/input_pipeline.cpp',
  'main.cpp',
  'measure/command.cpp',
  'measure/event_printer.cpp',
  'measure/line_format.cpp',
  'measure/monitor.cpp',
  'probe/command.cpp',
  'probe/stream_survey.cpp',
  'record.cpp',
  'scan.cpp',
  'simulate.cpp',
  'upgrade.cpp',
  'view/command.cpp',
  'view/playback.cpp',
  'view/snapshot.cpp',
  'view/window.cpp',
)

# What a program needs so that a sanitizer does not stumble over GLib.
sanitizer_support = {
  'thread': files('../tests/support/tsan_glib.cpp'),
  'address,undefined': files('../tests/support/lsan_glib.cpp'),
}.get(get_option('b_sanitize'), [])

thermal_tool = executable(
  'thermal-tool', tool_sources, sanitizer_support,
  export_dynamic: get_option('b_sanitize') == 'thread',
  dependencies: [media_dep, gstthermal_dep],
  override_options: cpp20,
  install: true,
)
install_data('../udev/70-gst-thermal.rules', install_dir: 'lib/udev/rules.d')
install_man('thermal-tool.1')
