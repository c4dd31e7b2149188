// Firefox and WebKit, each on an X display of its own, since neither has WebGL 2 without one.
// Firefox speaks WebDriver BiDi, and WebKit's driver plain WebDriver.
import assert from "node:assert/strict";
import { once } from "node:events";
import { existsSync, readdirSync } from "node:fs";
import { createServer } from "node:net";
import { delimiter, dirname, join } from "node:path";
import WebSocket from "ws";
import { launch, scratchFile, scratchFolder, until } from "./fieldcast.mjs";

const [WIDTH, HEIGHT] = [520, 480];

const FIREFOX_PREFERENCES = `
user_pref("webgl.force-enabled", true);
user_pref("network.proxy.type", 0);
user_pref("network.dns.disabled", true);`;

function installed(name, folders = process.env.PATH.split(delimiter)) {
  const program = folders.map((folder) => join(folder, name)).find(existsSync);
  assert.ok(program, `${name} is not installed`);
  return program;
}

function stop({ child, ended }) {
  child.kill("SIGTERM");
  return ended;
}

function started(program, what, probe) {
  return until(what, () => {
    assert.equal(program.status, undefined, program.stderr);
    return probe();
  });
}

async function freePort() {
  const listener = createServer().listen(0, "127.0.0.1");
  await once(listener, "listening");
  const { port } = listener.address();
  await once(listener.close(), "close");
  return port;
}

async function startFirefox(env) {
  const profile = dirname(scratchFile("user.js", FIREFOX_PREFERENCES));
  const flags = ["--profile", profile, "--remote-debugging-port=0", "--no-remote"];
  const size = [`--width=${WIDTH}`, `--height=${HEIGHT}`];
  const firefox = launch(installed("firefox-esr"), [...flags, ...size, "about:blank"], env);
  const [address] = await started(firefox, "Firefox", () => firefox.stderr.match(/ws:\S+(?=\n)/));
  const socket = new WebSocket(`${address}/session`);
  socket.on("message", (text) => {
    const answer = JSON.parse(text);
    socket.emit(`answer ${answer.id}`, answer);
  });
  await once(socket, "open");
  let lastId = 0;
  const call = async (method, params) => {
    socket.send(JSON.stringify({ id: ++lastId, method, params }));
    const [{ error, message, result }] = await once(socket, `answer ${lastId}`);
    assert.ok(!error, message);
    return result;
  };
  await call("session.new", { capabilities: {} });
  const [{ context }] = (await call("browsingContext.getTree", {})).contexts;
  return {
    goto: (url) => call("browsingContext.navigate", { context, url, wait: "complete" }),
    act: (actions) => call("input.performActions", { context, actions }),
    async run(expression) {
      const { result, exceptionDetails } = await call("script.evaluate", {
        expression,
        target: { context },
        awaitPromise: true,
      });
      assert.ok(!exceptionDetails, exceptionDetails?.text);
      return result.value;
    },
    close() {
      socket.terminate();
      return stop(firefox);
    },
  };
}

async function startWebKit(env) {
  const libraries = readdirSync("/usr/lib").map((name) => `/usr/lib/${name}/webkit2gtk-4.1`);
  const options = {
    binary: installed("MiniBrowser", libraries),
    args: ["--automation", `--geometry=${WIDTH}x${HEIGHT}`],
  };
  const port = await freePort();
  const driver = launch(installed("WebKitWebDriver"), ["--host=127.0.0.1", `--port=${port}`], env);
  const call = async (path, body, method = body ? "POST" : "GET") => {
    const url = `http://127.0.0.1:${port}/${path}`;
    const response = await fetch(url, { method, body: JSON.stringify(body) });
    const { value } = await response.json();
    assert.ok(response.ok, JSON.stringify(value));
    return value;
  };
  await started(driver, "WebKit's driver", () => call("status").catch(() => null));
  const capabilities = { alwaysMatch: { "webkitgtk:browserOptions": options } };
  const session = `session/${(await call("session", { capabilities })).sessionId}`;
  await call(`${session}/timeouts`, { script: 120000 });
  return {
    goto: (url) => call(`${session}/url`, { url }),
    act: (actions) => call(`${session}/actions`, { actions }),
    run: (expression) =>
      call(`${session}/execute/sync`, { script: `return ${expression}`, args: [] }),
    async close() {
      await call(session, undefined, "DELETE").catch(() => {});
      await stop(driver);
    },
  };
}

export const OTHER_BROWSERS = { Firefox: startFirefox, WebKit: startWebKit };

/** A browser's one page. `evaluate` is as in Playwright, for values that JSON can carry. */
export async function openBrowser(name) {
  const screen = ["-screen", "0", `${WIDTH}x${HEIGHT}x24`];
  const display = launch(installed("Xvfb"), ["-displayfd", "1", "-nolisten", "tcp", ...screen]);
  const [number] = await started(display, "the display", () => display.stdout.match(/\d+(?=\n)/));
  const browser = await OTHER_BROWSERS[name]({
    DISPLAY: `:${number}`,
    GDK_BACKEND: "x11",
    HOME: scratchFolder(),
    NO_AT_BRIDGE: "1",
    no_proxy: "127.0.0.1",
  });
  const evaluate = async (script, argument) => {
    const call = `(${script})(${JSON.stringify(argument)})`;
    return JSON.parse(await browser.run(`(async () => JSON.stringify([await ${call}]))()`))[0];
  };
  return {
    errors: [],
    goto: browser.goto,
    evaluate,
    /** At a place in the first element that the selector finds, from 0 to 1. */
    async click(selector, across = 0.5, down = 0.5) {
      const box = await until(selector, () =>
        evaluate((wanted) => document.querySelector(wanted)?.getBoundingClientRect(), selector),
      );
      const [x, y] = [box.x + across * box.width, box.y + down * box.height].map(Math.round);
      const actions = [
        { type: "pointerMove", x, y },
        { type: "pointerDown", button: 0 },
        { type: "pointerUp", button: 0 },
      ];
      await browser.act([{ type: "pointer", id: "mouse", actions }]);
    },
    async close() {
      await browser.close();
      await stop(display);
    },
  };
}
