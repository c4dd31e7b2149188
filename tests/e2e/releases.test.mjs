import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { test } from "node:test";
import { ROOT, scratchFile } from "../support/fieldcast.mjs";

function checkRelease(lines) {
  const file = scratchFile("os-release", `PRETTY_NAME="This system"\n${lines}\n`);
  const script = 'set -euo pipefail; source "$0"; require_supported_release "$1"';
  return spawnSync("bash", ["-c", script, join(ROOT, "deploy/setup.sh"), file], {
    encoding: "utf8",
  });
}

test("a release that is too old is told which ones build", () => {
  for (const lines of [
    'ID=debian\nVERSION_ID="9"',
    'ID=debian\nVERSION_ID="11"',
    'ID=ubuntu\nVERSION_ID="22.04"',
    'ID=ubuntu\nVERSION_ID="23.10"',
    'ID=linuxmint\nVERSION_ID="21.3"\nUBUNTU_CODENAME=jammy',
  ]) {
    const { status, stderr } = checkRelease(lines);
    assert.equal(status, 1, lines);
    assert.match(stderr, /^This system is too old.*Debian 12 or 13.*Ubuntu 24.04/s);
  }
});

test("newer releases and other systems go on", () => {
  for (const lines of [
    'ID=debian\nVERSION_ID="12"',
    'ID=debian\nVERSION_ID="13"',
    "ID=debian",
    'ID=ubuntu\nVERSION_ID="24.04"\nUBUNTU_CODENAME=noble',
    "ID=fedora\nVERSION_ID=40",
    "ID=arch\nVERSION_ID=TEMPLATE_VERSION_ID",
  ]) {
    const { status, stderr } = checkRelease(lines);
    assert.deepEqual([status, stderr], [0, ""], lines);
  }
});
