// A coral reef on the room's surfaces: water and sand behind everything, and what grows on it.
import {
  Box3,
  type BufferGeometry,
  Mesh,
  ShaderMaterial,
  type ShaderMaterialParameters,
  Vector3,
} from "three";
import type { LayerDescription } from "../../stream/messages.ts";
import type { CreateLayer } from "../layer.ts";
import { uniform } from "../lighting.ts";
import { paintAtlas } from "../reef/atlas.ts";
import { BACKDROP_FRAGMENT, BACKDROP_VERTEX, createBackdrop } from "../reef/backdrop.ts";
import { chanceFrom } from "../reef/chance.ts";
import { Garden } from "../reef/garden.ts";
import { createCaustics, createSkyline } from "../reef/patterns.ts";
import { createSprites, SPRITE_FRAGMENT, SPRITE_VERTEX } from "../reef/sprites.ts";
import { Walls } from "../reef/walls.ts";

interface Description extends LayerDescription {
  seed: number;
}

const ROUND_SECONDS = 300;

export const create: CreateLayer<"reef", Description> = (world, { seed }, params) => {
  const { room } = world.playback.scene;
  if (!room) return {};
  const walls = new Walls(room);
  const garden = new Garden(walls, chanceFrom(seed));
  garden.plantFloor(params.number("corals"));
  garden.plantWalls(params.number("corals"));
  garden.addBubbles(params.number("bubbles"));
  const own = {
    uWater: uniform(new Vector3()),
    uShallows: uniform(new Vector3()),
    uSand: uniform(new Vector3()),
    uHeights: uniform(new Vector3(walls.height, garden.horizon, Number(walls.domeRadius > 0))),
    uClock: uniform(0),
    uShimmer: uniform(1),
    uSway: uniform(1),
    uInPicture: world.roomSurfaces.inPicture,
    uCaustics: uniform(world.own(createCaustics(chanceFrom(1)))),
    uSkyline: uniform(world.own(createSkyline(chanceFrom(seed + 1)))),
    uAtlas: uniform(world.own(paintAtlas())),
  };
  const uniforms = { ...world.lighting.uniforms, ...world.roomSurfaces.uniforms, ...own };
  const add = (
    geometry: BufferGeometry,
    renderOrder: number,
    options: ShaderMaterialParameters,
  ): Mesh => {
    const material = world.own(new ShaderMaterial({ uniforms, ...options }));
    const mesh = new Mesh(world.own(geometry), material);
    world.scene.add(Object.assign(mesh, { frustumCulled: false, renderOrder }));
    return mesh;
  };
  // After all that is solid and before the sky, so that no pixel of either is shaded in vain.
  const backdrop = add(createBackdrop(walls), 998, {
    vertexShader: BACKDROP_VERTEX,
    fragmentShader: BACKDROP_FRAGMENT,
  });
  add(createSprites(garden.sprites), -1, {
    vertexShader: SPRITE_VERTEX,
    fragmentShader: SPRITE_FRAGMENT,
    transparent: true,
    depthWrite: false,
  });
  world.bounds.union(new Box3().setFromObject(backdrop));

  return {
    retune(): void {
      own.uWater.value.fromArray(params.color("water"));
      own.uShallows.value.fromArray(params.color("shallows"));
      own.uSand.value.fromArray(params.color("sand"));
      own.uShimmer.value = params.number("shimmer");
      own.uSway.value = params.number("sway");
    },
    update(): void {
      own.uClock.value = (world.playback.moment.elapsed / ROUND_SECONDS) % 1;
    },
  };
};
