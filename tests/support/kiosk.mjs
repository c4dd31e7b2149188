// Chromium on one page, as a projector's computer runs it, for measuring. Playwright would record
// every response and WebSocket message, which costs the page both time and memory.
import { once } from "node:events";
import WebSocket from "ws";
import { BROWSER_FLAGS, findChromium } from "./browser.mjs";
import { launch, scratchFolder, until } from "./fieldcast.mjs";

export const QUIET_FLAGS = [
  "--headless",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-extensions",
  "--disable-sync",
  "--no-proxy-server",
  ...(process.getuid() === 0 ? ["--no-sandbox"] : []),
];

async function connect(address, listen) {
  const socket = new WebSocket(address, { perMessageDeflate: false });
  const waiting = new Map();
  let lastId = 0;
  socket.on("message", (text) => {
    const { id, result, error, method, params } = JSON.parse(text);
    if (method) return listen(method, params);
    const { resolve, reject } = waiting.get(id);
    waiting.delete(id);
    return error ? reject(new Error(error.message)) : resolve(result);
  });
  await once(socket, "open");
  return (sessionId) =>
    (method, params = {}) =>
      new Promise((resolve, reject) => {
        waiting.set(++lastId, { resolve, reject });
        socket.send(JSON.stringify({ id: lastId, method, params, sessionId }));
      });
}

/** `browser`, `page` and `worker` each take a DevTools command. Faults collect in `errors`. */
export async function openKiosk(url, { width, height, beforeLoad }) {
  const chromium = launch(findChromium(), [
    ...BROWSER_FLAGS,
    ...QUIET_FLAGS,
    `--user-data-dir=${scratchFolder()}`,
    "--remote-debugging-port=0",
    "about:blank",
  ]);
  const [address] = await until("Chromium", () => chromium.stderr.match(/ws:\S+(?=\n)/));
  const errors = [];
  const sessions = {};
  const sessionOf = await connect(address, (method, params) => {
    const fault =
      method === "Runtime.exceptionThrown" ||
      (method === "Runtime.consoleAPICalled" && params.type === "error");
    if (fault) errors.push(JSON.stringify(params));
    if (method === "Target.attachedToTarget")
      sessions[params.targetInfo.type] = sessionOf(params.sessionId);
  });
  const browser = sessionOf(undefined);
  const { targetId } = await until("the page", async () =>
    (await browser("Target.getTargets")).targetInfos.find(({ type }) => type === "page"),
  );
  await browser("Target.attachToTarget", { targetId, flatten: true });
  const { page } = sessions;
  const toWorkers = { autoAttach: true, waitForDebuggerOnStart: false, flatten: true };
  await page("Target.setAutoAttach", toWorkers);
  await page("Runtime.enable");
  await page("Page.enable");
  const screen = { width, height, deviceScaleFactor: 1, mobile: false };
  await page("Emulation.setDeviceMetricsOverride", screen);
  if (beforeLoad)
    await page("Page.addScriptToEvaluateOnNewDocument", { source: `(${beforeLoad})()` });
  await page("Page.navigate", { url });
  return {
    browser,
    page,
    worker: await until("the worker", () => sessions.worker),
    errors,
    async evaluate(script) {
      const call = { expression: `(${script})()`, returnByValue: true, awaitPromise: true };
      const { result, exceptionDetails } = await page("Runtime.evaluate", call);
      if (exceptionDetails) throw new Error(result.description);
      return result.value;
    },
    close() {
      chromium.child.kill("SIGTERM");
      return chromium.ended;
    },
  };
}
