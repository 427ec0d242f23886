# What the set-up scripts share. They run from the project's root.

cache=${XDG_CACHE_HOME:-$HOME/.cache}/scanfactor

step() { printf '==> %s\n' "$*" >&2; }

fail() {
  printf 'error: %s\n' "$*" >&2
  exit 1
}

# side_by_side FIRST SECOND runs two command lines at once, waits for both, and fails if either does.
side_by_side() {
  local first status=0
  # Bash would have a command in the background ignore Ctrl-C.
  (trap - INT QUIT && eval "$1") &
  first=$!
  (eval "$2") || status=$?
  wait "$first" && return "$status"
}

has_apt() { command -v apt-get >/dev/null; }

as_root() {
  if ((EUID == 0)); then
    "$@"
  else
    command -v sudo >/dev/null || fail "run this as root, and then try again: $*"
    sudo "$@"
  fi
}

refresh_package_lists() {
  [[ -z ${lists_are_fresh:-} ]] || return 0
  # One unreachable source should not stop us: if the lists are no use, the installation will say so.
  # Of two scripts that run side by side, the second waits.
  as_root flock /var/lib/apt/lists apt-get update -qq || true
  export lists_are_fresh=yes
}

apt_install() {
  step "Installing $*"
  refresh_package_lists
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -q --no-install-recommends "$@"
}

# Installs the missing packages of these groups of tools/packages.txt.
install_packages() {
  local wanted package missing=()
  wanted=$(awk -v groups=" $* " 'index(groups, " " $1 " ") { $1 = ""; print }' tools/packages.txt)
  if ! has_apt; then
    step "This is not Debian or Ubuntu. Install your system's equivalents of:" $wanted
    return
  fi
  for package in $wanted; do
    [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null) == installed* ]] || missing+=("$package")
  done
  ((${#missing[@]} == 0)) || apt_install "${missing[@]}"
}

# The one that this system uses; empty on Ubuntu.
debian_mirror() {
  refresh_package_lists >&2
  apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | awk 'NR == 1'
}

# fetch_debian_source PACKAGE TARBALL SHA256 FOLDER unpacks Debian 13's source package through a private apt
# configuration: nothing under /etc changes. The checksum is what vouches for the file, since an older system may lack
# Debian 13's keys.
fetch_debian_source() (
  has_apt || exit 1
  mirror=$(debian_mirror)
  [[ -n $mirror ]] || exit 1
  mkdir -p "$4"/apt/{lists/partial,cache/archives/partial,parts} && cd "$4/apt" || exit 1
  echo "deb-src [trusted=yes] $mirror trixie main" >sources.list
  private=(-qq -o "Dir::Etc::SourceList=$PWD/sources.list" -o "Dir::Etc::SourceParts=$PWD/parts"
    -o "Dir::State::Lists=$PWD/lists" -o "Dir::Cache=$PWD/cache" -o "APT::Sandbox::User=$(id -un)")
  apt-get "${private[@]}" update &&
    apt-get "${private[@]}" source --tar-only --download-only "$1" >/dev/null &&
    sha256sum --check --quiet <<<"$3  $2" &&
    tar -xf "$2" -C "$4"
)

# build_into_cache NAME PREFIX FOLDER [CMAKE ARGUMENT ...] builds tools/NAME, and marks the prefix as complete.
build_into_cache() {
  rm -f "$2/complete"
  cmake -S "tools/$1" -B "$3/build-$1" -G Ninja --log-level=WARNING -DCMAKE_INSTALL_PREFIX="$2" \
    -DCMAKE_INSTALL_MESSAGE=NEVER "${@:4}"
  cmake --build "$3/build-$1" --target install --parallel "$(build_jobs)"
  cp "tools/$1/CMakeLists.txt" "$2/complete"
}

# is_in_cache NAME PREFIX. A build by an older tools/NAME does not count.
is_in_cache() { cmp -s "tools/$1/CMakeLists.txt" "$2/complete"; }

# A compiler that reads GTSAM's headers takes about 2 GB.
build_jobs() {
  awk -v cores="$(nproc)" '/^MemTotal/ { fit = int($2 / 2e6); print (fit < 1 ? 1 : fit < cores ? fit : cores) }' /proc/meminfo
}

build() {
  step "Building"
  cmake --build build --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(build_jobs)}" "$@" >&2
}

# The Python package imports a file that the build writes. This puts it among the sources, where git ignores it.
write_python_types() {
  build --target python_types
  cp build/apps/options/_options.py python/scanfactor
}

# Activates a virtual environment in the cache folder that holds tools/requirements/NAME.txt.
use_python_environment() {
  local wanted=tools/requirements/$1.txt environment=$cache/python-$1
  if ! cmp -s "$wanted" "$environment/installed.txt" || [[ ! -x $environment/bin/python ]]; then
    step "Installing the Python packages in $wanted"
    python3 -m venv "$environment"
    "$environment/bin/pip" install --quiet --disable-pip-version-check --requirement "$wanted"
    cp "$wanted" "$environment/installed.txt"
  fi
  PATH=$environment/bin:$PATH
}
