// One sheet of pictures of a scene in several rooms: a row for each, from outside and then on its
// projectors, each stretched to the same shape.
//
//   tests/room-sheet OUT.png SCENE [ROOM...] [--ticks N] [--height PIXELS] [--only outside|projectors] [--events FILE] [-- SERVE_ARGS]
//
// The rooms are those of docs/examples/rooms; with none, all of them. "default" is the show's own.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { PNG } from "pngjs";
import { launchBrowser } from "./browser.mjs";
import { Client } from "./client.mjs";
import { ROOT, serve } from "./fieldcast.mjs";
import { openStill, playUntil } from "./still_page.mjs";

const ROOMS = join(ROOT, "docs/examples/rooms");
const end = process.argv.includes("--") ? process.argv.indexOf("--") : process.argv.length;
const { values, positionals } = parseArgs({
  args: process.argv.slice(2, end),
  allowPositionals: true,
  options: {
    ticks: { type: "string", default: "60" },
    height: { type: "string", default: "300" },
    only: { type: "string" },
    events: { type: "string" },
  },
});
const [path, scene, ...named] = positionals;
const rooms = named.length ? named : readdirSync(ROOMS).map((file) => file.replace(".json", ""));
const lines = values.events ? readFileSync(values.events, "utf8").split("\n") : [];
const events = lines.filter((line) => line.trim()).map((line) => JSON.parse(line));
const height = Number(values.height);
const widths = { outside: Math.round(1.6 * height), projectors: 3 * height };
const views = values.only ? [values.only] : Object.keys(widths);
const sheet = new PNG({
  width: views.reduce((sum, view) => sum + widths[view], 0),
  height: height * rooms.length,
});

async function addressesOf(server) {
  const client = await Client.connect(null, server, { watches: false });
  const names = (await client.message("room")).projectors.map(({ name }) => name);
  client.close();
  return {
    outside: "?room",
    projectors: `projector?name=${names}&columns=${names.length > 3 ? Math.ceil(names.length / 2) : names.length}`,
  };
}

const browser = await launchBrowser();
for (const [row, room] of rooms.entries()) {
  const roomFlags = room === "default" ? [] : ["--room", join(ROOMS, `${room}.json`)];
  const server = await serve(null, [
    "--scene",
    scene,
    ...roomFlags,
    ...process.argv.slice(end + 1),
  ]);
  await playUntil(server, events, Number(values.ticks));
  const addresses = await addressesOf(server);
  let left = 0;
  for (const view of views) {
    const page = await openStill(browser, server, addresses[view], { width: widths[view], height });
    await page.evaluate(() => document.getElementById("overlay")?.remove());
    PNG.bitblt(
      PNG.sync.read(await page.screenshot()),
      sheet,
      0,
      0,
      widths[view],
      height,
      left,
      row * height,
    );
    for (const error of new Set(page.errors)) console.error(`${room}: ${error}`);
    process.exitCode ||= page.errors.length ? 1 : 0;
    await page.close();
    left += widths[view];
  }
  await server.stop();
}
await browser.close();
writeFileSync(path, PNG.sync.write(sheet));
