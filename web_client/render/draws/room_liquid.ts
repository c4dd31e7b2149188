// A sheet of liquid round the room's walls, and its pool on the floor.
import {
  Box3,
  type BufferGeometry,
  FrontSide,
  Mesh,
  ShaderMaterial,
  type ShaderMaterialParameters,
  Vector2,
  Vector3,
} from "three";
import type { LayerDescription, Vector } from "../../stream/messages.ts";
import { ChannelTexture } from "../channel_texture.ts";
import { Instances } from "../instances.ts";
import type { CreateLayer } from "../layer.ts";
import { uniform } from "../lighting.ts";
import { DOTS, SPECKS } from "../liquid/drops.ts";
import { Field, squares } from "../liquid/field.ts";
import { floorGeometry, POOL } from "../liquid/pool.ts";
import { createDepthPass, RING_SHEET } from "../liquid/sheet.ts";
import { LiquidStyle } from "../liquid/style.ts";
import { UnrolledParticles, wallGeometry } from "../liquid/unrolled.ts";

interface Description extends LayerDescription {
  positions: string;
  /** The far corner of the unrolled walls. */
  high: Vector;
  /** Between particles at rest. */
  spacing: number;
  /** A grid of heights, with columns along x and rows along z. */
  floor: string;
  floor_low: [number, number];
  floor_cell: number;
}

/** In metres a second. A particle that is any faster was taken for pouring, and went by no path. */
const LEAP_SPEED = 20;

export const create: CreateLayer<"sph", Description> = (world, description, params) => {
  const { room } = world.playback.scene;
  if (!room) throw new Error("a liquid round the room needs the room's layout");
  const positions = world.playback.channel(description.positions);
  positions.leapSpeed = LEAP_SPEED;
  const particles = new UnrolledParticles(room, positions);
  const instances = new Instances(positions, particles.attributes);
  const size = new Vector3(...description.high);
  const field = new Field(world, instances, {
    low: new Vector3(),
    size,
    spacing: description.spacing,
    isRing: true,
  });
  const depths = createDepthPass(world, field);
  const heights = world.own(new ChannelTexture(world.playback.channel(description.floor), true));
  const style = new LiquidStyle(params, size.y);
  const uniforms = {
    ...world.lighting.uniforms,
    ...world.roomSurfaces.uniforms,
    ...field.uniforms,
    ...style.uniforms,
    uDepths: uniform(depths.target.texture),
    uDome: uniform(new Vector2(room.wall_height, room.form === "dome" ? room.radius : 0)),
    uHeights: uniform(heights.texture),
    uFloorLow: uniform(new Vector2(...description.floor_low)),
    uFloorCell: uniform(description.floor_cell),
  };

  const add = (
    geometry: BufferGeometry,
    options: ShaderMaterialParameters,
    order: number,
  ): Mesh => {
    const material = new ShaderMaterial({
      uniforms,
      defines: field.defines,
      transparent: true,
      depthWrite: false,
      side: FrontSide,
      ...options,
    });
    const mesh = new Mesh(world.own(geometry), world.own(material));
    mesh.frustumCulled = false;
    mesh.renderOrder = order;
    world.scene.add(mesh);
    return mesh;
  };
  const pool = add(floorGeometry(room), { ...POOL, transparent: false, depthWrite: true }, 0);
  const sheet = add(wallGeometry(room), RING_SHEET, 0);
  const specks = add(instances.repeat(squares()), SPECKS, 1);
  const dots = add(instances.repeat(squares()), DOTS, 1);
  world.bounds.union(new Box3().setFromObject(sheet).expandByObject(pool));
  world.touchableEverywhere = true;

  let stale = false;
  return {
    retune(): void {
      sheet.visible = specks.visible = params.choice("draw") === "surface";
      dots.visible = params.choice("draw") === "dots";
      pool.visible = sheet.visible || dots.visible;
      style.retune();
    },
    update(renderer): void {
      style.update(world.playback.moment.elapsed);
      if (!pool.visible) return;
      heights.update(renderer);
      if (!instances.update()) return;
      particles.update();
      stale = true;
    },
    prepare(renderer): void {
      if (!stale || !sheet.visible) return;
      field.pass.render(renderer);
      depths.render(renderer);
      stale = false;
    },
  };
};
