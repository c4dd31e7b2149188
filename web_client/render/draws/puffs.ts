// Flakes or seeds that fly from touches. They stay in the plane of the real surface, so that they are
// at the finger for everyone in the room.
import {
  DoubleSide,
  DynamicDrawUsage,
  InstancedBufferGeometry,
  InstancedInterleavedBuffer,
  InterleavedBufferAttribute,
  Mesh,
  PlaneGeometry,
  ShaderMaterial,
  Vector3,
} from "three";
import type { LayerDescription } from "../../stream/messages.ts";
import type { CreateLayer } from "../layer.ts";
import { CHANCES } from "../lean_field.ts";
import { uniform } from "../lighting.ts";
import { OFF_SCREEN } from "../room_surfaces.ts";
import { SHADING } from "../shading.ts";

interface Description extends LayerDescription {
  /** A list of place, normal and velocity, and then radius, chance and progress. */
  puffs: string;
}

const ATTRIBUTES = ["aPlace", "aNormal", "aVelocity", "aPuff"];

const VERTEX = /* glsl */ `
  ${CHANCES} ${OFF_SCREEN}
  uniform float uSize;
  in vec3 aPlace, aNormal, aVelocity, aPuff;
  out vec4 vPiece; // across it, how solid it is, and its sort: a chance, or -1 for the cloud

  void main() {
    int piece = gl_InstanceID % PIECES;
    uint key = uint(piece) + 1009u * uint(aPuff.y * 1024.0 + 0.5);
    vec4 own = chances(key), more = chances(key + 7919993u);
    vec3 normal = normalize(aNormal);
    // On a level surface, the air carries them to the front.
    vec3 across = normalize(cross(vec3(0.0, 1.0, -1e-3), normal) + vec3(1e-6, 0.0, 0.0)), up = cross(normal, across);
    float age = min(aPuff.z / (0.55 + 0.45 * own.w), 1.0), flown = 1.0 - exp(-11.0 * aPuff.z);
    float angle = 6.2832 * own.x + (aPuff.y < 0.5 ? -1.0 : 1.0) * (1.3 - own.y) * 1.4 * sqrt(aPuff.z);
    vec2 at = aPuff.x * sqrt(own.y) * (0.15 + flown + 0.5 * aPuff.z) * vec2(cos(angle), sin(angle));
    at.y += LIFT * aPuff.x * mix(1.0, 0.3, abs(normal.y)) * (0.4 + own.z) * aPuff.z * sqrt(aPuff.z);
    at += 0.1 * aPuff.x * aPuff.z * sin(9.0 * aPuff.z + 6.2832 * more.xy);
    at += 0.4 * flown * own.z * vec2(dot(aVelocity, across), dot(aVelocity, up));
    float size = 0.5 * uSize * (0.3 + 0.7 * own.z * own.z) * min(0.5 + 12.0 * aPuff.z, 1.0);
    vPiece = vec4(position.xy, 1.0 - smoothstep(0.65, 1.0, age), more.z);
    float turn = SPIN * (more.w - 0.5) * (1.0 + 3.0 * aPuff.z);
    if (piece == 0) {
      at = vec2(0.0);
      size = aPuff.x * (0.4 + flown);
      vPiece.zw = vec2(0.55 * exp(-9.0 * aPuff.z), -1.0);
    }
    at += mat2(cos(turn), sin(turn), -sin(turn), cos(turn)) * position.xy * size;
    vec3 place = aPlace + at.x * across + at.y * up;
    // One on another surface stays only if it can reach round the corner.
    bool elsewhere = abs(dot(uLitPlane, vec4(aPlace, 1.0))) > 4.0 * aPuff.x;
    if (elsewhere || dot(normal, cameraPosition - aPlace) < 0.0) place = aPlace;
    gl_Position = projectionMatrix * viewMatrix * vec4(place, 1.0);
  }`;

// Each gives the distance to the piece's outline, negative inside, and its colours there.
const FLAKE = /* glsl */ `
  float shape(vec2 at, float sort, out vec3 color, out vec4 edge) {
    float angle = abs(mod(atan(at.y, at.x + 1e-6), PI / 3.0) - PI / 6.0);
    at = length(at) * vec2(cos(angle), sin(angle));
    float fork = 0.25 + 0.2 * sort;
    float arm = min(stroke(at, vec2(0.0), vec2(0.76, 0.0)), stroke(at, vec2(fork, 0.0), vec2(fork + 0.17, 0.2)));
    color = uColor;
    edge = vec4(uTint, 0.7);
    return min(arm - 0.055, length(at) - 0.1 - 0.15 * fract(7.0 * sort));
  }`;

const SEED = /* glsl */ `
  float shape(vec2 at, float sort, out vec3 color, out vec4 edge) {
    edge = vec4(0.12, 0.14, 0.08, 0.3);
    if (sort < 0.35) {
      color = mix(uTint, uColor, 0.35 * sort + 0.25 * (0.5 - at.y));
      return 0.6 * (length(at * vec2(2.3 - 1.2 * at.y, 1.5)) - 0.85);
    }
    vec2 hub = at - vec2(0.0, 0.1);
    float angle = clamp(round(atan(hub.x, hub.y + 1e-6) / 0.36), -4.0, 4.0) * 0.36;
    float hair = stroke(hub, vec2(0.0), 0.68 * vec2(sin(angle), cos(angle))) - 0.03;
    float grain = stroke(at, vec2(0.0, -0.55), vec2(0.0, -0.75)) - 0.07;
    color = grain < 0.05 ? vec3(0.3, 0.17, 0.06) : uColor;
    return min(min(hair, grain), stroke(at, vec2(0.0, 0.1), vec2(0.0, -0.6)) - 0.025);
  }`;

const KINDS = {
  flakes: { shape: FLAKE, defines: { LIFT: "-1.5", SPIN: "4.0" } },
  seeds: { shape: SEED, defines: { LIFT: "2.0", SPIN: "0.9" } },
};

function fragmentShader(shape: string): string {
  return /* glsl */ `
    ${SHADING}
    uniform vec3 uColor, uTint;
    in vec4 vPiece;
    float stroke(vec2 at, vec2 from, vec2 to) {
      vec2 way = to - from;
      return length(at - from - way * clamp(dot(at - from, way) / dot(way, way), 0.0, 1.0));
    }
    ${shape}
    void main() {
      vec3 color;
      vec4 edge;
      float away = shape(vPiece.xy, vPiece.w, color, edge), blur = min(0.5 * length(fwidth(vPiece.xy)), 0.3) + 1e-3;
      float cover = 1.0 - smoothstep(-blur, blur, away);
      // A dark edge shows it against snow and cloud.
      float alpha = max(cover, edge.a * (1.0 - smoothstep(0.0, 0.16, away)));
      color = mix(edge.rgb, 1.2 * color, cover / max(alpha, 1e-4));
      if (vPiece.w < -0.5) {
        color = uColor;
        alpha = 1.0 - smoothstep(0.0, 1.0, length(vPiece.xy));
      }
      gl_FragColor = display(color, alpha * clamp(vPiece.z, 0.0, 1.0));
    }`;
}

export const create: CreateLayer<"puffs", Description> = (world, description, params) => {
  const channel = world.playback.channel(description.puffs);
  const { columns, components } = channel.format;
  const pieces = params.number("count") + 1;
  const values = new Float32Array(columns * components);
  const buffer = new InstancedInterleavedBuffer(values, components, pieces);
  buffer.setUsage(DynamicDrawUsage);
  const square = new PlaneGeometry(2, 2);
  const geometry = world.own(new InstancedBufferGeometry());
  geometry.setIndex(square.index).setAttribute("position", square.getAttribute("position"));
  ATTRIBUTES.forEach((name, i) => {
    geometry.setAttribute(name, new InterleavedBufferAttribute(buffer, 3, 3 * i));
  });
  geometry.instanceCount = 0;
  const uniforms = {
    uSize: uniform(0),
    uColor: uniform(new Vector3()),
    uTint: uniform(new Vector3()),
  };
  const kind = params.value("kind") === "seeds" ? KINDS.seeds : KINDS.flakes;
  const material = new ShaderMaterial({
    uniforms: { ...world.lighting.uniforms, ...world.roomSurfaces.uniforms, ...uniforms },
    defines: { ...kind.defines, PIECES: pieces },
    vertexShader: VERTEX,
    fragmentShader: fragmentShader(kind.shape),
    side: DoubleSide,
    forceSinglePass: true,
    transparent: true,
    // What grows or lies on the floor must not hide them.
    depthTest: false,
    depthWrite: false,
  });
  const mesh = new Mesh(geometry, world.own(material));
  mesh.frustumCulled = false;
  mesh.renderOrder = 10;
  world.scene.add(mesh);
  world.touchableEverywhere = true;

  let shownVersion = 0;
  return {
    retune(): void {
      uniforms.uSize.value = params.number("piece_size");
      uniforms.uColor.value.fromArray(params.color("color"));
      uniforms.uTint.value.fromArray(params.color("tint"));
    },
    update(): void {
      if (shownVersion === channel.version) return;
      shownVersion = channel.version;
      values.set(channel.reals);
      buffer.needsUpdate = true;
      geometry.instanceCount = channel.count * pieces;
    },
  };
};
