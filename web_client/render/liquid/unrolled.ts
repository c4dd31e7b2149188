// A room's walls laid out flat, as a sheet of liquid sees them: x is metres round the plan, and y
// metres up the wall.
import {
  BufferAttribute,
  BufferGeometry,
  DynamicDrawUsage,
  InstancedBufferAttribute,
  MathUtils,
} from "three";
import type { Channel } from "../../stream/channel.ts";
import type { RoomLayout } from "../../stream/messages.ts";

const DOME_ROWS = 24;
/** A particle this near to the wall that it was last on is still on it. */
const NEAR_METRES = 0.002;

interface Wall {
  x: number;
  z: number;
  /** Of length 1. */
  onwardX: number;
  onwardZ: number;
  start: number;
  length: number;
}

function wallsOf({ corners }: RoomLayout): Wall[] {
  let start = 0;
  return corners.map(([x, z], index) => {
    const [nextX, nextZ] = corners[(index + 1) % corners.length];
    const length = Math.hypot(nextX - x, nextZ - z);
    const wall = {
      x,
      z,
      onwardX: (nextX - x) / length,
      onwardZ: (nextZ - z) / length,
      start,
      length,
    };
    start += length;
    return wall;
  });
}

function alongWall(wall: Wall, x: number, z: number): number {
  return MathUtils.clamp((x - wall.x) * wall.onwardX + (z - wall.z) * wall.onwardZ, 0, wall.length);
}

function squareTo(wall: Wall, x: number, z: number): number {
  const along = alongWall(wall, x, z);
  return (wall.x + along * wall.onwardX - x) ** 2 + (wall.z + along * wall.onwardZ - z) ** 2;
}

/** The built walls, facing inwards, with their unrolled places as `aUnrolled`. */
export function wallGeometry(room: RoomLayout): BufferGeometry {
  const rows = room.form === "dome" ? DOME_ROWS : 0;
  const [places, normals, unrolled, indices]: number[][] = [[], [], [], []];
  for (const [index, wall] of wallsOf(room).entries()) {
    for (let row = -1; room.built.walls[index] && row <= rows; row++) {
      const latitude = row > 0 ? (0.5 * Math.PI * row) / rows : 0;
      const [base, level] = [row < 0 ? 0 : room.wall_height, Math.cos(latitude)];
      const first = places.length / 3;
      if (row >= 0) indices.push(first - 2, first - 1, first, first, first - 1, first + 1);
      for (const along of [0, wall.length]) {
        const [x, z] = [wall.x + along * wall.onwardX, wall.z + along * wall.onwardZ];
        places.push(x * level, base + room.radius * Math.sin(latitude), z * level);
        normals.push(-wall.onwardZ * level, -Math.sin(latitude), wall.onwardX * level);
        unrolled.push(wall.start + along, base + room.radius * latitude);
      }
    }
  }
  return new BufferGeometry()
    .setIndex(indices)
    .setAttribute("position", new BufferAttribute(new Float32Array(places), 3))
    .setAttribute("normal", new BufferAttribute(new Float32Array(normals), 3))
    .setAttribute("aUnrolled", new BufferAttribute(new Float32Array(unrolled), 2));
}

/** Follows a channel of places on the walls. */
export class UnrolledParticles {
  /** For instances. `aWall` is a place on the wall's foot, and its direction, which is 0 where none is built. */
  readonly attributes: Record<"aUnrolled" | "aWall", InstancedBufferAttribute>;
  private readonly walls: Wall[];
  private readonly lastWalls: Uint8Array;

  constructor(
    private readonly room: RoomLayout,
    private readonly channel: Channel,
  ) {
    const count = channel.format.columns;
    const attribute = (size: number): InstancedBufferAttribute =>
      new InstancedBufferAttribute(new Float32Array(size * count), size).setUsage(DynamicDrawUsage);
    this.attributes = { aUnrolled: attribute(2), aWall: attribute(4) };
    this.walls = wallsOf(room);
    this.lastWalls = new Uint8Array(count);
  }

  update(): void {
    const { room, walls, lastWalls } = this;
    const { reals, count } = this.channel;
    const { aUnrolled, aWall } = this.attributes;
    for (let i = 0; i < count; i++) {
      let x = reals[3 * i];
      let up = reals[3 * i + 1];
      let z = reals[3 * i + 2];
      if (room.form === "dome" && up > room.wall_height) {
        const reach = Math.max(Math.sqrt(x * x + z * z), 1e-9);
        up = room.wall_height + room.radius * Math.atan2(up - room.wall_height, reach);
        x *= room.radius / reach;
        z *= room.radius / reach;
      }
      lastWalls[i] = this.nearestWall(x, z, lastWalls[i]);
      const wall = walls[lastWalls[i]];
      const built = Number(room.built.walls[lastWalls[i]]);
      aUnrolled.setXY(i, wall.start + alongWall(wall, x, z), up);
      aWall.setXYZW(i, wall.x, wall.z, built * wall.onwardX, built * wall.onwardZ);
    }
    aUnrolled.needsUpdate = aWall.needsUpdate = true;
  }

  private nearestWall(x: number, z: number, last: number): number {
    const { walls, room } = this;
    const near = NEAR_METRES + 0.0006 * room.radius; // a curved room's walls are chords
    let nearest = last;
    let least = squareTo(walls[last], x, z);
    for (let i = 0; least > near * near && i < walls.length; i++) {
      const square = squareTo(walls[i], x, z);
      if (square < least) nearest = i;
      least = Math.min(least, square);
    }
    return nearest;
  }
}
