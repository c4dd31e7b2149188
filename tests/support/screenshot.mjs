// Takes a picture of a page, after some events, with the simulation paused on a chosen tick.
//
//   tests/screenshot OUT.png [--page PATH] [--size WxH] [--ticks N] [--events FILE] [--walkers N]
//                            [--bare] [-- SERVE_ARGS]
//
// The events' ticks count from a reset of the scene. --bare leaves out all but the canvas.
// --walkers has so many people wander until the pause; `--page '?room'` shows them.
// The page draws at its top level, unless PATH has a `level`.
import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { launchBrowser } from "./browser.mjs";
import { serve } from "./fieldcast.mjs";
import { openStill, playUntil } from "./still_page.mjs";
import { walkersFor } from "./walkers.mjs";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    page: { type: "string", default: "" },
    size: { type: "string", default: "1280x720" },
    ticks: { type: "string", default: "0" },
    events: { type: "string" },
    walkers: { type: "string" },
    bare: { type: "boolean" },
  },
});
const [path, ...serveArguments] = positionals;
const [width, height] = values.size.split("x").map(Number);
const lines = values.events ? readFileSync(values.events, "utf8").split("\n") : [];
const events = lines.filter((line) => line.trim()).map((line) => JSON.parse(line));
// The events run before the browser starts, so that it cannot slow them.
const server = await serve(null, serveArguments);
const walkTo = values.walkers && (await walkersFor(server, Number(values.walkers)));
await playUntil(server, events, Number(values.ticks), walkTo);
const browser = await launchBrowser();
const page = await openStill(browser, server, values.page, { width, height });
if (values.bare) await page.evaluate(() => document.getElementById("overlay")?.remove());
await page.screenshot({ path, ...(path.endsWith(".jpg") && { quality: 88 }) });
for (const error of new Set(page.errors)) console.error(error);
await browser.close();
await server.stop();
process.exitCode = page.errors.length ? 1 : 0;
