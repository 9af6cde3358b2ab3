# What the library, the plugin and the tool share, and that needs GStreamer. It is neither installed nor exported.
media_sources = {
  'common': files(
    'calibration_tags.cpp',
    'input_plane.cpp',
    'options.cpp',
    'pipeline.cpp',
    'sample_frame.cpp',
    'stream_info.cpp',
  ),
  'playback': files(
    'playback/loss_log.cpp',
    'playback/packet_decoder.cpp',
    'playback/recording_clock.cpp',
    'playback/recording_source.cpp',
    'playback/temperature_track.cpp',
  ),
  'record': files(
    'record/file_series.cpp',
    'record/frame_packer.cpp',
    'record/muxer.cpp',
    'record/preview_encoder.cpp',
    'record/recorder.cpp',
  ),
}

media_libraries = []
foreach name, sources : media_sources
  media_libraries += static_library('thermalmedia-' + name, sources, include_directories: ['..', public_include],
                                    dependencies: [core_dep, gst_deps], gnu_symbol_visibility: 'inlineshidden',
                                    override_options: cpp20, pic: true)
endforeach
media_dep = declare_dependency(link_with: media_libraries, include_directories: '..',
                               dependencies: [core_dep, gst_deps])
