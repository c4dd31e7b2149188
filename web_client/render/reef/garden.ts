// Where the corals, the weed and the bubbles are. Those on a wall stand in rows, like stage flats.
import { Vector3 } from "three";
import { type Chance, pick } from "./chance.ts";
import { PALETTES, SPECIES, type SpeciesName } from "./species.ts";
import type { Sprite } from "./sprites.ts";
import type { Walls } from "./walls.ts";

interface Row {
  /** Of its feet, in shares of the height of the bed's horizon. */
  feet: [number, number];
  behind: number;
  haze: [number, number];
  size: number;
  aMetre: number;
  kinds: SpeciesName[];
}

const CORALS: SpeciesName[] = [
  "staghorn",
  "staghorn",
  "fan",
  "sponge",
  "anemone",
  "boulders",
  "grass",
];
const ROWS: Row[] = [
  {
    feet: [0.7, 0.85],
    behind: 2.5,
    haze: [0.86, 0.94],
    size: 0.6,
    aMetre: 2.4,
    kinds: ["kelp", "wrack", "fan"],
  },
  {
    feet: [0.5, 0.7],
    behind: 2,
    haze: [0.66, 0.82],
    size: 0.62,
    aMetre: 2.6,
    kinds: [...CORALS, "rocks", "rocks"],
  },
  {
    feet: [0.3, 0.45],
    behind: 1.4,
    haze: [0.25, 0.55],
    size: 0.9,
    aMetre: 0.8,
    kinds: ["kelp", "wrack"],
  },
  {
    feet: [0.16, 0.42],
    behind: 1.1,
    haze: [0.2, 0.42],
    size: 0.85,
    aMetre: 2.9,
    kinds: [...CORALS, "rocks"],
  },
  {
    feet: [-0.04, 0.14],
    behind: 0.05,
    haze: [0, 0.1],
    size: 0.92,
    aMetre: 2.9,
    kinds: [...CORALS, "anemone", "boulders"],
  },
];
const ON_FLOOR: SpeciesName[] = ["rosette", "rosette", "cushion", "wreath", "wreath", "tuft"];
const UP = new Vector3(0, 1, 0);

export class Garden {
  /** In the order in which they are drawn. */
  readonly sprites: Sprite[] = [];
  /** A higher room has a larger reef. */
  readonly scale: number;
  readonly horizon: number;

  constructor(
    private readonly walls: Walls,
    private readonly chance: Chance,
  ) {
    this.scale = Math.min(walls.height / 2.5, (walls.height / 2.5) ** 0.6);
    this.horizon = 0.6 * this.scale;
  }

  plantWalls(thickness: number): void {
    const { chance, walls, scale } = this;
    const clumps = Math.round(walls.perimeter / (2.1 * scale));
    for (const row of ROWS) {
      const count = Math.round((thickness * row.aMetre * walls.perimeter) / scale);
      const shift = chance();
      const planted = Array.from({ length: count }, (_, i) => {
        // They crowd together in clumps, and are largest there.
        const even = (i + chance()) / count;
        const wave = 2 * Math.PI * (clumps * even + shift);
        const along = walls.perimeter * (even - (0.11 * Math.sin(wave)) / Math.max(clumps, 1));
        const size = row.size * chance(0.75, 1.15) * (1 + 0.2 * Math.cos(wave));
        return { along, size, back: chance() };
      });
      for (const { along, size, back } of planted.sort((a, b) => b.back - a.back)) {
        const between = ([near, far]: [number, number]): number => near + back * (far - near);
        const sprite = this.onWall(
          pick(chance, row.kinds),
          along,
          between(row.feet) * this.horizon,
          size,
        );
        this.sprites.push({ ...sprite, behind: row.behind, haze: between(row.haze) });
      }
    }
  }

  plantFloor(thickness: number): void {
    const { chance, walls } = this;
    const [xs, zs] = [0, 1].map((axis) => walls.room.corners.map((corner) => corner[axis]));
    const [left, front] = [Math.min(...xs), Math.min(...zs)];
    const [width, depth] = [Math.max(...xs) - left, Math.max(...zs) - front];
    const [columns, rows] = [width, depth].map((side) =>
      Math.round((side * Math.sqrt(thickness)) / 1.5),
    );
    for (let cell = 0; cell < columns * rows; cell++) {
      const within = (index: number, count: number): number => (index + chance()) / count;
      const somewhere = (): Vector3 =>
        new Vector3(
          left + width * within(cell % columns, columns),
          0,
          front + depth * within(Math.floor(cell / columns), rows),
        );
      this.onFloor("starfish", somewhere(), chance(0.6, 1.1), 0.12);
      const middle = somewhere();
      const near = (reach: number): Vector3 =>
        new Vector3(reach, 0, 0).applyAxisAngle(UP, chance(0, 7)).add(middle);
      for (const kind of ["tuft", "pebbles", "pebbles"] as const)
        this.onFloor(kind, near(chance(0.2, 0.42)), chance(0.7, 1.15), 0.25);
      for (let more = Math.floor(chance(2, 6)); more--; )
        this.onFloor(
          pick(chance, ON_FLOOR),
          near(0.08 + 0.08 * more),
          chance(0.6, 1.1),
          0.06 + 0.05 * more,
        );
    }
  }

  /** In strings from a few springs, and singly everywhere. */
  addBubbles(amount: number): void {
    const { chance, walls } = this;
    const rise = Math.min(walls.height - this.horizon, 3.5);
    for (let spring = 0; spring < (amount * walls.perimeter) / 2.6; spring++) {
      const [along, start] = [chance(0, walls.perimeter), chance()];
      for (let i = 0; i < 22; i++) {
        const strung = i < 14;
        const at = strung ? along + chance(-0.04, 0.04) : chance(0, walls.perimeter);
        const sprite = this.onWall("bubble", at, this.horizon, chance(0.3, strung ? 1.3 : 0.7));
        const phase = strung ? start + chance(0, 0.4) : chance();
        this.sprites.push({ ...sprite, behind: 0.6, haze: 0.2, rise, phase });
      }
    }
  }

  private sprite(name: SpeciesName, size: number): Omit<Sprite, "place"> {
    const species = SPECIES[name];
    const colors = pick(this.chance, PALETTES[species.colors]);
    const width = species.width * size;
    return { species, colors, width, behind: 2, haze: 0, rise: 0, phase: this.chance() };
  }

  // It keeps to one flat wall, so that no corner cuts it.
  private onWall(name: SpeciesName, wanted: number, foot: number, size: number): Sprite {
    const { walls } = this;
    const sprite = this.sprite(name, size * this.scale);
    const { width, species } = sprite;
    const wall = walls.room.radius ? undefined : walls.wallAt(wanted);
    const [first, last] = wall === undefined ? [-Infinity, Infinity] : walls.starts.slice(wall);
    const along = Math.min(Math.max(wanted, first + 0.45 * width), last - 0.45 * width);
    const place: Sprite["place"] = (across, up) => ({
      ...walls.place(along + width * (across - 0.5), foot + width * (species.tall ?? 1) * up, wall),
      give: up ** 1.5 + Number(species.colors === "air") * (1 - up),
    });
    return { ...sprite, place, mirrored: this.chance() < 0.5 };
  }

  private onFloor(name: SpeciesName, middle: Vector3, size: number, haze: number): void {
    const sprite = this.sprite(name, size);
    const right = new Vector3(1, 0, 0).applyAxisAngle(UP, this.chance(0, 7));
    const ahead = UP.clone().cross(right);
    const place: Sprite["place"] = (across, up) => ({
      point: middle
        .clone()
        .addScaledVector(right, sprite.width * (across - 0.5))
        .addScaledVector(ahead, sprite.width * (up - 0.5)),
      inwards: UP,
      right,
      give: 2 * up - 1,
    });
    const ends = [place(0, 0.5), place(1, 0.5), place(0.5, 0), place(0.5, 1)];
    if (ends.every(({ point }) => this.walls.encloses(point.x, point.z)))
      this.sprites.push({ ...sprite, place, haze });
  }
}
