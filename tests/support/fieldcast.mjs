// Runs the real binary, which FIELDCAST names, in folders that go when the test ends.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";

export { sleep };
export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const BINARY = process.env.FIELDCAST ?? join(ROOT, "build/fieldcast");
export const GUEST = "guest-token-for-tests";
export const OPERATOR = "operator-token-for-tests";

const scratchRoot = mkdtempSync(join(tmpdir(), "fieldcast-test-"));
const children = new Set();
process.on("exit", () => {
  for (const child of children) child.kill("SIGKILL");
  rmSync(scratchRoot, { recursive: true, force: true });
});

export function scratchFolder() {
  return mkdtempSync(join(scratchRoot, "folder-"));
}

/** Anything but text or bytes is written as JSON. */
export function scratchFile(name, content, folder = scratchFolder()) {
  const path = join(folder, name);
  mkdirSync(dirname(path), { recursive: true });
  const raw = typeof content === "string" || content instanceof Uint8Array;
  writeFileSync(path, raw ? content : JSON.stringify(content, null, 2));
  return path;
}

/** A third-party sample. Without the folder it skips the test, saying so, and gives null. */
export function sample(t, name) {
  const path = join(process.env.FIELDCAST_SAMPLES ?? "", name);
  if (process.env.FIELDCAST_SAMPLES && existsSync(path)) return path;
  t.skip(`FIELDCAST_SAMPLES names no folder with ${name}`);
  return null;
}

/** A small show: waves on a unit sphere at the origin. */
export function sphereShow(wave = {}, extra = {}) {
  const scene = {
    look: { camera: [0, 0, 3.5], target: [0, 0, 0] },
    objects: { ball: { shape: "sphere", size: 2, segments: 120, color: "#8090a0" } },
    simulations: { ripples: { type: "wave", on: "ball", resolution: 2, ...wave } },
  };
  return scratchFile("show.json", { version: 1, scenes: { pond: scene, lake: scene }, ...extra });
}

/** A small show: ink round the four walls of the default room, with so many texels all round. */
export function inkShow(texels = 320, fluid = {}) {
  const ink = { type: "fluid", wrap: true, resolution: 48, dye_resolution: texels, cycles: 1 };
  const look = { camera: [0, 1.2, 1], target: [0, 1.2, -2] };
  const scene = {
    look,
    simulations: { ink: { ...ink, emitters: 12, touch_radius: 0.3, ...fluid } },
  };
  return scratchFile("show.json", { version: 1, scenes: { ink: scene } });
}

/** Waits for `probe` to give something truthy. The limit is for failing, not for measuring speed. */
export async function until(what, probe, seconds = 60) {
  for (const deadline = Date.now() + 1000 * seconds; ; await sleep(20)) {
    const result = await probe();
    if (result) return result;
    assert.ok(Date.now() < deadline, `gave up waiting for ${what}`);
  }
}

/** Starts a program that does not outlive the tests. Its output collects in `stdout` and `stderr`. */
export function launch(program, args, env = {}) {
  const child = spawn(program, args, {
    env: { ...process.env, ...env },
    stdio: ["ignore", "pipe", "pipe"],
  });
  children.add(child);
  const running = { child, stdout: "", stderr: "", status: undefined };
  for (const name of ["stdout", "stderr"]) {
    child[name].setEncoding("utf8").on("data", (text) => {
      running[name] += text;
    });
  }
  running.ended = once(child, "close").then(([code, signal]) => {
    children.delete(child);
    running.status = code ?? signal;
    return running;
  });
  return running;
}

function environment(env) {
  return {
    FIELDCAST_GL_DEBUG: "1",
    FIELDCAST_GUEST_TOKEN: GUEST,
    FIELDCAST_OPERATOR_TOKEN: OPERATOR,
    XDG_STATE_HOME: scratchFolder(),
    ...env,
  };
}

export function run(args, env = {}) {
  return launch(BINARY, args, environment(env)).ended;
}

export async function runJson(args) {
  const { status, stdout, stderr } = await run([...args, "--json"]);
  assert.equal(status, 0, stderr);
  return JSON.parse(stdout);
}

/** Starts a server on a free loopback port. With a test `t`, it must stop cleanly when that ends. */
export async function serve(
  t,
  args = [],
  { env = {}, port = 0, command = "serve", binary = BINARY } = {},
) {
  const server = launch(
    binary,
    [command, ...args, "--listen", `127.0.0.1:${port}`],
    environment(env),
  );
  const link = await until(
    "the server's link",
    () => {
      assert.equal(server.status, undefined, server.stderr);
      return server.stdout.match(/(https?:\/\/[^/]+\/)\S*\n/);
    },
    180,
  );
  server.link = link[0].trim();
  server.url = link[1];
  server.projectorToken = () =>
    until("the projectors' link", () => server.stdout.match(/projector#token=(\w+)\n/)?.[1]);
  server.port = Number(new URL(server.url).port);
  server.stream = `${server.url.replace("http", "ws")}stream`;
  server.request = async (path, { token, body, headers = {} } = {}) => {
    const response = await fetch(server.url + path, {
      method: body === undefined ? "GET" : "POST",
      headers: token ? { ...headers, Authorization: `Bearer ${token}` } : headers,
      body: typeof body === "object" ? JSON.stringify(body) : body,
    });
    const text = await response.text();
    const json =
      response.headers.get("content-type") === "application/json" ? JSON.parse(text) : {};
    return { ...json, status: response.status, headers: response.headers, text };
  };
  server.state = () => server.request("api/state", { token: OPERATOR });
  server.send = async (body) => {
    const { status, text } = await server.request("api/events", { token: OPERATOR, body });
    assert.equal(status, 200, text);
  };
  server.kill = () => {
    server.killed = server.child.kill("SIGKILL");
    return server.ended;
  };
  server.stop = async () => {
    server.child.kill("SIGTERM");
    await server.ended;
    if (!server.killed) assert.equal(server.status, 0, server.stderr);
  };
  t?.after(server.stop);
  return server;
}

export function readNpy(path) {
  const file = readFileSync(path);
  const start = 10 + file.readUInt16LE(8);
  const header = file.toString("latin1", 10, start);
  const type = { "<f4": Float32Array, "<i4": Int32Array, "<u4": Uint32Array }[
    header.match(/'descr': '(.+?)'/)[1]
  ];
  const shape = header
    .match(/\((.*)\)/)[1]
    .match(/\d+/g)
    .map(Number);
  return { shape, values: new type(new Uint8Array(file.subarray(start)).buffer) };
}
