// Stands a copy of an object at each point, each turned, sized and shaded a little differently.
import { Box3, FrontSide, MathUtils, Vector2, Vector3 } from "three";
import type { LayerDescription } from "../../stream/messages.ts";
import { COPY_RANK, CopyMeshes } from "../copy_meshes.ts";
import type { CreateLayer } from "../layer.ts";
import { CHANCES, LEAN_FIELD, LeanField } from "../lean_field.ts";
import { currentLevel } from "../level.ts";
import { uniform } from "../lighting.ts";
import { ObjectView } from "../object_view.ts";
import { KEPT, keptShare } from "../sight.ts";
import { NOWHERE, onTheFloor } from "../underfoot.ts";
import type { World } from "../world.ts";
import type { BladesDescription } from "./blades.ts";

interface Description extends LayerDescription {
  object: string;
  points: string;
  /** The group of parameters of a "blades" layer, whose field bends the copies. */
  sways_with?: string;
}

// Lower levels thin out copies that are less tall than this, in metres, down to this many.
const SMALL = 1;
const FEWEST = 250;
// The shadows of more are all drawn again at once.
const MOST_FOLLOWED = 100;

function findField(world: World, group: string | undefined): LeanField | null {
  const { layers } = world.playback.scene;
  const blades = layers.find(({ draw, params }) => draw === "blades" && params === group);
  return blades ? LeanField.of(world, (blades as BladesDescription).field) : null;
}

/** The farthest from the upright through its foot, about which copies are turned. */
function breadthOf(points: Float32Array): number {
  let most = 0;
  for (let at = 0; at < points.length; at += 3)
    most = Math.max(most, points[at] ** 2 + points[at + 2] ** 2);
  return Math.sqrt(most);
}

const SWAY = /* glsl */ `
  vec4 lean = leanAt(point);
  // Only what bends freely is trodden down: a tree stays up.
  float trodden = lean.w * smoothstep(0.2, 0.5, uGrowth.z);
  vec2 bow = lean.xz * mix(uGrowth.z * (1.0 - lean.w) * (1.0 + 0.25 * flutter(chance.w)), 0.9, trodden);
  float angle = max(length(bow), 1e-4);
  bow /= angle;
  angle *= mix(rise, 1.0, trodden) * uShares.y;
  vec3 way = vec3(bow.x, 0.0, bow.y);
  p = tilt(p, way, angle);
  n = tilt(n, way, angle);`;

export const create: CreateLayer<"scatter", Description> = (world, description, params) => {
  // A view of its own, so that copies have the object's materials whether or not that is visible.
  const view = new ObjectView(world, world.object(description.object).description);
  const points = world.playback.channel(description.points);
  const field = findField(world, description.sways_with);
  const grass = description.sways_with;
  const underfoot =
    grass && world.playback.params.group<"grass">(grass).flag("underfoot")
      ? onTheFloor(world)
      : NOWHERE;
  const { min, max } = view.shape.geometry.boundingBox ?? new Box3();
  const height = Math.max(max.y - min.y, 1e-6);
  const breadth = breadthOf(view.shape.pointPositions);
  const uniforms = {
    uGrowth: uniform(new Vector3()),
    uStature: uniform(new Vector2(min.y, height)),
    uShares: uniform(new Vector2(1, 1)),
  };
  view.patches.push({
    uniforms: { ...uniforms, ...field?.uniforms, ...underfoot.uniforms },
    vertexHead: /* glsl */ `
      ${CHANCES} ${field ? LEAN_FIELD : ""} ${underfoot.glsl} ${KEPT}
      uniform vec3 uGrowth; // variety, translucency, sway
      uniform vec2 uStature;
      uniform vec2 uShares; // of the copies, and of their sway
      in vec4 aCopy;
      out vec3 vShade;
      vec3 tilt(vec3 v, vec3 way, float angle) {
        vec2 was = vec2(dot(v, way), v.y);
        vec2 moved = mat2(cos(angle), -sin(angle), sin(angle), cos(angle)) * was - was;
        return v + way * moved.x + vec3(0.0, moved.y, 0.0);
      }`,
    vertex: /* glsl */ `
      vec3 point = aCopy.xyz;
      vec4 chance = chances(uint(aCopy.w));
      float turn = 6.2831853 * chance.x, rise = (p.y - uStature.x) / uStature.y;
      mat2 turning = mat2(cos(turn), sin(turn), -sin(turn), cos(turn));
      p.y -= uStature.x + 0.015 * uStature.y; // sunk a little, so that no foot hangs over a slope
      p.xz = turning * p.xz;
      n.xz = turning * n.xz;
      p *= (1.0 + uGrowth.x * (2.0 * chance.y - 1.0)) * kept(${COPY_RANK}, uShares.x);
      ${field ? SWAY : ""}
      p += point - pressed(p, vec3(0.0, 1.0, 0.0), cameraPosition - point, realShare(point));
      vShade = 1.0 + uGrowth.x * (chance.z - 0.5) * vec3(1.2, 0.7, 0.5);`,
    fragmentHead: "uniform vec3 uGrowth; in vec3 vShade;",
    vertexLitHead: "",
    material: /* glsl */ `
      m.albedo = clamp(m.albedo * vShade, 0.0, 1.0);
      m.translucency = uGrowth.y;
      m.emission += uGrowth.y * m.albedo * uSunlight * 0.035; // light that has passed through others`,
  });
  const materials = view.materials(view.isClosed ? { side: FrontSide } : {});
  const copies = new CopyMeshes(world, view, materials, points);
  // At low levels their shadows stand still, and so need not be drawn again.
  const shadowSway = (): number => MathUtils.smoothstep(currentLevel.detail, 0.1, 0.3);
  world.selective.push(copies, {
    select: ({ eye }): void => void uniforms.uShares.value.setY(eye ? 1 : shadowSway()),
  });

  let boxes: Box3[] = [];
  let shownVersion = -1;
  let shownTime = NaN;
  const disturbShadows = (): void => {
    const { elapsed } = world.playback.moment;
    const sways = field && elapsed !== shownTime && shadowSway() > 0;
    shownTime = elapsed;
    if (shownVersion !== points.version) boxes = [];
    if (shownVersion !== points.version || (sways && points.count > MOST_FOLLOWED))
      world.shadows?.disturb();
    else if (sways) {
      for (let copy = 0; copy < points.count; copy++) {
        boxes[copy] ??= copies.reach
          .clone()
          .translate(new Vector3().fromArray(points.reals, 3 * copy));
        world.shadows?.disturb(boxes[copy]);
      }
    }
    shownVersion = points.version;
  };

  return {
    retune(): void {
      const [variety, sway] = [params.number("variety"), field ? params.number("sway") : 0];
      view.retune();
      copies.visible = params.flag("visible");
      copies.castsShadows = params.flag("shadows");
      uniforms.uGrowth.value.set(variety, params.number("translucency"), sway);
      // What is trodden down lies as far out as it was tall.
      const angle = Math.min(2.7 * sway, Math.PI / 2);
      const [wide, dip] = [breadth + height * Math.sin(angle), breadth * Math.sin(angle)];
      copies.reach.min.set(-wide, -dip - 0.015 * height, -wide).multiplyScalar(1 + variety);
      copies.reach.max.set(wide, height + dip, wide).multiplyScalar(1 + variety);
      shownVersion = -1;
    },
    update(): void {
      field?.update();
      copies.share = uniforms.uShares.value.x =
        height < SMALL ? keptShare(points.count, FEWEST) : 1;
      if (copies.visible && copies.castsShadows) disturbShadows();
    },
  };
};
