// Keeps an unattended page drawing. Whatever goes wrong, the audience sees only black.
import type { Stream } from "../stream/stream.ts";

const RELOAD_SECONDS = 10;

function stayAwake(): void {
  // Browsers offer this only over HTTPS and on localhost.
  if (!document.hidden) navigator.wakeLock?.request("screen").catch(() => {});
}

/** `draw` gets the local time of each refresh, and returns whether all is well. */
export function runUnattended(
  canvas: HTMLCanvasElement,
  stream: Stream,
  draw: (now: number) => boolean,
): void {
  let wellAt = NaN;
  let reported = false;
  const attempt = (now: number): boolean => {
    try {
      return draw(now);
    } catch (error) {
      if (!reported) console.error(error);
      reported = true;
      return false;
    }
  };
  const refresh = (milliseconds: number): void => {
    requestAnimationFrame(refresh);
    const now = (performance.timeOrigin + milliseconds) / 1000;
    const well = attempt(now);
    // A canvas that has lost its context is white, with a sad face on it.
    canvas.classList.toggle("broken", !well);
    if (well || Number.isNaN(wellAt)) wellAt = now;
    // Without the server, reloading would bring the browser's own error page.
    if (now - wellAt > RELOAD_SECONDS && stream.role) {
      wellAt = now;
      location.reload();
    }
  };
  requestAnimationFrame(refresh);

  stayAwake();
  document.addEventListener("visibilitychange", stayAwake);
  addEventListener("contextmenu", (event) => event.preventDefault());
  addEventListener("dblclick", () =>
    document.documentElement.requestFullscreen?.().catch(() => {}),
  );
}
