# shellcheck shell=bash
# What the project's scripts share. Source it from the top folder.

# Debian's Python, which sees the packages that apt installs, whatever else is on PATH.
python=/usr/bin/python3

# is_left_out PACKAGE: whether packages.txt calls it optional, and apt does not have it.
is_left_out() {
  [[ $(grep '^optional ' packages.txt) =~ \ $1( |$) && $(LC_ALL=C apt-cache policy "$1") != *Candidate:\ [0-9]* ]]
}

# install_packages PURPOSE...: installs what packages.txt lists for these and the machine lacks.
install_packages() {
  if ! command -v apt-get >/dev/null; then
    echo "This is not Debian or Ubuntu: install the likes of packages.txt ($*) yourself." >&2
    return
  fi
  local purpose names name missing=() wanted=() as_root=()
  while read -r purpose names; do
    [[ " $* " == *" $purpose "* ]] || continue
    for name in $names; do
      [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$name" 2>/dev/null) == installed* ]] || missing+=("$name")
    done
  done <packages.txt
  ((${#missing[@]})) || return 0

  ((EUID == 0)) || as_root=(sudo)
  echo "Installing with ${as_root[*]:+sudo }apt-get: ${missing[*]}"
  "${as_root[@]}" apt-get update -qq
  for name in "${missing[@]}"; do
    if is_left_out "$name"; then
      echo "This system has no package $name. Going on without it." >&2
    else
      wanted+=("$name")
    fi
  done
  ((${#wanted[@]})) || return 0
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${wanted[@]}" >/dev/null
}

# One unit for each target: that takes a third of the time, most of which goes into reading headers.
unity=(-Dunity=on -Dunity_size=1000)

# configure FOLDER [OPTION...]: sets a build folder up, anew if packages have come or gone since.
configure() {
  local folder=$1
  shift
  if [[ ! -f $folder/build.ninja ]]; then
    meson setup "$folder" "${unity[@]}" "$@" || return
    # Callers hide Meson's output, but the user should see this warning.
    grep -o 'WARNING: Highway.*' "$folder/meson-logs/meson-log.txt" >&2 || true
  elif [[ /var/lib/dpkg/status -nt $folder/build.ninja ]]; then
    meson setup --reconfigure "$folder" "$@"
  elif (($#)); then
    meson configure "$folder" "$@"
  fi
}

# run_tests FOLDER [ARGUMENT...]: runs "meson test", and ends with a count of the single test cases.
run_tests() {
  local folder=$1 status=0
  shift
  rm -f "$folder"/*.xml "$folder"/meson-logs/testlog.json
  meson test -C "$folder" --print-errorlogs "$@" || status=$?
  "$python" scripts/count_tests.py "$folder" | tee -a "${THERMAL_TALLY:-/dev/null}"
  return "$status"
}

# make_once FOLDER RECIPE COMMAND...: has COMMAND fill a new folder, given as its last argument, which then becomes
# FOLDER. Nothing is done if FOLDER was made whole from the same RECIPE, a text. Callers must have "set -e".
make_once() {
  local folder=$1 recipe=$2
  shift 2
  mkdir -p "$(dirname "$folder")"
  (
    flock 9
    [[ ! -f $folder/.recipe || $(<"$folder/.recipe") != "$recipe" ]] || exit 0
    rm -rf "$folder" "$folder.partial"
    mkdir "$folder.partial"
    "$@" "$folder.partial"
    echo "$recipe" >"$folder.partial/.recipe"
    mv "$folder.partial" "$folder"
  ) 9>"$folder.lock"
}
