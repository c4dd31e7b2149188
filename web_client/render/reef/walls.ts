// Places on the room's walls, by metres round its plan and up its surface.
import { Vector3 } from "three";
import type { RoomLayout } from "../../stream/messages.ts";

export interface WallPlace {
  point: Vector3;
  inwards: Vector3;
  right: Vector3;
}

export class Walls {
  /** Metres round the plan to each corner; the last is all of it. */
  readonly starts: number[] = [0];
  readonly perimeter: number;
  readonly domeRadius: number;
  /** Of the room's highest point. */
  readonly height: number;

  constructor(readonly room: RoomLayout) {
    for (const [wall, [x, z]] of room.corners.entries()) {
      const [nextX, nextZ] = room.corners[(wall + 1) % room.corners.length];
      this.starts.push(this.starts[wall] + Math.hypot(nextX - x, nextZ - z));
    }
    this.perimeter = this.starts[room.corners.length];
    this.domeRadius = room.form === "dome" ? room.radius : 0;
    this.height = room.wall_height + this.domeRadius;
  }

  wallAt(along: number): number {
    const round = along - this.perimeter * Math.floor(along / this.perimeter);
    return Math.max(this.starts.findIndex((start) => start > round) - 1, 0);
  }

  /** `along` may run on past the ends of a `wall` that is given. */
  place(along: number, up: number, wall?: number): WallPlace {
    const { corners, wall_height: upright } = this.room;
    const index = wall ?? this.wallAt(along);
    const turns = wall === undefined ? Math.floor(along / this.perimeter) : 0;
    const [[x, z], [nextX, nextZ]] = [corners[index], corners[(index + 1) % corners.length]];
    const right = new Vector3(nextX - x, 0, nextZ - z).normalize();
    const point = new Vector3(x, up, z).addScaledVector(
      right,
      along - turns * this.perimeter - this.starts[index],
    );
    const inwards = new Vector3(-right.z, 0, right.x);
    if (this.domeRadius && up > upright) {
      const latitude = (up - upright) / this.domeRadius;
      point.multiplyScalar(Math.cos(latitude)).setY(upright + this.domeRadius * Math.sin(latitude));
      inwards.multiplyScalar(Math.cos(latitude)).setY(-Math.sin(latitude));
    }
    return { point, inwards, right };
  }

  encloses(x: number, z: number): boolean {
    const { corners } = this.room;
    return corners.reduce((inside, [ax, az], i) => {
      const [bx, bz] = corners[(i + 1) % corners.length];
      return inside !== (az > z !== bz > z && x < ax + ((bx - ax) * (z - az)) / (bz - az));
    }, false);
  }
}
