// Draws a terrain as mountains in a season, with snow where a channel says that it lies.
import {
  Box3,
  DoubleSide,
  FrontSide,
  type Material,
  MathUtils,
  Matrix3,
  Mesh,
  type Object3D,
  Vector2,
  Vector3,
} from "three";
import type { LayerDescription } from "../../stream/messages.ts";
import { Batches } from "../batches.ts";
import { ChannelTexture } from "../channel_texture.ts";
import { MANNERS } from "../coarsening.ts";
import { groundPatch } from "../landscape/ground.ts";
import { Land, type LandDescription } from "../landscape/land.ts";
import { LandMaps } from "../landscape/maps.ts";
import { AIR_PATCH, naturePatch } from "../landscape/nature.ts";
import { createNoise } from "../landscape/noise.ts";
import { RING_LIMIT } from "../landscape/shallows.ts";
import { Skyline } from "../landscape/skyline.ts";
import { SURROUND_REACH, surroundGeometry } from "../landscape/surround.ts";
import { plantTrees, TALLEST_TREE, TREE_PATCH } from "../landscape/trees.ts";
import { Waters } from "../landscape/waters.ts";
import {
  CLOUD_PATCH,
  cloudGeometry,
  FLAKES_A_FLURRY,
  flakeGeometry,
  flakePatch,
} from "../landscape/weather.ts";
import type { CreateLayer } from "../layer.ts";
import { uniform } from "../lighting.ts";
import { surfaceMaterials, vertexLitMaterial } from "../surface.ts";

interface Description extends LayerDescription, LandDescription {
  object: string;
  /** Of the lowest and the highest point, in the snow line's metres. */
  elevations: [number, number];
  cover: string;
  fresh: string;
  flurries: string;
  /** Only with `shallows`. */
  rings?: string;
}

const WEATHER_SECONDS = 900;
const LAPPING_SECONDS = 40;

export const create: CreateLayer<"snowcover", Description> = (world, description, params) => {
  const { playback } = world;
  const object = world.object(description.object);
  const land = new Land(description, world.assets);
  const maps = new LandMaps(world, land);
  const cover = world.own(new ChannelTexture(playback.channel(description.cover), true));
  const fresh = world.own(new ChannelTexture(playback.channel(description.fresh), true));
  const flurries = playback.channel(description.flurries);
  const flurryLimit = flurries.format.columns;
  const rings = description.rings ? playback.channel(description.rings) : null;
  const endless = params.flag("endless");
  const uniforms = {
    uNoise: uniform(world.own(createNoise())),
    uCover: uniform(cover.texture),
    uFresh: uniform(fresh.texture),
    uLandFrame: uniform(new Vector2(land.scale, land.base)),
    uLandTurn: uniform(new Matrix3()),
    uWorldEnd: uniform(endless ? SURROUND_REACH / 2 : 1e6),
    uAltitudeCurve: uniform(land.altitudeCurve()),
    uAutumn: uniform(0),
    uWinter: uniform(0),
    uSeasonLine: uniform(0),
    uSnowline: uniform(0),
    uTreeline: uniform(0),
    uAir: uniform(0),
    uClouds: uniform(0),
    uDrift: uniform(0),
    uFlurries: uniform(new Float32Array(4 * flurryLimit)),
    uFallen: uniform(new Float32Array(flurryLimit)),
    uShallows: uniform(params.number("shallows")),
    uLapping: uniform(0),
    uRings: uniform(new Float32Array(4 * RING_LIMIT)),
    uRingCount: uniform(0),
  };
  const nature = naturePatch({ ...maps.uniforms, ...uniforms });
  const ground = [nature, groundPatch(rings !== null), AIR_PATCH];
  const waters = new Waters(land, rings ? params.number("shallows") : 0);
  object.patches.push(...ground);
  object.manner = MANNERS.land;
  object.kinds = waters.kindsOf(
    object.shape.geometry.attributes.position.array,
    object.shape.triangles,
  );
  const skyline = new Skyline(land);
  object.occluder = skyline;
  const grounds = [object.mesh];

  const trees = new Batches(world, plantTrees(land, params.number("trees")));
  trees.occluder = skyline;
  const tall = TALLEST_TREE / land.scale;
  trees.reach.setFromArray([-tall / 3, -tall / 6, -tall / 3, tall / 3, tall, tall / 3]);
  trees.drawWith(
    vertexLitMaterial(
      world.lighting,
      [nature, { ...TREE_PATCH, uniforms: trees.uniforms }, AIR_PATCH],
      FrontSide,
    ),
  );

  const flakes = flakeGeometry(flurryLimit);
  const clouds = world.addSurface(cloudGeometry(land, SURROUND_REACH), [nature, CLOUD_PATCH], {
    transparent: true,
    depthWrite: false,
  });
  const parts: Object3D[] = [
    clouds,
    world.addSurface(flakes, [nature, flakePatch(flurryLimit)], { side: FrontSide }),
    trees.group,
  ];
  if (endless) {
    const geometry = world.own(surroundGeometry(object.shape.pointPositions, land));
    const { defines, kindOf } = waters.kindsOf(
      geometry.attributes.position.array,
      geometry.index?.array ?? [],
    );
    const surround = new Mesh(
      geometry,
      defines.map((own) =>
        world.own(surfaceMaterials(world.lighting, ground, { defines: own }).lit),
      ),
    );
    world.cutIntoPieces(surround, {
      manner: MANNERS.land,
      materialOf: kindOf,
      occluder: skyline,
    });
    grounds.push(surround);
    surround.renderOrder = 1; // most of it is hidden, and then costs no shading
    parts.push(surround);
    const size = new Vector3(...land.size).multiplyScalar(SURROUND_REACH);
    world.bounds.union(new Box3().setFromCenterAndSize(object.mesh.position, size));
  }
  for (const part of parts) object.mesh.add(part);
  const toLocal = new Matrix3();
  const eye = new Vector3();

  return {
    retune(): void {
      const season = params.number("season");
      const [low, high] = description.elevations;
      const snowline = params.vector("snowline");
      const share = snowline ? (snowline[0] - low) / Math.max(high - low, 1e-3) : 2;
      uniforms.uAutumn.value = MathUtils.smoothstep(season, 0.15, 0.5);
      uniforms.uWinter.value = MathUtils.smoothstep(season, 0.55, 1);
      uniforms.uSeasonLine.value = 0.6 - 0.62 * season - 0.25 * uniforms.uWinter.value;
      uniforms.uSnowline.value =
        Math.sign(share) * Math.abs(share) ** uniforms.uAltitudeCurve.value;
      uniforms.uTreeline.value = params.number("treeline");
      uniforms.uAir.value = params.number("air");
      uniforms.uClouds.value = params.number("clouds");
      clouds.visible = params.number("clouds") > 0;
    },
    update(renderer): void {
      skyline.nextPicture();
      cover.update(renderer);
      fresh.update(renderer);
      uniforms.uDrift.value = (playback.moment.elapsed / WEATHER_SECONDS) % 1;
      toLocal.copy(uniforms.uLandTurn.value.setFromMatrix4(object.mesh.matrixWorld)).transpose();
      maps.sun.copy(world.lighting.uniforms.uSunDirection.value).applyMatrix3(toLocal);
      flakes.instanceCount = flurries.count * FLAKES_A_FLURRY;
      for (let i = 0; i < flurries.count; i++) {
        for (let k = 0; k < 4; k++) uniforms.uFlurries.value[4 * i + k] = flurries.reals[5 * i + k];
        uniforms.uFallen.value[i] = flurries.reals[5 * i + 4];
      }
      if (!rings) return;
      uniforms.uLapping.value = 2 * Math.PI * ((playback.moment.elapsed / LAPPING_SECONDS) % 1);
      uniforms.uRingCount.value = Math.min(rings.count, RING_LIMIT);
      for (let i = 0; i < uniforms.uRingCount.value; i++)
        for (let k = 0; k < 4; k++)
          uniforms.uRings.value[4 * i + k] = rings.reals[5 * i + (k ? k + 1 : 0)]; // all but y
    },
    // From over the land, none of its back faces can be seen.
    beforeView(_, camera): void {
      eye.setFromMatrixPosition(camera.matrixWorld);
      const isOver = skyline.lookFrom(object.mesh.worldToLocal(eye));
      for (const { material } of grounds)
        for (const own of material as Material[]) own.side = isOver ? FrontSide : DoubleSide;
    },
    prepare(renderer): void {
      maps.draw(renderer);
    },
  };
};
