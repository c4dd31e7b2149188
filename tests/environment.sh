# Shared by the test and benchmark scripts, which set `root`.
source "$root/deploy/setup.sh"

install_test_tools() {
  install_packages "$root/deploy/packages.txt" "$root/tests/packages.txt"
  "$root/deploy/npm-install" "$root/web_client"
  "$root/deploy/npm-install" "$root/tests"
}

# Third-party sample files are not part of the repository. Tests that need them skip without them.
export FIELDCAST_SAMPLES=${FIELDCAST_SAMPLES:-$root/../shared/samples}
export LSAN_OPTIONS="suppressions='$root/tests/support/leaks.txt':print_suppressions=0"
export UBSAN_OPTIONS=print_stacktrace=1
