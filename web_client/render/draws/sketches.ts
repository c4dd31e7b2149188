// Guests' sketches, each a body with its own colours, where the flock's simulation puts them.
import {
  BufferAttribute,
  BufferGeometry,
  DataTexture,
  DoubleSide,
  InterleavedBuffer,
  InterleavedBufferAttribute,
  LinearFilter,
  LinearMipmapLinearFilter,
  Mesh,
  PlaneGeometry,
  ShaderMaterial,
  Sphere,
  SRGBColorSpace,
  type Texture,
  Vector2,
  Vector4,
} from "three";
import { arrayOf } from "../../stream/assets.ts";
import type { AssetReference, LayerDescription } from "../../stream/messages.ts";
import { readBody, type SketchBody, VERTEX_SIZE } from "../../stream/sketches.ts";
import type { CreateLayer } from "../layer.ts";
import { uniform } from "../lighting.ts";
import { relief } from "../relief.ts";
import {
  BODY_FRAGMENT,
  BODY_VERTEX,
  ENTRANCE_SECONDS,
  HALO_FRAGMENT,
  HALO_VERTEX,
} from "../sketch_shaders.ts";

interface Description extends LayerDescription {
  motions: string;
  ids: string;
  behind_room: boolean;
  residents: AssetReference[];
}

/** A body on the GPU. */
interface Shape {
  geometry: BufferGeometry;
  colors: Texture;
  /** A round one is drawn shorter than a slim one, so that they seem alike in size. */
  scale: number;
}

interface Slot {
  id: number;
  source: SketchBody | null;
  shape: Shape | null;
  body: Mesh;
  halo: Mesh;
  /** Views that miss this leave it out. */
  reach: Sphere;
}

const SIZE = 3;
const AGE = 7;
const BEATS_A_SECOND = 1.1;

function createShape({ vertices, triangles, colors, width, height }: SketchBody): Shape {
  const buffer = new InterleavedBuffer(vertices, VERTEX_SIZE);
  const geometry = new BufferGeometry()
    .setIndex(new BufferAttribute(triangles, 1))
    .setAttribute("position", new InterleavedBufferAttribute(buffer, 3, 0, true))
    .setAttribute("normal", new InterleavedBufferAttribute(buffer, 3, 3, true))
    .setAttribute("uv", new InterleavedBufferAttribute(buffer, 2, 6, true));
  const texture = Object.assign(new DataTexture(new Uint8Array(colors), width, height), {
    colorSpace: SRGBColorSpace,
    generateMipmaps: true,
    minFilter: LinearMipmapLinearFilter,
    magFilter: LinearFilter,
    needsUpdate: true,
  });
  const plumpness = Math.min(width, height) / Math.max(width, height);
  return { geometry, colors: texture, scale: Math.min((0.6 / plumpness) ** 0.35, 1.25) };
}

function disposeOf(shape: Shape | null): void {
  shape?.geometry.dispose();
  shape?.colors.dispose();
}

export const create: CreateLayer<"boids", Description> = (world, description, params) => {
  const { playback, sketches } = world;
  const [motions, ids] = [description.motions, description.ids].map((name) =>
    playback.channel(name),
  );
  const stride = motions.format.components;
  const pressing = relief(world, description.behind_room);
  const pressed = 0.6 * params.number("shell");
  const own = {
    uPlace: uniform(new Vector4()),
    uHeading: uniform(new Vector4()),
    uUp: uniform(new Vector4()),
    uOwn: uniform(new Vector2()),
    uColors: uniform<Texture | null>(null),
  };
  const uniforms = { ...world.lighting.uniforms, ...pressing.uniforms, ...own };
  const skin = new ShaderMaterial({
    uniforms,
    vertexShader: pressing.glsl + BODY_VERTEX,
    fragmentShader: BODY_FRAGMENT,
  });
  const sparkle = new ShaderMaterial({
    uniforms,
    vertexShader: pressing.glsl + HALO_VERTEX,
    fragmentShader: HALO_FRAGMENT,
    transparent: true,
    depthWrite: false,
    side: DoubleSide,
    forceSinglePass: true,
  });
  const square = world.own(new PlaneGeometry());
  const residents = description.residents.map((reference) =>
    createShape(readBody(arrayOf(world.assets, reference, Uint8Array).buffer)),
  );
  const slots: Slot[] = [];

  // All share two materials, so each sets the uniforms just before it is drawn.
  const addMesh = (index: number, material: ShaderMaterial, reach: Sphere): Mesh => {
    const mesh = new Mesh(square, material);
    Object.assign(mesh, { boundingSphere: reach, matrixAutoUpdate: false, visible: false });
    mesh.onBeforeRender = (): void => {
      const { id, shape } = slots[index];
      const chance = (0.618034 * (id > 0 ? id : index)) % 1;
      const beats = playback.moment.elapsed * BEATS_A_SECOND * (0.8 + 0.4 * chance);
      own.uPlace.value.fromArray(motions.reals, stride * index);
      own.uHeading.value.fromArray(motions.reals, stride * index + 4);
      own.uUp.value.fromArray(motions.reals, stride * index + 8);
      own.uOwn.value.set(2 * Math.PI * (beats % 1), shape?.scale ?? 1);
      own.uColors.value = shape?.colors ?? null;
      material.uniformsNeedUpdate = true;
    };
    world.scene.add(mesh);
    return mesh;
  };
  for (let index = 0; index < ids.format.columns; index++) {
    const reach = new Sphere();
    const [body, halo] = [skin, sparkle].map((material) => addMesh(index, material, reach));
    slots.push({ id: 0, source: null, shape: null, body, halo, reach });
  }
  world.own(skin);
  world.own(sparkle);
  world.own({
    dispose(): void {
      for (const shape of [...residents, ...slots.map((slot) => slot.shape)]) disposeOf(shape);
    },
  });

  // One that is leaving is no longer listed, and keeps the shape that it has.
  const follow = (slot: Slot, id: number): void => {
    const reference = sketches.shown.get(id);
    const source = reference ? sketches.body(reference) : null;
    if (id === slot.id && (!source || source === slot.source)) return;
    if (slot.source) disposeOf(slot.shape);
    const shape = source ? createShape(source) : (residents[-1 - id] ?? null);
    Object.assign(slot, { id, source, shape });
    slot.body.geometry = shape?.geometry ?? square;
  };

  return {
    update(): void {
      for (let index = 0; index < Math.min(ids.count, motions.count); index++) {
        const slot = slots[index];
        follow(slot, ids.integers[index]);
        slot.body.visible = slot.shape !== null && motions.reals[stride * index + SIZE] > 0;
        slot.halo.visible =
          slot.body.visible && motions.reals[stride * index + AGE] < ENTRANCE_SECONDS;
        // A relief may press it by as much as it lies behind the room.
        slot.reach.center.fromArray(motions.reals, stride * index);
        slot.reach.radius =
          (slot.halo.visible ? 1.4 : 0.8) * motions.reals[stride * index + SIZE] + pressed;
      }
    },
  };
};
