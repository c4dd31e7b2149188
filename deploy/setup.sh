# Shared by the run scripts, which set `root`. It writes only to standard error, so that a command's
# own output can be piped.

say() {
  echo "$*" >&2
}

as_root() {
  if [ "$(id -u)" = 0 ]; then
    "$@"
  elif command -v sudo >/dev/null; then
    sudo "$@"
  else
    say "That needs root, and there is no sudo. As root, run: $*"
    exit 1
  fi
}

is_installed() {
  dpkg-query -W -f '${Status}\n' "$1" 2>/dev/null | grep -q 'ok installed'
}

has_node() {
  command -v npm >/dev/null && node -e 'process.exit(parseInt(process.versions.node) < 18 ? 1 : 0)' 2>/dev/null
}

# require_supported_release OS_RELEASE_FILE: older ones lack libtiff 4.5, glad 2 and Node 18.
require_supported_release() {
  [ -r "$1" ] || return 0
  local ID='' VERSION_ID='' PRETTY_NAME='' UBUNTU_CODENAME='' oldest=0
  eval "$(grep -E '^(ID|VERSION_ID|PRETTY_NAME|UBUNTU_CODENAME)=' "$1")"
  case $ID in
    debian | raspbian) oldest=12 ;;
    ubuntu) oldest=24 ;;
  esac
  # Debian's testing has no number. Ubuntu's derivatives, such as Mint, have numbers of their own.
  local major=${VERSION_ID%%.*}
  if [[ $major =~ ^[0-9]+$ && 10#$major -lt $oldest || $UBUNTU_CODENAME =~ ^(bionic|focal|jammy)$ ]]; then
    say "$PRETTY_NAME is too old to build Fieldcast. Nothing has been installed. Use one of:"
    say "  Debian 12 or 13"
    say "  Ubuntu 24.04 or later (not tried)"
    say "Or run it in a container; see docs/deployment.md."
    exit 1
  fi
}

# install_packages LIST...
install_packages() {
  local package missing=() wanted
  require_supported_release /etc/os-release
  wanted=$(grep -hv '^#' "$@")
  if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    if [ ! -x "$root/build/fieldcast" ]; then
      say "This is not Debian or Ubuntu, so nothing is installed for you. The build needs Node 18 or"
      say "later with npm, and your distribution's equivalents of:"
      say "$(xargs <<<"$wanted" | fold -s -w 96 | sed 's/^/  /')"
    fi
    return
  fi
  for package in $wanted; do
    is_installed "$package" || missing+=("$package")
  done
  has_node || missing+=(nodejs npm)
  [ ${#missing[@]} != 0 ] || return 0

  say "Installing with apt-get: ${missing[*]}"
  as_root apt-get update -qq >&2 || say "The package lists could not all be updated; trying with the old ones."
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
  if ! has_node; then
    say "The build needs Node 18 or later, and the one on the PATH is $(node --version)."
    exit 1
  fi
}

# Runs a command, and shows its output only if it fails.
quietly() {
  local output
  output=$("$@" 2>&1) || {
    say "$output"
    return 1
  }
}

# build FOLDER TARGET [CMAKE_OPTION...]
build() {
  local folder=$1 target=$2 generator=()
  shift 2
  [ -x "$folder/fieldcast" ] || say "Building in ${folder#"$root"/}; the first time takes a minute or two."
  if [ ! -f "$folder/CMakeCache.txt" ] && command -v ninja >/dev/null; then generator=(-G Ninja); fi
  quietly cmake -S "$root" -B "$folder" "${generator[@]}" "$@"
  quietly cmake --build "$folder" --target "$target" --parallel "$(nproc)"
}
