import { useEffect, useState } from "preact/hooks";
import { useMessage } from "../page/hooks.ts";
import type { View } from "../page/view.ts";
import { RoomPreview } from "../room/preview.ts";

const NO_LENSES = {};

export type RoomView = "off" | "outside" | "eye";

/** Shows the room preview in the view while it is not "off". `?room=` gives the first state. */
export function useRoomView(view: View): [RoomView, (next: RoomView) => void] {
  const asked = new URLSearchParams(location.search).get("room");
  const [mode, setMode] = useState<RoomView>(
    asked === null ? "off" : asked === "eye" ? "eye" : "outside",
  );
  const latest = useMessage(view.player.stream, "room");
  const [room, setRoom] = useState(latest);
  useEffect(() => {
    if (latest) setRoom(latest);
  }, [latest]);
  useEffect(() => {
    if (mode === "off" || !room) return;
    const preview = new RoomPreview(
      room,
      () => view.player.stream.latest("lenses")?.projectors ?? NO_LENSES,
    );
    preview.fromEye = mode === "eye";
    view.vantage = preview;
    return () => {
      view.vantage = view.orbit;
      preview.dispose();
    };
  }, [view, room, mode]);
  return [mode, setMode];
}
