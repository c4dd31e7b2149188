// A mesh at each of a list of positions, facing the way it goes and beating its tail or wings.
import { Box3, BufferAttribute, Vector3 } from "three";
import type { LayerDescription, MeshDescription, Vector } from "../../stream/messages.ts";
import { Coarsening, MANNERS } from "../coarsening.ts";
import { readMesh } from "../geometry.ts";
import { INSTANCE, Instances } from "../instances.ts";
import type { CreateLayer } from "../layer.ts";
import { currentLevel } from "../level.ts";
import { uniform } from "../lighting.ts";
import { partPatches } from "../part_material.ts";
import { relief } from "../relief.ts";
import { KEPT, keptShare, toleratedAngle } from "../sight.ts";
import type { SurfacePatch } from "../surface.ts";

interface Description extends LayerDescription {
  positions: string;
  /** Centred, 1 long at its longest, and facing +Z. */
  mesh: MeshDescription;
  own_colors: boolean;
  predators: boolean;
  /** The box round a flock that keeps behind the room's surfaces. */
  shell?: { low: Vector; high: Vector };
}

// Each beats a whole number of times while the clock goes round once, so that no seam shows.
const BEATS_A_ROUND = 64;
const FEWEST = 1200;
// Below full detail, shapes are coarsened as if they were this many metres away.
const USUAL_DISTANCE = 2;
// In lengths. Any coarser, and a fish would lose its tail.
const COARSEST = 0.03;

const POSE = /* glsl */ `
  float speed = length(aVelocity), dart = smoothstep(1.1, 2.0, speed / uCruise);
  float beat = 6.2831853 * (uClock * floor(${BEATS_A_ROUND}.0 * (0.8 + 0.4 * lot(0))) + lot(1));

  // A wave runs down the body, and grows towards the tail.
  float aft = 0.5 - p.z, reach = uMotion.x * (0.07 + 0.07 * dart), wave = beat - 5.0 * aft;
  p.x += reach * (0.15 + 1.3 * aft * aft) * sin(wave);
  n.z += n.x * reach * (2.6 * aft * sin(wave) - 5.0 * (0.15 + 1.3 * aft * aft) * cos(wave));

  // A wing's tip trails its root, and spells of gliding come between those of flapping.
  float effort = max(smoothstep(-0.7, 0.0, sin(6.2831853 * (8.0 * uClock + lot(2)))), dart);
  float span = max(abs(p.x) - 0.03, 0.0), lift = uMotion.y * (0.15 + 0.8 * effort * sin(beat - 2.5 * span));
  p.xy += span * vec2(sign(p.x) * (cos(lift) - 1.0), sin(lift));
  n.xy = mat2(cos(lift), sign(p.x) * sin(lift), -sign(p.x) * sin(lift), cos(lift)) * n.xy;

  vec3 forward = speed > 0.0 ? aVelocity / speed : vec3(cos(6.28 * lot(3)), 0.0, sin(6.28 * lot(3)));
  float roll = 0.3 * max(uMotion.x, uMotion.y) * sin(6.2831853 * (5.0 * uClock + lot(4)));
  vec3 left = normalize(vec3(forward.z + 1e-6, 0.0, -forward.x)), up = cross(forward, left);
  // A fish is a sliver from above or below, so there it leans to show its flank.
  Relief seen = reliefAt(aCentre);
  vView = normalize(seen.view);
  roll += uLean * uMotion.x * smoothstep(0.25, 0.8, abs(vView.y)) * (lot(8) < 0.5 ? 1.0 : -1.0);
  mat3 turn = mat3(cos(roll) * left + sin(roll) * up, cos(roll) * up - sin(roll) * left, forward);
  // Where the flock is thinned out, those that are left grow a little.
  float fullness = kept(float(gl_InstanceID) / uKept.x, uKept.y) * pow(uKept.y, -0.12);
  p = seen.place + seen.squash * turn * p * uSize * (0.75 + 0.4 * lot(5)) * fullness;
  n = turn * normalize(n);
  vTint = mix(uColor * (0.75 + 0.25 * lot(6)), uAccent, step(lot(7), uAccented));
  vDart = dart;`;

export const create: CreateLayer<"boids", Description> = (world, description, params) => {
  const { mesh, predators, shell, own_colors: ownColors } = description;
  const channel = world.playback.channel(description.positions);
  const instances = new Instances(channel);
  const { geometry: shape, triangles } = readMesh(mesh, world.assets);
  const extent = shape.boundingBox?.getSize(new Vector3()) ?? new Vector3();
  const uniforms = {
    uClock: uniform(0),
    uSize: uniform(1),
    uCruise: uniform(1),
    uMotion: uniform([0, 0]), // swimming and flapping
    uKept: uniform([1, 1]), // how many there are, and the share that is drawn
    uColor: uniform(new Vector3()),
    uAccent: uniform(new Vector3()),
    uAccented: uniform(predators || ownColors ? -1 : 0.04),
    uLean: uniform(shell && !predators ? 0.9 : 0),
    uFlash: uniform(new Vector3()),
    uSilver: uniform(0),
  };
  const pressing = relief(world, shell !== undefined);
  const life: SurfacePatch = {
    uniforms: { ...uniforms, ...pressing.uniforms },
    vertexHead: /* glsl */ `
      ${INSTANCE}
      ${pressing.glsl}
      ${KEPT}
      uniform float uClock, uSize, uCruise, uAccented, uLean;
      uniform vec2 uMotion, uKept;
      uniform vec3 uColor, uAccent;
      out vec3 vTint, vView;
      out float vDart;`,
    vertex: POSE,
    fragmentHead:
      "uniform vec3 uFlash; uniform float uSilver; in vec3 vTint, vView; in float vDart;",
    material: /* glsl */ `
      ${shell ? "view = normalize(vView);" : ""}
      m.albedo = partColor();
      m.emission = uFlash * vDart * (0.25 + 1.3 * m.albedo);
      m.albedo *= vTint * (1.0 - 0.8 * vDart * min(length(uFlash), 1.0));
      // Scales catch the light whenever a flank tips up.
      m.emission += uSilver * m.albedo * uSunlight * (0.035 + 0.3 * pow(max(dot(m.normal, uSunDirection) * 0.6 + 0.55, 0.0), 3.0));
      m.roughness = 0.6 - 0.7 * uSilver;
      m.metalness = uSilver;
      m.translucency = 0.5;`,
  };
  const parts = mesh.parts.map((part) => {
    const own = triangles.subarray(3 * part.first, 3 * (part.first + part.count));
    const geometry = instances.repeat(shape).setIndex(new BufferAttribute(own.slice(), 1));
    const { color, maps } = partPatches(world, mesh, part);
    world.addSurface(geometry, [color, life, maps]);
    const positions = shape.attributes.position.array as Float32Array;
    return {
      geometry,
      coarsening: new Coarsening(own, positions, part.image ? MANNERS.mapped : MANNERS.solid),
      form: own,
    };
  });
  const followLevel = (): void => {
    const share = keptShare(channel.count, FEWEST);
    const tolerance =
      ((1 - currentLevel.detail) * toleratedAngle() * USUAL_DISTANCE) / uniforms.uSize.value;
    uniforms.uKept.value[0] = channel.count;
    uniforms.uKept.value[1] = share;
    for (const part of parts) {
      const { geometry, coarsening } = part;
      geometry.instanceCount = Math.ceil(share * channel.count);
      const form = coarsening.within(Math.min(tolerance, COARSEST));
      if (form === part.form || !geometry.index) continue;
      part.form = form;
      geometry.index.set(form).needsUpdate = true;
      geometry.setDrawRange(0, form.length);
    }
  };

  const vector = (key: "position" | "bounds"): Vector3 =>
    new Vector3().fromArray(params.vector(key) ?? [0, 0, 0]);
  world.bounds.union(
    shell
      ? new Box3(new Vector3(...shell.low), new Vector3(...shell.high))
      : new Box3().setFromCenterAndSize(vector("position"), vector("bounds")),
  );
  world.touchableEverywhere = true;

  let roundsASecond = 0;
  return {
    retune(): void {
      const chosen = params.choice("motion");
      const motion = chosen === "auto" ? (extent.x > extent.z ? "flap" : "swim") : chosen;
      uniforms.uMotion.value = [Number(motion === "swim"), Number(motion === "flap")];
      uniforms.uSilver.value = motion === "swim" && !ownColors && !predators ? 0.45 : 0;
      uniforms.uSize.value = params.number(predators ? "predator_size" : "size");
      uniforms.uCruise.value = predators ? 1e9 : Math.max(params.number("max_speed"), 1e-6);
      uniforms.uColor.value.fromArray(
        ownColors ? [1, 1, 1] : params.color(predators ? "predator_color" : "color"),
      );
      uniforms.uAccent.value.fromArray(params.color("accent"));
      uniforms.uFlash.value.copy(uniforms.uAccent.value).multiplyScalar(params.number("glow"));
      roundsASecond = (params.number("beat") * (predators ? 0.35 : 1)) / BEATS_A_ROUND;
    },
    update(): void {
      instances.update();
      followLevel();
      uniforms.uClock.value = (world.playback.moment.elapsed * roundsASecond) % 1;
    },
  };
};
