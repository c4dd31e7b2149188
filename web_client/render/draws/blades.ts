// Blades that stand on an object and lean as a field says.
import { Matrix4 } from "three";
import { arrayOf } from "../../stream/assets.ts";
import type { AssetReference, LayerDescription } from "../../stream/messages.ts";
import { BATCHED, Batches, type Shape } from "../batches.ts";
import { numberBlades } from "../blade_numbers.ts";
import { GRASS_COLORS, GrassColors } from "../grass_colors.ts";
import type { CreateLayer } from "../layer.ts";
import { CHANCES, LEAN_FIELD, LeanField, type LeanFieldDescription } from "../lean_field.ts";
import { uniform } from "../lighting.ts";
import type { ObjectView } from "../object_view.ts";
import { OFF_SCREEN } from "../room_surfaces.ts";
import { type SurfacePatch, vertexLitMaterial } from "../surface.ts";
import { EVERYWHERE, NOWHERE, onTheFloor } from "../underfoot.ts";

export interface BladesDescription extends LayerDescription {
  object: string;
  /** The object's matrix when the roots and the field were laid out in the world. */
  pose: number[];
  roots: AssetReference;
  /** 127 long. */
  normals: AssetReference;
  field: LeanFieldDescription;
}

// In usual heights: how far the tallest blade stands, and how far it lies.
const TALLEST = 2.5;
const LONGEST = 1.9;
const FEWEST = 10000;

// Corners are across and along a blade: three tapering parts, and from afar two or one.
const SHAPES: Shape[] = [
  {
    corners: [
      -1, 0, 0, 1, 0, 0, -0.95, 0.4, 0, 0.95, 0.4, 0, -0.62, 0.74, 0, 0.62, 0.74, 0, 0, 1, 0,
    ],
    triangles: [0, 1, 2, 2, 1, 3, 2, 3, 4, 4, 3, 5, 4, 5, 6],
    error: 0,
  },
  {
    corners: [-1.05, 0, 0, 1.05, 0, 0, -0.9, 0.6, 0, 0.9, 0.6, 0, 0, 1, 0],
    triangles: [0, 1, 2, 2, 1, 3, 2, 3, 4],
    error: 0.06,
  },
  { corners: [-1.45, 0, 0, 1.45, 0, 0, 0, 1, 0], triangles: [0, 1, 2], error: 0.15 },
];

const turfed = new WeakSet<ObjectView>();

const BLADE: SurfacePatch = {
  vertexHead: /* glsl */ `
    ${LEAN_FIELD} ${CHANCES} ${GRASS_COLORS} ${BATCHED}
    uniform float uBladeWidth, uSeedHeads;
    mat3 sown; // for later patches: the root, the ground's normal, and the way that it grows
    vec4 blade; // its colour, and how much sky it sees`,
  vertex: /* glsl */ `
    Thing thing = thisThing();
    vec4 root = vec4(thing.place, thing.value);
    vec3 ground = vec3(uvec3(uint(root.w)) >> uvec3(0u, 8u, 16u) & 255u) - 128.0;
    vec3 up = normalize(normalize(ground) + vec3(0.0, 0.6, 0.0));
    sown = mat3(root.xyz, normalize(ground), up);
    vec4 chance = chances(uint(thing.number)), lean = leanAt(root.xyz);
    vec2 growth = growthAt(root.xyz);
    float along = position.y, across = position.x;

    float away = uLeanCentre.w > 0.0 ? length(beyondEven(root.xyz)) / uLeanCentre.w : 0.0;
    float width = 0.5 * uBladeWidth * uBladeHeight * (0.7 + 0.6 * chance.w) * pow(1.0 + away * away, 0.36);
    width *= thing.fullness * inversesqrt(uKeptShare); // those that are left fill the gaps
    float height = thing.fullness > 0.0 ? uBladeHeight * (0.55 + 0.6 * chance.x) * (0.6 + 1.1 * growth.x) : 0.0;
    // A stalk spends its last two parts on its seed head.
    bool stalk = chance.x > 1.0 - uSeedHeads;
    if (stalk) {
      across *= along > 0.5 ? 1.35 : 0.16;
      along = along > 0.0 ? 0.71 + 0.29 * along : 0.0;
      height *= 1.3;
    }

    vec3 east = normalize(cross(up, abs(up.z) < 0.9 ? vec3(0.0, 0.0, 1.0) : vec3(1.0, 0.0, 0.0)));
    vec3 facing = east * cos(6.2831853 * chance.y) + cross(up, east) * sin(6.2831853 * chance.y);
    vec3 blown = lean.xyz - up * dot(lean.xyz, up);
    float quiver = 0.16 * flutter(chance.w) * length(blown) * (1.0 - lean.w);
    vec3 bow = blown * (0.9 + 0.3 * chance.z) + cross(up, facing) * quiver +
               facing * (stalk ? 0.15 : 0.12 + 0.8 * chance.z * chance.z) * (1.0 - 0.55 * lean.w);
    // In the middle of a footprint the ways to fall cancel, and each blade takes its own.
    bow += facing * lean.w * max(1.3 * lean.w - length(blown), 0.0);
    float angle = max(length(bow), 1e-4);
    vec3 way = bow / angle;
    // Each part bends more than the one below, unless it is trodden flat from the root.
    angle = min(angle * mix(0.25 + 0.85 * along, 0.95, lean.w), 1.35 + 0.15 * chance.z);
    vec3 side = cross(up, normalize(facing + 0.9 * min(length(blown), 1.0) * way));
    p = root.xyz + height * along * (up * cos(angle) + way * sin(angle)) + side * across * width * sign(height);
    vec3 foot = (modelMatrix * vec4(root.xyz, 1.0)).xyz;
    float real = realShare(foot);
    p -= pressed(p - root.xyz, normalize(ground), (cameraPosition - foot) * mat3(modelMatrix), real);
    vec3 face = cross(side, up * cos(1.4 * angle) + way * sin(1.4 * angle));
    // Far blades are lit alike, or they would speckle the ground.
    face = face * (dot(face, up) < 0.0 ? -0.6 : 0.6) + 0.25 * side * position.x;
    n = normalize(face * along / (1.0 + 0.25 * away) + 0.7 * up);

    vec3 tip = tipColor(clamp(growth.y + 0.5 * (chance.z - 0.6), 0.0, 1.0), lean) * (0.72 + 0.56 * chance.w);
    if (stalk) tip = mix(tip, uDryColor, 0.85 * step(0.5, position.y));
    vec3 place = (modelMatrix * vec4(p, 1.0)).xyz, view = normalize(cameraPosition - place);
    float rise = max(along * (0.55 + 0.45 * along), lean.w * sqrt(along));
    float light = mix(groundLight(place, lean.w, real), 0.8 + 0.3 * chance.x, rise);
    blade = vec4(mix(uRootColor, tip * backlight(view), light), 0.4 + 0.6 * light);`,
  vertexLitHead: "",
  material: /* glsl */ `
    m.albedo = min(blade.rgb, 1.0);
    m.occlusion = min(blade.a, 1.0);
    m.normal = normalize(vNormal);
    m.roughness = 1.0;
    m.translucency = 0.6;`,
};

// On the room's own surfaces, every face is lit alike, and none hides another from its projector.
const ON_ROOM: SurfacePatch = {
  vertexHead: OFF_SCREEN,
  vertex: /* glsl */ `
    vec3 foot = (modelMatrix * vec4(sown[0], 1.0)).xyz, inwards = mat3(modelMatrix) * sown[1];
    // Those that reach round a corner stay.
    bool elsewhere = abs(dot(uLitPlane, vec4(foot, 1.0))) > 1.5 * uBladeHeight;
    if (elsewhere || dot(inwards, cameraPosition - foot) < 0.0) p = sown[0];
    n += 0.7 * (vec3(0.0, 1.0, 0.0) - sown[2]);`,
  vertexLitHead: "",
  material: "view = vec3(0.0, 1.0, 0.0); hazy = false;",
};

export const create: CreateLayer<"grass", BladesDescription> = (world, description, params) => {
  const object = world.object(description.object);
  const roots = arrayOf(world.assets, description.roots, Float32Array);
  const normals = arrayOf(world.assets, description.normals, Int16Array);
  const field = LeanField.of(world, description.field);
  const numbers = numberBlades(roots, description.field);
  const batches = new Batches(world, {
    places: roots,
    // The normal, as three bytes.
    valueOf: (blade) =>
      0x808080 +
      normals[3 * blade] +
      0x100 * normals[3 * blade + 1] +
      0x10000 * normals[3 * blade + 2],
    numberOf: (blade) => numbers[blade],
    shapes: SHAPES,
    fewest: FEWEST,
  });
  const isLevel = normals.every((part, at) => at % 3 !== 1 || part > 110);
  const colors = new GrassColors();
  const pose = new Matrix4().fromArray(description.pose);
  const unposed = pose.clone().invert();
  const onGround = params.flag("underfoot") ? onTheFloor(world) : NOWHERE;
  const underfoot = object.description.is_room ? EVERYWHERE : onGround;
  if (params.flag("turf") && !turfed.has(object)) {
    turfed.add(object);
    object.patches.push(colors.turf(field, pose, underfoot));
  }

  const uniforms = {
    ...field.uniforms,
    ...colors.uniforms,
    ...batches.uniforms,
    uBladeWidth: uniform(0),
    uSeedHeads: uniform(0),
  };
  // Blades are thinner than a shadow's texels, so they take shadows but cast none.
  const material = vertexLitMaterial(world.lighting, [
    { vertexHead: underfoot.glsl, uniforms: underfoot.uniforms },
    { ...BLADE, uniforms },
    ...(object.description.is_room ? [{ ...ON_ROOM, uniforms: world.roomSurfaces.uniforms }] : []),
  ]);
  batches.drawWith(material);
  const { group } = batches;
  group.matrixAutoUpdate = false;
  group.renderOrder = -1; // before the ground that it hides
  world.scene.add(group);

  return {
    retune(): void {
      colors.retune(params);
      batches.height = params.number("height");
      const [tall, long] = [TALLEST * batches.height, LONGEST * batches.height];
      if (isLevel) batches.reach.setFromArray([-long, -long / 4, -long, long, tall, long]);
      else batches.reach.setFromArray([-tall, -tall, -tall, tall, tall, tall]);
      uniforms.uBladeWidth.value = params.number("width");
      uniforms.uSeedHeads.value = params.number("seed_heads");
    },
    update(): void {
      field.update();
      group.matrix.multiplyMatrices(object.mesh.matrixWorld, unposed);
      group.matrixWorldNeedsUpdate = true;
    },
  };
};
