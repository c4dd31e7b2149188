import { useEffect, useState } from "preact/hooks";
import type { Player } from "../player/player.ts";
import type { SceneMessage } from "../stream/messages.ts";
import { useGraphicsFault, useMessage } from "./hooks.ts";

/** The most pressing thing to say, if any. `hint` is for those who can play, `viewerHint` for the rest. */
export function useNotice(
  { stream, graphics }: Player,
  scene: SceneMessage | null,
  hint: string,
  viewerHint = "",
): string {
  const fault = useGraphicsFault(graphics);
  const welcome = useMessage(stream, "welcome");
  const status = useMessage(stream, "status");
  const [refusal, setRefusal] = useState(stream.latest("error")?.code ?? "");
  useEffect(
    () =>
      stream.on(
        "error",
        ({ code }) => (code === "unauthorized" || !stream.role) && setRefusal(code),
      ),
    [stream],
  );
  if (!welcome && refusal === "unauthorized")
    return "This show is private. Open it with a link that has a valid token.";
  if (!welcome && refusal === "busy") return "The show is full. Waiting for a place…";
  if (!welcome) return scene ? "The server is away. Reconnecting…" : "Connecting…";
  if (fault === "no_webgl")
    return "The picture needs WebGL 2. Turn on the browser's graphics acceleration.";
  if (fault) return "Bringing the picture back…";
  if (!scene) return "Loading…";
  if (status?.loading) return `Loading: ${status.loading}`;
  if (status?.resting) return "Closed for now";
  if (status?.blackout) return "Blackout";
  if (status?.paused) return "Paused";
  if (status?.locked && welcome.role === "guest")
    return "Just watch for now; you can play again soon";
  if (status && status.speed < 1)
    return `The server is busy, and runs at ${Math.round(100 * status.speed)}% speed`;
  if (welcome.role !== "viewer") return hint;
  return refusal === "unauthorized"
    ? "This link has expired, so you are only watching"
    : viewerHint;
}
