// The room as a thing to look at: a panel for each projector, which is open from behind.
import {
  Box3,
  BufferGeometry,
  Color,
  Group,
  LinearSRGBColorSpace,
  LineBasicMaterial,
  LineLoop,
  LineSegments,
  type Material,
  Mesh,
  MeshBasicMaterial,
  PlaneGeometry,
  Scene,
  SphereGeometry,
  type Texture,
  Vector3,
} from "three";
import type { RoomLayout } from "../stream/messages.ts";
import { LABEL_ASPECT, labelTexture } from "./canvas_textures.ts";
import { Footprint } from "./footprint.ts";
import { footprintGeometry, footprintOutline } from "./footprint_geometry.ts";
import { lightsObjects } from "./lens.ts";
import type { RoomMessage } from "./messages.ts";
import { Picture } from "./picture.ts";

export interface Panel {
  picture: Picture;
  mesh: Mesh;
  outline: LineLoop;
}

/** The canvas takes values as they are, so a colour must not be made linear. */
function displayed(hex: number): Color {
  return new Color().setHex(hex, LinearSRGBColorSpace);
}

/** The edges of the walls that have no picture, as pairs of points. */
function unlitEdges({ form, corners, wall_height, radius, built, lit }: RoomLayout): Vector3[] {
  const RIB_STEPS = 12;
  return corners.flatMap((corner, wall) => {
    if (!built.walls[wall] || lit.walls[wall]) return [];
    const next = (wall + 1) % corners.length;
    const at = ([x, z]: number[], y: number, scale = 1): Vector3 =>
      new Vector3(x * scale, y, z * scale);
    const edges = [0, wall_height].flatMap((y) => [at(corner, y), at(corners[next], y)]);
    const hasRib = !radius || wall % 8 === 0;
    if (hasRib) edges.push(at(corner, 0), at(corner, wall_height));
    for (let end = 0; hasRib && form === "dome" && end < 2 * RIB_STEPS; end++) {
      const angle = ((Math.PI / 2) * Math.ceil(end / 2)) / RIB_STEPS;
      edges.push(at(corner, wall_height + radius * Math.sin(angle), Math.cos(angle)));
    }
    return edges;
  });
}

export class RoomModel {
  readonly scene = new Scene();
  readonly panels: Panel[];
  readonly bounds = new Box3();
  /** All that a view of the whole must hold. */
  readonly points: Vector3[] = [];
  /** Names and the eye, which only someone outside needs. */
  readonly notes = new Group();
  readonly head: Mesh;
  private readonly owned: (BufferGeometry | Material | Texture | Picture)[] = [];

  constructor(room: RoomMessage) {
    this.panels = room.projectors
      .filter((projector) => !lightsObjects(projector))
      .map((projector) => this.addPanel(new Footprint(projector, room.layout)));
    // A room whose projectors all light objects counts as lit all over, yet has no picture.
    const dark = !this.panels.length && { lit: { walls: [], floor: false, ceiling: false } };
    const edges = room.layout ? unlitEdges({ ...room.layout, ...dark }) : [];
    this.scene.add(
      new LineSegments(
        this.own(new BufferGeometry().setFromPoints(edges)),
        this.lineMaterial(0.16),
      ),
    );
    this.points.push(...edges);
    this.bounds.setFromPoints(this.points);
    const radius = this.bounds.isEmpty() ? 0.06 : this.bounds.min.distanceTo(this.bounds.max) / 110;
    this.head = new Mesh(
      this.own(new SphereGeometry(radius)),
      this.own(new MeshBasicMaterial({ color: displayed(0xffc48a) })),
    );
    this.bounds.expandByPoint(this.head.position.fromArray(room.eye));
    this.points.push(this.head.position.clone());
    this.head.visible = this.panels.length > 0;
    this.scene.add(this.notes.add(this.head));
    this.scene.background = displayed(0x05070c);
  }

  dispose(): void {
    for (const resource of this.owned) resource.dispose();
  }

  private own<T extends BufferGeometry | Material | Texture | Picture>(resource: T): T {
    this.owned.push(resource);
    return resource;
  }

  private lineMaterial(opacity: number): LineBasicMaterial {
    return this.own(
      new LineBasicMaterial({ color: displayed(0xb4bfd0), transparent: true, opacity }),
    );
  }

  private addPanel(footprint: Footprint): Panel {
    const picture = this.own(new Picture(footprint));
    // Pushed back, so that outlines and names lie on it.
    const material = new MeshBasicMaterial({
      map: picture.texture,
      polygonOffset: true,
      polygonOffsetFactor: 2,
      polygonOffsetUnits: 4,
    });
    const geometry = this.own(footprintGeometry(footprint));
    const mesh = new Mesh(geometry, this.own(material));
    const outline = new LineLoop(
      this.own(new BufferGeometry().setFromPoints(footprintOutline(footprint))),
      this.lineMaterial(0.3),
    );
    this.scene.add(mesh, outline);
    geometry.computeBoundingBox();
    const { position } = geometry.attributes;
    for (let i = 0; i < position.count; i++)
      this.points.push(new Vector3().fromBufferAttribute(position, i));
    this.addLabel(footprint);
    return { picture, mesh, outline };
  }

  private addLabel(footprint: Footprint): void {
    const { screen, curve, projector } = footprint;
    const metres = Math.min(0.2, screen.height / 8, screen.width / LABEL_ASPECT);
    const [width, height] = [(LABEL_ASPECT * metres) / screen.width, metres / screen.height];
    const top = curve?.isFisheye ? 0.8 : 0.4 * height;
    const geometry = new PlaneGeometry(1, 1, curve ? 8 : 1);
    const { uv, position } = geometry.attributes;
    for (let i = 0; i < uv.count; i++) {
      const point = footprint.pointAt(
        0.5 + (uv.getX(i) - 0.5) * width,
        top + (1 - uv.getY(i)) * height,
      );
      // Clear of the panel's own flat cells.
      if (curve) point.lerp(curve.centre, 0.004);
      position.setXYZ(i, point.x, point.y, point.z);
    }
    const map = this.own(labelTexture(projector.name));
    map.flipY = true;
    const material = new MeshBasicMaterial({ map, transparent: true, depthWrite: false });
    this.notes.add(new Mesh(this.own(geometry), this.own(material)));
  }
}
