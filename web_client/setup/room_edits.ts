// Each edit takes a room file and gives another. It leaves alone all that it does not know.
import type { ProjectorEntry, RoomFile } from "../room/set_up.ts";
import { boundsOf, toMillimetres } from "./outline.ts";
import { centred, floorOf, formOf, type Shape, shapeKeys, shapeOf } from "./shape.ts";
import { extentOf, type Surface, surfaceOfEntry, surfacesOf, wallKey } from "./surfaces.ts";

// Of each picture's width, until the installer has measured it.
const USUAL_OVERLAP = 0.15;

/** The pictures that share a surface, from the left, and on a floor from the front. */
export interface Tiling {
  names: string[];
  overlap: number;
  rows: number;
}

export function hasRows(surface: Surface | null): boolean {
  return surface === "floor" || surface === "ceiling";
}

/** One that is aimed by hand, or is half of a stereo pair, keeps what it has. */
function isTiled({ across, tilt, heading, field_of_view, stereo }: ProjectorEntry): boolean {
  return !(across || tilt || heading || field_of_view || stereo === "left" || stereo === "right");
}

/** Whether the page could make it again, so that nothing is lost with it. */
export function isPlain(file: RoomFile, name: string): boolean {
  const entry = file.projectors?.[name];
  const surface = entry ? surfaceOfEntry(file, entry) : null;
  const own = ["wall", "projection", "part", "overlap", "pjlink"];
  if (hasRows(surface) || surface === "dome") own.push("up");
  return surface !== null && Object.keys(entry ?? {}).every((key) => own.includes(key));
}

export function tilingOf(file: RoomFile, surface: Surface): Tiling {
  const topOf = ({ up }: ProjectorEntry): number => (hasRows(surface) ? (up?.[1] ?? 1) : 1);
  const tiles = Object.entries(file.projectors ?? {})
    .filter(([, entry]) => surfaceOfEntry(file, entry) === surface && isTiled(entry))
    .sort(([, a], [, b]) => topOf(b) - topOf(a) || (a.part?.[0] ?? 1) - (b.part?.[0] ?? 1));
  const entries = tiles.map(([, entry]) => entry);
  const tops = [...new Set(entries.map(topOf))];
  const [width, depth] = extentOf(file, surface);
  const usual =
    tops.length > 1 ? (tops[1] - (entries[0].up?.[0] ?? 0)) * depth : (USUAL_OVERLAP * width) / 2;
  const overlap = entries.find(({ part }) => part && part[1] > 1);
  return {
    names: tiles.map(([name]) => name),
    overlap: overlap ? (overlap.overlap ?? 0) : Math.round(usual * 100) / 100,
    rows: Math.max(tops.length, 1),
  };
}

/** So that no point is lit by three in a row. */
export function widestOverlap(file: RoomFile, surface: Surface, { names, rows }: Tiling): number {
  const [width, depth] = extentOf(file, surface);
  const most = (length: number, count: number): number =>
    count > 1 ? length * (count > 2 ? 1 / (count + 1) : 0.9) : Infinity;
  const metres = Math.min(most(width, Math.ceil(names.length / rows)), most(depth, rows));
  return Math.floor(metres * 99.9) / 100;
}

function shareOfRow(row: number, rows: number, shared: number): [number, number] {
  const step = (1 - shared) / rows;
  return [1 - (row + 1) * step - shared, 1 - row * step].map(
    (share) => Math.round(share * 1e6) / 1e6 + 0,
  ) as [number, number];
}

export function withTiling(file: RoomFile, surface: Surface, tiling: Tiling): RoomFile {
  const { names } = tiling;
  const columns = Math.ceil(names.length / tiling.rows);
  const rows = Math.ceil(names.length / columns);
  const overlap = toMillimetres(
    Math.min(tiling.overlap, widestOverlap(file, surface, { ...tiling, rows })),
  );
  const hadRows = tilingOf(file, surface).rows > 1;
  const projectors = { ...file.projectors };
  names.forEach((name, index) => {
    const { part, overlap: _overlap, ...entry } = projectors[name] ?? {};
    const row = Math.floor(index / columns);
    const inRow = Math.min(columns, names.length - row * columns);
    if (surface === "round") entry.projection = "cylindrical";
    else if (surface !== "dome") entry.wall = wallKey(file, surface);
    else if (names.length > 1)
      Object.assign(entry, { projection: "equirectangular", up: [0.5, 1] });
    else if (!entry.projection || part)
      Object.assign(entry, { projection: "fisheye", up: undefined });
    if (rows > 1) entry.up = shareOfRow(row, rows, overlap / extentOf(file, surface)[1]);
    else if (hadRows) entry.up = undefined;
    projectors[name] =
      inRow > 1 ? { ...entry, part: [(index % columns) + 1, inRow], overlap } : entry;
  });
  return names.length ? { ...file, projectors } : file;
}

/** Names never change afterwards, since calibration and shows refer to them. Those in `taken` are passed over. */
export function freeName(file: RoomFile, surface: Surface, taken: string[] = []): string {
  const key = wallKey(file, surface);
  const stem = typeof key === "number" ? `wall-${key}` : key.replace("round", "wall");
  let name = stem;
  for (let count = 2; file.projectors?.[name] || taken.includes(name); count++)
    name = `${stem}-${count}`;
  return name;
}

export function withProjector(file: RoomFile, surface: Surface, name: string): RoomFile {
  const tiling = tilingOf(file, surface);
  return withTiling(file, surface, { ...tiling, names: [...tiling.names, name] });
}

export function withEntry(file: RoomFile, name: string, keys: ProjectorEntry): RoomFile {
  return {
    ...file,
    projectors: { ...file.projectors, [name]: { ...file.projectors?.[name], ...keys } },
  };
}

/** Its neighbours close the gap. With none left, the room has its usual projectors again. */
export function withoutProjector(file: RoomFile, name: string): RoomFile {
  const surface = surfaceOfEntry(file, file.projectors?.[name] ?? {});
  const tiling = surface === null ? null : tilingOf(file, surface);
  const names = tiling?.names.filter((other) => other !== name) ?? [];
  const closed =
    surface !== null && tiling?.names.includes(name)
      ? withTiling(file, surface, { ...tiling, names })
      : file;
  const others = Object.entries(closed.projectors ?? {}).filter(([other]) => other !== name);
  return { ...closed, projectors: others.length ? Object.fromEntries(others) : undefined };
}

function successor(
  before: RoomFile,
  after: RoomFile,
  shape: Shape,
  surface: Surface,
): Surface | null {
  if (typeof surface !== "number") return surfacesOf(after).includes(surface) ? surface : null;
  if (shape.form === "box") return formOf(before) === "box" ? surface : null;
  if (shape.form !== "outline") return null;
  return shape.corners.findIndex(({ was }) => was === surface) + 1 || null;
}

/** Projectors and sensors stay with their walls. `lost` names those whose walls are gone. */
export function withShape(before: RoomFile, shape: Shape): { file: RoomFile; lost: string[] } {
  const {
    size: _size,
    outline: _outline,
    height: _height,
    cylinder: _cylinder,
    dome: _dome,
    ...rest
  } = before;
  let file: RoomFile = { ...rest, ...shapeKeys(shape) };
  if (file.outline && file.outline.join() !== before.outline?.join())
    file.outline = centred(file.outline);
  const lost: string[] = [];
  const follow = <Entry extends ProjectorEntry>(
    entries: Record<string, Entry> = {},
  ): Record<string, Entry> | undefined => {
    const kept = Object.entries(entries).flatMap(([name, entry]): [string, Entry][] => {
      const surface = surfaceOfEntry(before, entry);
      const next = surface === null ? null : successor(before, file, shape, surface);
      if (surface === null) return [[name, entry]];
      if (next !== null)
        return [[name, entry.wall ? { ...entry, wall: wallKey(file, next) } : entry]];
      lost.push(name);
      return [];
    });
    return kept.length ? Object.fromEntries(kept) : undefined;
  };
  file = { ...file, projectors: follow(before.projectors), sensors: follow(before.sensors) };
  for (const surface of surfacesOf(before)) {
    const [tiling, next] = [tilingOf(before, surface), successor(before, file, shape, surface)];
    const isTiledNow =
      tiling.rows > 1 || tiling.names.some((name) => before.projectors?.[name].part);
    if (next !== null && isTiledNow && tiling.names.every((name) => isPlain(before, name)))
      file = withTiling(file, next, tiling);
  }
  return { file, lost };
}

/**
 * The projectors and sensors whose surface gains or loses a corner in this shape. What was measured
 * on it no longer fits, as it does when the same walls are only measured again.
 */
export function reshapedIn(
  before: RoomFile,
  shape: Shape,
): { projectors: string[]; sensors: string[] } {
  const old = shapeOf(before);
  const { corners } = shape;
  const hasNewEnd = (wall: number): boolean =>
    corners.some(
      ({ was }, index) =>
        was === wall &&
        corners[(index + 1) % corners.length].was !== (wall % old.corners.length) + 1,
    );
  const sizeOf = (one: Shape): string => boundsOf(floorOf(one)).size.map(toMillimetres).join();
  const isRedrawn =
    shape.form === "outline"
      ? corners.some(({ was }) => !was || hasNewEnd(was))
      : shape.form !== old.form;
  const namesIn = (entries: Record<string, ProjectorEntry> = {}, usual: Surface | null): string[] =>
    Object.keys(entries).filter((name) => {
      const surface = surfaceOfEntry(before, entries[name]) ?? usual;
      if (typeof surface === "number") return shape.form === "outline" && hasNewEnd(surface);
      return hasRows(surface) && isRedrawn && sizeOf(shape) !== sizeOf(old);
    });
  return {
    projectors: namesIn(before.projectors, null),
    sensors: namesIn(before.sensors, "floor"),
  };
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** As RFC 7386 has them. Only these are sent, so the file's other keys are never touched. */
export function changesBetween(before: object, after: object): Record<string, unknown> {
  const [old, fresh] = [new Map(Object.entries(before)), new Map(Object.entries(after))];
  const keys = [...new Set([...old.keys(), ...fresh.keys()])];
  return Object.fromEntries(
    keys
      .map((key) => [key, old.get(key), fresh.get(key)])
      .filter(([, a, b]) => JSON.stringify(a) !== JSON.stringify(b))
      .map(([key, a, b]) => [key, isObject(a) && isObject(b) ? changesBetween(a, b) : (b ?? null)]),
  );
}
