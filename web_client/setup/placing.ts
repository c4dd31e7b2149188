// Which numbers wait, which projector has which, and the events that change that.
import { useEffect } from "preact/hooks";
import { useMessage } from "../page/hooks.ts";
import type { ProjectorDescription } from "../room/messages.ts";
import type { RoomFile, SetUpMessage } from "../room/set_up.ts";
import type { ClientMessage } from "../stream/messages.ts";
import { type RosterEntry, watchRoster } from "../stream/roster.ts";
import { editEvent } from "./editor.ts";
import { freeName, isPlain, withEntry, withoutProjector, withProjector } from "./room_edits.ts";
import type { StepProps } from "./step.tsx";
import { type Surface, surfaceOf, surfaceOfEntry } from "./surfaces.ts";

export interface Placed {
  name: string;
  projector: ProjectorDescription;
  surface: Surface | null;
  number?: number;
  /** The trusted page that shows it. */
  page?: RosterEntry;
  isCalibrated: boolean;
}

export interface Placing {
  placed: Placed[];
  waiting: number[];
  /** Numbers that are still trusted, though an edit of the file has taken their projectors away. */
  strays: SetUpMessage["numbers"];
  /** As a new projector beside any that are there. Resolves to its name, or to "". */
  add(number: number, surface: Surface): Promise<string>;
  assign(number: number, name: string): Promise<boolean>;
  remove(one: Pick<Placed, "name" | "number">): Promise<boolean>;
  /** Those on the surface, but for `number`, whose blends a camera has made for each other. */
  blendedOn(surface: Surface | null, number?: number): string[];
}

export function stateOf({ page, number }: Placed): "online" | "failing" | "away" | "empty" {
  if (page) return page.fault ? "failing" : "online";
  return number ? "away" : "empty";
}

/** The end of a question about an edit that gives these projectors other neighbours. */
export function blendWarning(names: string[]): string {
  return names.length
    ? ` Run the camera again afterwards, for the blends of ${names.join(", ")}.`
    : "";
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
        isCalibrated: name in corrections,
      };
    })
    .filter(
      ({ number, page, isCalibrated }) => !isUsual(setUp.room) || number || page || isCalibrated,
    );
  const waiting = [...new Set(clients.flatMap(({ number }) => number ?? []))]
    .filter((number) => !placed.some((one) => one.number === number))
    .sort((a, b) => a - b);

  const strays = setUp.numbers.filter(
    ({ projector }) => !placed.some(({ name }) => name === projector),
  );
  const blendedOn: Placing["blendedOn"] = (surface, number) =>
    placed
      .filter((one) => surface !== null && one.surface === surface && corrections[one.name]?.frame)
      .filter((one) => !number || one.number !== number)
      .map(({ name }) => name);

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
      const stays = leaves && surfaceOfEntry(file, file.projectors?.[from] ?? {}) === surface;
      if (leaves) file = withoutProjector(file, from);
      // A projector that was removed by hand leaves its calibration under its name.
      name = stays ? from : freeName(file, surface, Object.keys(corrections));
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
  return { placed, waiting, strays, add, assign, remove, blendedOn };
}
