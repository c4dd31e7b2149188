// Stands a copy of an object at each point, each turned, sized and shaded a little differently.
import { Vector2, Vector3 } from "three";
import type { LayerDescription } from "../../stream/messages.ts";
import type { CreateLayer } from "../layer.ts";
import { CHANCES, LEAN_FIELD, LeanField } from "../lean_field.ts";
import { uniform } from "../lighting.ts";
import { ObjectView } from "../object_view.ts";
import { PointInstances } from "../point_instances.ts";
import { NOWHERE, onTheFloor } from "../underfoot.ts";
import type { World } from "../world.ts";
import type { BladesDescription } from "./blades.ts";

interface Description extends LayerDescription {
  object: string;
  points: string;
  /** The group of parameters of a "blades" layer, whose field bends the copies. */
  sways_with?: string;
}

function findField(world: World, group: string | undefined): LeanField | null {
  const { layers } = world.playback.scene;
  const blades = layers.find(({ draw, params }) => draw === "blades" && params === group);
  return blades ? LeanField.of(world, (blades as BladesDescription).field) : null;
}

const SWAY = /* glsl */ `
  vec4 lean = leanAt(aPoint);
  // Only what bends freely is trodden down: a tree stays up.
  float trodden = lean.w * smoothstep(0.2, 0.5, uCopy.z);
  vec2 bow = lean.xz * mix(uCopy.z * (1.0 - lean.w) * (1.0 + 0.25 * flutter(chance.w)), 0.9, trodden);
  float angle = max(length(bow), 1e-4);
  bow /= angle;
  angle *= mix(rise, 1.0, trodden);
  vec3 way = vec3(bow.x, 0.0, bow.y);
  p = tilt(p, way, angle);
  n = tilt(n, way, angle);`;

export const create: CreateLayer<"scatter", Description> = (world, description, params) => {
  // A view of its own, so that copies have the object's materials whether or not that is visible.
  const view = new ObjectView(world, world.object(description.object).description);
  const instances = new PointInstances(
    world.playback.channel(description.points),
    view.shape.geometry,
  );
  const field = findField(world, description.sways_with);
  const grass = description.sways_with;
  const underfoot =
    grass && world.playback.params.group<"grass">(grass).flag("underfoot")
      ? onTheFloor(world)
      : NOWHERE;
  const box = view.shape.geometry.boundingBox;
  const foot = box?.min.y ?? 0;
  const uniforms = {
    uCopy: uniform(new Vector3()),
    uStature: uniform(new Vector2(foot, Math.max((box?.max.y ?? 0) - foot, 1e-6))),
  };
  view.mesh.geometry = world.own(instances.geometry);
  view.mesh.position.setScalar(0);
  view.patches.push({
    uniforms: { ...uniforms, ...field?.uniforms, ...underfoot.uniforms },
    vertexHead: /* glsl */ `
      ${CHANCES} ${field ? LEAN_FIELD : ""} ${underfoot.glsl}
      uniform vec3 uCopy; // variety, translucency, sway
      uniform vec2 uStature;
      in vec3 aPoint;
      out vec3 vShade;
      vec3 tilt(vec3 v, vec3 way, float angle) {
        vec2 was = vec2(dot(v, way), v.y);
        vec2 moved = mat2(cos(angle), -sin(angle), sin(angle), cos(angle)) * was - was;
        return v + way * moved.x + vec3(0.0, moved.y, 0.0);
      }`,
    vertex: /* glsl */ `
      vec4 chance = chances(uint(gl_InstanceID));
      float turn = 6.2831853 * chance.x, rise = (p.y - uStature.x) / uStature.y;
      mat2 turning = mat2(cos(turn), sin(turn), -sin(turn), cos(turn));
      p.y -= uStature.x + 0.015 * uStature.y; // sunk a little, so that no foot hangs over a slope
      p.xz = turning * p.xz;
      n.xz = turning * n.xz;
      p *= 1.0 + uCopy.x * (2.0 * chance.y - 1.0);
      ${field ? SWAY : ""}
      p += aPoint - pressed(p, vec3(0.0, 1.0, 0.0), cameraPosition - aPoint, realShare(aPoint));
      vShade = 1.0 + uCopy.x * (chance.z - 0.5) * vec3(1.2, 0.7, 0.5);`,
    fragmentHead: "uniform vec3 uCopy; in vec3 vShade;",
    material: /* glsl */ `
      m.albedo = clamp(m.albedo * vShade, 0.0, 1.0);
      m.translucency = uCopy.y;
      m.emission += uCopy.y * m.albedo * uSunlight * 0.035; // light that has passed through others`,
  });
  view.finish();
  if (!params.flag("shadows")) view.mesh.layers.set(0); // the layer of the cameras alone

  return {
    retune(): void {
      view.retune();
      view.mesh.visible = params.flag("visible");
      uniforms.uCopy.value.set(
        params.number("variety"),
        params.number("translucency"),
        params.number("sway"),
      );
    },
    update(): void {
      field?.update();
      instances.update();
    },
  };
};
