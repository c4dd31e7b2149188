// Which numbers wait, which projector has which, and the events that change that.
import { useEffect } from "preact/hooks";
import { useMessage } from "../page/hooks.ts";
import type { ProjectorDescription } from "../room/messages.ts";
import type { RoomFile } from "../room/set_up.ts";
import type { ClientMessage } from "../stream/messages.ts";
import { type RosterEntry, watchRoster } from "../stream/roster.ts";
import { editEvent } from "./editor.ts";
import { freeName, isPlain, withEntry, withoutProjector, withProjector } from "./room_edits.ts";
import type { StepProps } from "./step.tsx";
import { type Surface, surfaceOf } from "./surfaces.ts";

export interface Placed {
  name: string;
  projector: ProjectorDescription;
  surface: Surface | null;
  number?: number;
  /** The trusted page that shows it. */
  page?: RosterEntry;
}

export interface Placing {
  placed: Placed[];
  waiting: number[];
  /** As a new projector beside any that are there. Resolves to its name, or to "". */
  add(number: number, surface: Surface): Promise<string>;
  assign(number: number, name: string): Promise<boolean>;
  remove(one: Placed): Promise<boolean>;
}

export function stateOf({ page, number }: Placed): "online" | "failing" | "away" | "empty" {
  if (page) return page.fault ? "failing" : "online";
  return number ? "away" : "empty";
}

export function usePlacing({ stream, setUp, room, editor }: StepProps): Placing {
  const clients = useMessage(stream, "roster")?.clients ?? [];
  const corrections = useMessage(stream, "calibration")?.projectors ?? {};
  // Asks again at once after each change.
  useEffect(() => watchRoster(stream), [stream, setUp]);

  const isUsual = (file: RoomFile | null): boolean =>
    Boolean(file && !file.projectors && !file.import);
  // A room that names no projectors has the usual ones. Only those that are in use count.
  const placed = room.projectors
    .map((projector): Placed => {
      const { name, window = name } = projector;
      const shows = (page: RosterEntry): boolean =>
        page.trusted &&
        [page.name, ...page.name.split(",")].some((part) => part === name || part === window);
      const number = setUp.numbers.find((one) => one.projector === name)?.number;
      return {
        name,
        projector,
        surface: surfaceOf(setUp.room, projector),
        number,
        page: clients.find(shows),
      };
    })
    .filter(
      ({ name, number, page }) => !isUsual(setUp.room) || number || page || name in corrections,
    );
  const waiting = [...new Set(clients.flatMap(({ number }) => number ?? []))]
    .filter((number) => !placed.some((one) => one.number === number))
    .sort((a, b) => a - b);

  const spelledOut = (file: RoomFile): RoomFile =>
    isUsual(file)
      ? placed.reduce(
          (so, { name, surface }) => (surface ? withProjector(so, surface, name) : so),
          file,
        )
      : file;

  const add: Placing["add"] = async (number, surface) => {
    let name = "";
    const taken = await editor.ask((before) => {
      if (!before) return [];
      let file = spelledOut(before);
      const from = stream.latest("set_up")?.numbers.find((one) => one.number === number)?.projector;
      const leaves = from !== undefined && isPlain(file, from);
      const pjlink = leaves ? file.projectors?.[from].pjlink : undefined;
      if (leaves) file = withoutProjector(file, from);
      name = freeName(file, surface);
      file = withEntry(withProjector(file, surface, name), name, { pjlink });
      return [editEvent(before, file), { type: "place_number", number, projector: name }];
    });
    return taken ? name : "";
  };

  const remove: Placing["remove"] = ({ name, number }) =>
    editor.ask((file) => {
      const events: ClientMessage[] = number ? [{ type: "place_number", number }] : [];
      if (file?.projectors?.[name] && (!number || isPlain(file, name)))
        events.push(editEvent(file, withoutProjector(file, name)));
      return events;
    });

  const assign: Placing["assign"] = (number, projector) =>
    editor.ask(() => [{ type: "place_number", number, projector }]);
  return { placed, waiting, add, assign, remove };
}
