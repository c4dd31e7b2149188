// Guests' sketches, each a body with its own colours, where the flock's simulation puts them.
import {
  Box3,
  DoubleSide,
  Mesh,
  PlaneGeometry,
  ShaderMaterial,
  Sphere,
  type Texture,
  Vector2,
  Vector4,
} from "three";
import { arrayOf } from "../../stream/assets.ts";
import type { AssetReference, LayerDescription } from "../../stream/messages.ts";
import { readBody, type SketchBody } from "../../stream/sketches.ts";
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
import { SketchShape } from "../sketch_shape.ts";

interface Description extends LayerDescription {
  motions: string;
  ids: string;
  behind_room: boolean;
  residents: AssetReference[];
}

interface Slot {
  id: number;
  source: SketchBody | null;
  shape: SketchShape | null;
  body: Mesh;
  halo: Mesh;
  /** Views that miss this leave it out. */
  reach: Sphere;
}

const SIZE = 3;
const AGE = 7;
const BEATS_A_SECOND = 1.1;

const middle = new Box3();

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
  const residents = description.residents.map(
    (reference) => new SketchShape(readBody(arrayOf(world.assets, reference, Uint8Array).buffer)),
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
      for (const shape of [...residents, ...slots.map((slot) => slot.shape)]) shape?.dispose();
    },
  });

  // One that is leaving is no longer listed, and keeps the shape that it has.
  const follow = (slot: Slot, id: number): void => {
    const reference = sketches.shown.get(id);
    const source = reference ? sketches.body(reference) : null;
    if (id === slot.id && (!source || source === slot.source)) return;
    if (slot.source) slot.shape?.dispose();
    const shape = source ? new SketchShape(source) : (residents[-1 - id] ?? null);
    Object.assign(slot, { id, source, shape });
  };
  world.selective.push({
    select(sight): void {
      for (let index = 0; sight.eye && index < slots.length; index++) {
        const { shape, body, halo, reach } = slots[index];
        if (!shape || !body.visible) continue;
        const size = motions.reals[stride * index + SIZE];
        // In a projector's picture, a relief may press it by as much as it lies behind the room.
        reach.radius =
          (halo.visible ? 1.4 : 0.8) * size + (world.roomSurfaces.inPicture.value ? pressed : 0);
        const tolerance = sight.tolerance(sight.distanceTo(middle.set(reach.center, reach.center)));
        body.geometry = shape.within(tolerance / size);
      }
    },
  });

  return {
    update(): void {
      for (let index = 0; index < Math.min(ids.count, motions.count); index++) {
        const slot = slots[index];
        follow(slot, ids.integers[index]);
        slot.body.visible = slot.shape !== null && motions.reals[stride * index + SIZE] > 0;
        slot.halo.visible =
          slot.body.visible && motions.reals[stride * index + AGE] < ENTRANCE_SECONDS;
        slot.reach.center.fromArray(motions.reals, stride * index);
      }
    },
  };
};
