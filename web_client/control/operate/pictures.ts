// Pictures for the scenes' cards. The built-in scenes have their own; of others, this browser keeps
// what it last saw.
import { useEffect, useState } from "preact/hooks";
import type { View } from "../../page/view.ts";
import type { SceneCard } from "./messages.ts";

const WIDTH = 320;
const HEIGHT = 180;
const RETAKE_MILLISECONDS = 4000;

function keyOf(scene: string): string {
  return `fieldcast picture ${location.pathname} ${scene}`;
}

// Storage may be full or forbidden, and a card without a picture still works.
function withStorage(use: (storage: Storage) => string | null | undefined): string | null {
  try {
    return use(localStorage) ?? null;
  } catch {
    return null;
  }
}

/** Must run in the same animation frame as the drawing, after which the canvas is blank. */
function takePicture(view: View): void {
  const { world, graphics } = view.player;
  if (graphics.fault) return;
  if (!world || world.playback.moment.brightness < 1 || view.vantage !== view.orbit) return;
  const drawn = graphics.canvas;
  const canvas = Object.assign(document.createElement("canvas"), { width: WIDTH, height: HEIGHT });
  const scale = Math.max(WIDTH / drawn.width, HEIGHT / drawn.height);
  const [width, height] = [drawn.width * scale, drawn.height * scale];
  canvas
    .getContext("2d")
    ?.drawImage(drawn, (WIDTH - width) / 2, (HEIGHT - height) / 2, width, height);
  withStorage(
    (storage) =>
      void storage.setItem(keyOf(world.playback.scene.name), canvas.toDataURL("image/jpeg", 0.8)),
  );
}

/** Gives each scene's CSS background. */
export function usePictures(view: View, embedded: boolean): (scene: SceneCard) => string {
  const [, setTaken] = useState(0);
  useEffect(() => {
    const retake = (time: number): void => {
      takePicture(view);
      setTaken(time);
    };
    const timer = embedded
      ? undefined
      : setInterval(() => requestAnimationFrame(retake), RETAKE_MILLISECONDS);
    return () => clearInterval(timer);
  }, [view, embedded]);
  return ({ name, colors }) => {
    const picture = embedded
      ? `scene-${name}.jpg`
      : withStorage((storage) => storage.getItem(keyOf(name)));
    return `${picture ? `url("${picture}") center / cover, ` : ""}linear-gradient(${colors.join()})`;
  };
}
