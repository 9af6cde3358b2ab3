fuzzers = ['decoder', 'matroska', 'palette', 'rows', 'settings', 'uart']

executable('make-seeds', 'make_seeds.cpp', dependencies: core_dep, override_options: cpp20,
           build_by_default: get_option('fuzzers'))
foreach name : fuzzers
  # Without the option they are only known to the build, so that clang-tidy finds their flags.
  executable(name + '-fuzzer', name + '_fuzzer.cpp', dependencies: core_dep, override_options: cpp20,
             link_args: '-fsanitize=fuzzer', build_by_default: get_option('fuzzers'))
endforeach
