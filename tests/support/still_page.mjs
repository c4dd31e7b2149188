// Pages that draw only when they are asked to, since software rendering is slow.
import { openPage } from "./browser.mjs";
import { OPERATOR, sleep, until } from "./fieldcast.mjs";

const drawOnDemand = () => {
  let waiting = [];
  window.requestAnimationFrame = (callback) => waiting.push(callback);
  window.drawOnce = () => {
    const callbacks = waiting;
    waiting = [];
    for (const callback of callbacks) callback(performance.now());
    const probe = new OffscreenCanvas(16, 16).getContext("2d");
    probe.drawImage(document.querySelector("canvas"), 0, 0, 16, 16);
    return probe.getImageData(0, 0, 16, 16).data.some((value, at) => at % 4 < 3 && value);
  };
};

/** Opens a page of a paused server, and returns it with its picture drawn. */
export async function openStill(browser, server, path, viewport) {
  const address = `${server.url}${path}#token=${OPERATOR}`;
  const page = await openPage(null, browser, address, { viewport, beforeLoad: drawOnDemand });
  const draw = () =>
    sleep(300).then(() => page.errors.length || page.evaluate(() => window.drawOnce()));
  await until("a picture", draw, 300);
  // Some things are drawn from how they move, which takes a few frames to see.
  await server.send({ type: "resume" });
  const resumed = (await server.state()).tick;
  await until("more ticks", async () => (await server.state()).tick > resumed + 2);
  await server.send({ type: "pause" });
  // The first of these asks for video of the size that is needed.
  await draw();
  await sleep(700);
  await draw();
  return page;
}

/** Plays events, whose ticks count from a reset, and pauses at `ticks`. See walkersFor(). */
export async function playUntil(server, events, ticks, walkTo = null) {
  await server.send({ type: "reset" });
  const start = (await server.state()).tick;
  for (const event of [...events, { tick: ticks, type: "pause" }].sort((a, b) => a.tick - b.tick)) {
    const isDue = async () => {
      const tick = (await server.state()).tick - start;
      if (walkTo) await server.send(walkTo(tick));
      return tick >= event.tick;
    };
    await until(`tick ${event.tick}`, isDue, 600);
    await server.send(event);
    if (event.type === "pause") break;
  }
}
