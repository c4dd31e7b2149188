// A real NATS server on loopback.
import assert from "node:assert/strict";
import { launch, scratchFile, serve, until } from "./fieldcast.mjs";

/** `settings` are lines of its configuration file. */
export async function startNats(t, { port = -1, settings = "" } = {}) {
  const path = `${process.env.PATH}:/usr/sbin`;
  const nats = launch(
    "nats-server",
    ["-c", scratchFile("nats.conf", `host: 127.0.0.1\nport: ${port}\n${settings}\n`)],
    { PATH: path },
  );
  await until("NATS", () => {
    assert.equal(nats.status, undefined, nats.stderr);
    return nats.stderr.includes("Server is ready");
  });
  nats.port = Number(nats.stderr.match(/client connections on 127.0.0.1:(\d+)/)[1]);
  nats.url = `nats://127.0.0.1:${nats.port}`;
  nats.kill = () => {
    nats.child.kill("SIGKILL");
    return nats.ended;
  };
  t?.after(nats.kill);
  return nats;
}

/** With no GPU and no tokens of its own. It waits for the show to reach it. */
export async function startEdge(t, url, options = {}) {
  const env = {
    FIELDCAST_GUEST_TOKEN: "",
    FIELDCAST_OPERATOR_TOKEN: "",
    __EGL_VENDOR_LIBRARY_DIRS: "/nonexistent",
  };
  const edge = await serve(t, ["--nats", url], {
    ...options,
    command: "edge",
    env: { ...options.env, ...env },
  });
  await until("the edge's first frame", async () => (await edge.request("healthz")).status === 200);
  return edge;
}
