// What is common to all that lies on the room's real surfaces. It is seen by many people at once, so
// nothing about it depends on the eye.
import { Box3, Plane, Vector2, Vector3, Vector4 } from "three";
import type { RoomLayout } from "../stream/messages.ts";
import { uniform } from "./lighting.ts";
import type { SurfacePatch } from "./surface.ts";

/** The plane of a flat picture, with its normal towards the audience. */
export interface ScreenPlane {
  origin: Vector3;
  normal: Vector3;
}

// A picture that was placed by its corners counts as on a surface when it is this near to it.
const NEAR_METRES = 0.05;
const NEAR_COSINE = 0.9995;

/** For either shader, with `RoomSurfaces.uniforms`. Its answer is the same all over a flat face. */
export const OFF_SCREEN = /* glsl */ `
uniform vec4 uLitPlane;
// Whether the picture being drawn is for another of the room's surfaces than this one.
bool offScreen(vec3 place, vec3 inwards) {
  return uLitPlane != vec4(0.0) && distance(uLitPlane, vec4(inwards, -dot(inwards, place))) > 0.01;
}`;

// Relief is lit along a direction that turns the corners: out over the floor and up the walls.
const RELIEF_LIGHT = /* glsl */ `
uniform vec2 uRoomCentre;
in vec3 vInwards;
vec3 reliefLight(vec3 inwards) {
  vec2 outwards = vPlace.xz - uRoomCentre;
  outwards *= inwards.y / max(length(outwards), 0.4);
  return vec3(outwards.x, 1.0, outwards.y);
}`;

function flatFaces({ corners, radius, wall_height, built }: RoomLayout): Plane[] {
  const faces = [new Plane(new Vector3(0, 1, 0), 0)];
  if (built.ceiling) faces.push(new Plane(new Vector3(0, -1, 0), wall_height));
  for (let wall = 0; !radius && wall < corners.length; wall++) {
    const [[x, z], [nextX, nextZ]] = [corners[wall], corners[(wall + 1) % corners.length]];
    const normal = new Vector3(z - nextZ, 0, nextX - x).normalize();
    faces.push(new Plane(normal, -normal.x * x - normal.z * z));
  }
  return faces;
}

export class RoomSurfaces {
  readonly uniforms = { uLitPlane: uniform(new Vector4(0, 0, 0, 0)) };
  /** True while a projector's picture is drawn. */
  readonly inPicture = uniform(false);
  /**
   * Goes after any other patches, on a mesh that is drawn with `FrontSide` and has each face's own
   * normals. It undoes their displacement, and leaves out what is off the screen.
   */
  readonly placing: SurfacePatch;
  /** Goes after `placing`. It lights every face as level ground that is seen from above. */
  readonly lighting: SurfacePatch;
  /** Round all of the room, if it is known. */
  readonly box: Box3 | null = null;
  private readonly faces: Plane[];

  /** Recordings of older versions have no layout. */
  constructor(layout: RoomLayout | undefined) {
    this.faces = layout ? flatFaces(layout) : [];
    if (layout) {
      this.box = new Box3().setFromArray(layout.corners.flatMap(([x, z]) => [x, 0, z]));
      this.box.max.y = layout.wall_height + (layout.form === "dome" ? layout.radius : 0);
    }
    this.placing = {
      uniforms: {
        ...this.uniforms,
        uRoomCentre: uniform(new Vector2(...(layout?.centre ?? [0, 0]))),
      },
      keepsPlace: true,
      fragmentHead: RELIEF_LIGHT,
      vertexHead: `${OFF_SCREEN} out vec3 vInwards;`,
      vertex: /* glsl */ `
        vInwards = mat3(modelMatrix) * normal;
        p = offScreen((modelMatrix * vec4(position, 1.0)).xyz, vInwards) ? vec3(0.0) : position;`,
    };
    this.lighting = {
      material: /* glsl */ `
        vec3 inwards = normalize(vInwards), tilt = m.normal - inwards * dot(m.normal, inwards);
        vec3 along = reliefLight(inwards);
        vec2 sunwards = normalize(uSunDirection.xz + 1e-6);
        vec2 level = sunwards * dot(tilt, along) +
                     vec2(-sunwards.y, sunwards.x) * dot(tilt, cross(along, inwards));
        m.normal = normalize(vec3(level.x, max(dot(m.normal, inwards), 0.05), level.y));
        view = vec3(0.0, 1.0, 0.0);
        hazy = false;`,
    };
  }

  /** With no screen, or one that lies on none of the room's surfaces, they all show. */
  showOnly(screen?: ScreenPlane): void {
    const lit = this.uniforms.uLitPlane.value.set(0, 0, 0, 0);
    if (!screen) return;
    for (const face of this.faces) {
      const { normal, constant } = face;
      if (
        normal.dot(screen.normal) > NEAR_COSINE &&
        Math.abs(face.distanceToPoint(screen.origin)) < NEAR_METRES
      )
        lit.set(normal.x, normal.y, normal.z, constant);
    }
  }
}
