// Asks the server for changes, one at a time, and keeps its last refusal.
import { useEffect, useRef, useState } from "preact/hooks";
import type { RoomFile, SetUpMessage } from "../room/set_up.ts";
import type { ClientMessage } from "../stream/messages.ts";
import type { Stream } from "../stream/stream.ts";
import { changesBetween } from "./room_edits.ts";

export interface Editor {
  problem: string;
  report(problem: string): void;
  /**
   * `plan` gets the room as it is when its turn comes, or null for the user's own. Resolves to whether
   * all of its events were taken; a refusal stops the rest.
   */
  ask(plan: (file: RoomFile | null) => ClientMessage[]): Promise<boolean>;
  edit(change: (file: RoomFile) => RoomFile): Promise<boolean>;
}

export function editEvent(before: RoomFile, after: RoomFile): ClientMessage {
  return { type: "edit_room", changes: changesBetween(before, after) };
}

let lastRef = 0;

/** Resolves to why it was refused, or to "" once the server has also told of the outcome. */
function submit(stream: Stream, event: ClientMessage): Promise<string> {
  const ref = ++lastRef;
  const awaited = new Set(["ok", "set_up"]);
  return new Promise((resolve) => {
    const end = (problem: string): void => {
      for (const stop of stops) stop();
      resolve(problem);
    };
    const heard = (type: string): unknown => awaited.delete(type) && !awaited.size && end("");
    const away = (): void => end("The server is away. Look again when it is back.");
    const stops = [
      stream.on("ok", (answer) => answer.ref === ref && heard("ok")),
      stream.on("set_up", () => heard("set_up")),
      stream.on("error", (answer) => answer.ref === ref && end(answer.message)),
      stream.on("closed", away),
    ];
    if (stream.role) stream.send({ ...event, ref });
    else away();
  });
}

export function useEditor(stream: Stream): Editor {
  const [problem, report] = useState("");
  const last = useRef(Promise.resolve(true));
  const ask: Editor["ask"] = (plan) => {
    last.current = last.current.then(async () => {
      let refusal = "";
      for (const event of plan(stream.latest("set_up")?.room ?? null))
        refusal ||= await submit(stream, event);
      report(refusal);
      return !refusal;
    });
    return last.current;
  };
  return {
    problem,
    report,
    ask,
    edit: (change) => ask((file) => (file ? [editEvent(file, change(file))] : [])),
  };
}

/** It outlasts the connection, so that nothing typed is lost while the tablet is asleep. */
export function useSetUp(stream: Stream): SetUpMessage | null {
  const [setUp, set] = useState(stream.latest("set_up"));
  useEffect(() => {
    set(stream.latest("set_up"));
    return stream.on("set_up", set);
  }, [stream]);
  return setUp;
}
