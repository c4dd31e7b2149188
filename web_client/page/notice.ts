import { useEffect, useState } from "preact/hooks";
import type { SceneMessage } from "../stream/messages.ts";
import type { Stream } from "../stream/stream.ts";
import { useMessage } from "./hooks.ts";

/** The most pressing thing to say, if any. `hint` is for those who can play, `viewerHint` for the rest. */
export function useNotice(
  stream: Stream,
  scene: SceneMessage | null,
  hint: string,
  viewerHint = "",
): string {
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
  if (!scene) return "Loading…";
  if (status?.loading) return `Loading: ${status.loading}`;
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
