// Keeps an unattended page drawing. Whatever goes wrong, the audience sees only black.
import type { Adaptation } from "../page/adaptation.ts";
import { stayAwake } from "../page/awake.ts";
import type { Stream } from "../stream/stream.ts";

const RELOAD_SECONDS = 10;

/**
 * `draw` gets the local time of each refresh, and returns a fault's name, or null if all is well.
 * The operator is told of faults.
 */
export function runUnattended(
  stream: Stream,
  adaptation: Adaptation,
  draw: (now: number) => string | null,
): void {
  let wellAt = NaN;
  let logged = false;
  const attempt = (now: number): string | null => {
    try {
      return draw(now);
    } catch (error) {
      if (!logged) console.error(error);
      logged = true;
      return "error";
    }
  };
  const refresh = (milliseconds: number): void => {
    requestAnimationFrame(refresh);
    const now = (performance.timeOrigin + milliseconds) / 1000;
    const fault = attempt(now);
    adaptation.setFault(fault);
    document.body.classList.toggle("broken", fault !== null);
    if (!fault || Number.isNaN(wellAt)) wellAt = now;
    // Without the server, reloading would bring the browser's own error page.
    if (now - wellAt > RELOAD_SECONDS && stream.role) {
      wellAt = now;
      location.reload();
    }
  };
  requestAnimationFrame(refresh);
}

/** A double click on one of several outputs takes the whole window to full screen. */
export function behaveAsKiosk(): void {
  stayAwake();
  addEventListener("contextmenu", (event) => event.preventDefault());
  addEventListener("dblclick", () =>
    (frameElement?.ownerDocument ?? document).documentElement.requestFullscreen?.().catch(() => {}),
  );
}
