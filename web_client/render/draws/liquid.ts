// Particles in a tank, as a liquid's surface or as dots.
import {
  BackSide,
  Box3,
  BoxGeometry,
  type BufferGeometry,
  DoubleSide,
  Group,
  Matrix4,
  Mesh,
  ShaderMaterial,
  type ShaderMaterialParameters,
  Sphere,
  Vector3,
} from "three";
import type { LayerDescription, Vector } from "../../stream/messages.ts";
import { Instances } from "../instances.ts";
import type { CreateLayer } from "../layer.ts";
import { uniform } from "../lighting.ts";
import { DOTS, SPECKS } from "../liquid/drops.ts";
import { Field, squares } from "../liquid/field.ts";
import { createDepthPass, SHEET } from "../liquid/sheet.ts";
import { LiquidStyle } from "../liquid/style.ts";
import { VOLUME } from "../liquid/volume.ts";

interface Description extends LayerDescription {
  positions: string;
  /** The tank. A sheet's has no depth. */
  low: Vector;
  high: Vector;
  /** Between particles at rest. */
  spacing: number;
  /** Where the tank is shown: 4 × 4 matrices by columns. */
  placements: number[][];
}

export const create: CreateLayer<"sph", Description> = (world, description, params) => {
  const box = new Box3(new Vector3(...description.low), new Vector3(...description.high));
  const size = box.getSize(new Vector3());
  const instances = new Instances(world.playback.channel(description.positions));
  const field = new Field(world, instances, { low: box.min, size, spacing: description.spacing });
  const depths = size.z > 0 ? null : createDepthPass(world, field);
  const style = new LiquidStyle(params, size.y);
  const uniforms = { ...style.uniforms, uDepths: uniform(depths?.target.texture) };

  const upright = description.placements.map((numbers) => new Matrix4().fromArray(numbers));
  const flip = new Matrix4().makeScale(1, -1, 1).setPosition(0, 2 * box.min.y, 0);
  const images = depths ? upright.map((placement) => placement.clone().multiply(flip)) : [];
  const imageMeshes: Mesh[] = [];
  for (const placement of upright) world.bounds.union(box.clone().applyMatrix4(placement));
  world.touchableEverywhere = true;

  const addCopies = (geometry: BufferGeometry, options: ShaderMaterialParameters): Group => {
    const material = new ShaderMaterial({
      uniforms: { ...world.lighting.uniforms, ...field.uniforms, ...uniforms },
      defines: field.defines,
      transparent: true,
      depthWrite: false,
      side: DoubleSide,
      ...options,
    });
    material.forceSinglePass = true;
    // Transparent things are drawn by the distance of their bounds, which should be the tank's.
    geometry.boundingSphere = box.getBoundingSphere(new Sphere());
    const group = new Group();
    for (const placement of [...upright, ...images]) {
      const mesh = new Mesh(geometry, material);
      mesh.matrix.copy(placement);
      mesh.matrixAutoUpdate = mesh.frustumCulled = false;
      if (images.includes(placement)) imageMeshes.push(mesh);
      group.add(mesh);
    }
    world.own(geometry);
    world.own(material);
    world.scene.add(group);
    return group;
  };
  const surface = depths
    ? addCopies(squares(), SHEET)
    : addCopies(new BoxGeometry(2, 2, 2), { ...VOLUME, side: BackSide });
  const specks = addCopies(instances.repeat(squares()), SPECKS);
  const dots = addCopies(instances.repeat(squares()), { ...DOTS, depthWrite: true });
  specks.renderOrder = 1;

  let stale = false;
  return {
    retune(): void {
      surface.visible = specks.visible = params.choice("draw") === "surface";
      dots.visible = params.choice("draw") === "dots";
      style.retune();
      for (const mesh of imageMeshes) mesh.visible = uniforms.uReflection.value > 0;
    },
    update(): void {
      if (surface.visible || dots.visible) stale = instances.update() || stale;
      style.update(world.playback.moment.elapsed);
    },
    prepare(renderer): void {
      if (!stale || !surface.visible) return;
      field.pass.render(renderer);
      depths?.render(renderer);
      stale = false;
    },
  };
};
