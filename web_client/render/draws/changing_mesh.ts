// A mesh whose vertices and triangles are new in every frame.
import {
  Box3,
  BufferAttribute,
  BufferGeometry,
  DynamicDrawUsage,
  FrontSide,
  Sphere,
  Vector3,
} from "three";
import type { LayerDescription, Vector } from "../../stream/messages.ts";
import { addMirrorImage, IN_FLOOR } from "../floor_image.ts";
import type { CreateLayer } from "../layer.ts";
import { uniform } from "../lighting.ts";
import { type SmallForm, SurfaceRebuilder } from "../rebuilt_surface.ts";
import { relief } from "../relief.ts";
import { RoundedMesh } from "../rounded_mesh.ts";
import type { SurfacePatch } from "../surface.ts";
import type { World } from "../world.ts";

interface Description extends LayerDescription {
  vertices: string;
  normals: string;
  triangles: string;
  /** Corners of the box that it stays in. */
  low: Vector;
  high: Vector;
  touchable: boolean;
  /** It keeps just behind the room's surfaces. */
  in_room?: boolean;
  /** The small form, which older recordings lack. */
  crossings?: string;
  shapes?: string;
  shares?: string;
  samples: Vector;
  spacing: number;
}

let rebuilder: SurfaceRebuilder;

export async function prepare(): Promise<void> {
  rebuilder ??= await SurfaceRebuilder.create();
}

/** Gives a function that brings `rounded` up to date, and says whether it changed. */
function follow(
  { playback }: World,
  description: Description,
  rounded: RoundedMesh,
): () => boolean {
  const { crossings, shapes, shares } = description;
  const form: SmallForm | null = crossings
    ? {
        crossings: playback.channel(crossings),
        shapes: shapes ? playback.channel(shapes) : undefined,
        shares: shares ? playback.channel(shares) : undefined,
      }
    : null;
  const vertices = playback.channel(description.vertices);
  const normals = playback.channel(description.normals);
  const triangles = playback.channel(description.triangles);
  let shownVersion = -1;
  return (): boolean => {
    const version = form
      ? form.crossings.version + (form.shapes?.version ?? 0) + (form.shares?.version ?? 0)
      : vertices.version + normals.version + triangles.version;
    if (version === shownVersion) return false;
    shownVersion = version;
    if (form) {
      rebuilder.rebuild(description, form);
      rounded.update(rebuilder.places, rebuilder.normals, rebuilder.triangles);
    } else {
      rounded.update(vertices, normals, triangles);
    }
    return true;
  };
}

function attributeFor(array: Float32Array | Uint32Array, itemSize: number): BufferAttribute {
  return new BufferAttribute(array, itemSize).setUsage(DynamicDrawUsage);
}

function upload(attribute: BufferAttribute, length: number): void {
  attribute.clearUpdateRanges();
  attribute.addUpdateRange(0, length);
  attribute.needsUpdate = true;
}

const PEARL: SurfacePatch = {
  fragmentHead: /* glsl */ `
    uniform vec3 uColor, uSheen;
    uniform float uRoughness, uMetalness, uGlow, uAllRound;
    ${IN_FLOOR}`,
  // Light seems to come through it from below, and its edges take on the sheen.
  material: /* glsl */ `
    float aslant = 1.0 - clamp(dot(m.normal, view), 0.0, 1.0);
    #ifdef MIRROR_IMAGE
    m.normal.y = -m.normal.y;
    view.y = -view.y;
    #else
    if (uReflection > 0.0 && vPlace.y < 0.0) discard;
    #endif
    // Under a room's floor only their tops are seen, so there the light comes through those.
    float rise = m.normal.y - uAllRound * 1.35 * view.y * abs(view.y) * dot(m.normal, view);
    float under = clamp(0.5 - 0.5 * rise, 0.0, 1.0);
    m.albedo = mix(uColor, uSheen, smoothstep(0.0, 0.75, aslant + 0.45 * rise));
    m.roughness = uRoughness;
    m.metalness = uMetalness;
    vec3 deep = uColor * uColor / (max(uColor.r, max(uColor.g, uColor.b)) + 1e-4);
    m.emission = uGlow * (mix(deep, 1.2 * pow(uColor + 1e-4, vec3(0.8)), under * under * under) * under * under * (1.0 - 0.4 * aslant) +
                          uSheen * (0.04 + aslant * aslant * aslant));
    #ifdef MIRROR_IMAGE
    vec3 light = shade(m, view, surroundings(reflect(-view, m.normal), m.roughness), 1.0);
    gl_FragColor = display(throughHaze(inFloor(light, vPlace), vPlace), 1.0);
    return;
    #endif`,
};

function behindRoom(world: World): SurfacePatch {
  const { uniforms, glsl } = relief(world, true);
  return {
    uniforms,
    vertexHead: `${glsl} out vec3 vView;`,
    vertex: "Relief seen = reliefAt(p); p = seen.place; vView = normalize(seen.view);",
    fragmentHead: "in vec3 vView;",
    material: "#ifndef MIRROR_IMAGE\nview = normalize(vView);\n#endif",
  };
}

export const create: CreateLayer<"isosurface", Description> = (world, description, params) => {
  const uniforms = {
    uColor: uniform(new Vector3()),
    uSheen: uniform(new Vector3()),
    uRoughness: uniform(0),
    uMetalness: uniform(0),
    uGlow: uniform(0),
    uAllRound: uniform(Number(description.in_room ?? false)),
    uReflection: uniform(0),
  };
  const geometry = new BufferGeometry();
  const box = new Box3(new Vector3(...description.low), new Vector3(...description.high));
  geometry.boundingSphere = box.getBoundingSphere(new Sphere());
  const mesh = world.addSurface(
    geometry,
    [...(description.in_room ? [behindRoom(world)] : []), { ...PEARL, uniforms }],
    { side: FrontSide },
  );
  const image = addMirrorImage(world, mesh);
  world.bounds.union(box);
  world.touchableEverywhere ||= description.touchable;

  const rounded = new RoundedMesh();
  const adopt = (): BufferAttribute[] => {
    const attributes = [
      attributeFor(rounded.places, 3),
      attributeFor(rounded.normals, 3),
      attributeFor(rounded.corners, 1),
    ];
    geometry.dispose();
    geometry.setAttribute("position", attributes[0]).setAttribute("normal", attributes[1]);
    geometry.setIndex(attributes[2]);
    return attributes;
  };
  let attributes = adopt();
  const refresh = follow(world, description, rounded);

  return {
    retune(): void {
      uniforms.uColor.value.fromArray(params.color("color"));
      uniforms.uSheen.value.fromArray(params.color("sheen"));
      uniforms.uRoughness.value = params.number("roughness");
      uniforms.uMetalness.value = params.number("metalness");
      uniforms.uGlow.value = params.number("glow");
      uniforms.uReflection.value = params.number("reflection");
      image.visible = uniforms.uReflection.value > 0;
    },
    update(): void {
      if (!refresh()) return;
      if (attributes[0].array !== rounded.places) attributes = adopt();
      upload(attributes[0], 3 * rounded.vertexCount);
      upload(attributes[1], 3 * rounded.vertexCount);
      upload(attributes[2], rounded.cornerCount);
      geometry.setDrawRange(0, rounded.cornerCount);
    },
  };
};
