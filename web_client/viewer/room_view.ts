import { useEffect, useState } from "preact/hooks";
import { useMessage } from "../page/hooks.ts";
import type { View } from "../page/view.ts";
import { keepAsking, type Person } from "../room/people.ts";
import { RoomPreview } from "../room/preview.ts";

const NO_LENSES = {};
const NOBODY: Person[] = [];

export type RoomView = "off" | "outside" | "eye";

/** Shows the room preview in the view while it is not "off". `?room=` or `?walkers=` opens it. */
export function useRoomView(view: View): [RoomView, (next: RoomView) => void] {
  const query = new URLSearchParams(location.search);
  const asked = query.get("room") ?? (query.has("walkers") ? "" : null);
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
      () => view.player.stream.latest("people")?.people ?? NOBODY,
    );
    preview.fromEye = mode === "eye";
    preview.showsNotes = asked !== "plain";
    view.vantage = preview;
    return () => {
      view.vantage = view.orbit;
      preview.dispose();
    };
  }, [view, room, mode]);
  const isOpen = mode !== "off";
  useEffect(
    () => (isOpen ? keepAsking(view.player.stream, { type: "watch_people" }) : undefined),
    [view, isOpen],
  );
  return [mode, setMode];
}
